import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { L1_WAVELENGTH_M } from "../../host/common/constants.js";
import { add, norm, scale, subtract } from "../../host/common/vector.js";
import { parametersFor } from "../../host/harness/parameters.js";
import {
  calibrate,
  createWorld,
  decodePackets,
  loadScenario,
  NodeProcessor,
  PacketEncoder,
  parameterLoad,
  replay,
  simulate,
} from "../../host/index.js";
import { parameterIndex } from "../../host/link/definitions/parameters.js";
import { command } from "../support/command.js";
import { lacksShared, SHARED } from "../support/needs.js";
import { multipath, slews, summaryOf } from "../support/planting.js";
import { folderWith } from "../support/scratch-files.js";

const H = Math.SQRT1_2;
const SQUARE_M = [
  [H, H, 0],
  [2 * H, 0, 0],
  [H, -H, 0],
];
const NONE = [0, 0, 0];
/** Quiet antennas keep the recordings short. calibration.campaign.ts has the default noise. */
const QUIET = {
  gyro: { frames_per_tick: 1 },
  gps: { white_noise_mm: 1.5, correlated_noise_mm: 1.5 },
  array: { line_bias_sigma_mm: 0.3, length_sigma_mm: 0.3 },
};

/** A working folder in which `run` is the scenario's recording. */
async function record(scenario) {
  const cwd = folderWith();
  await simulate(scenario, { out: join(cwd, "run") });
  return cwd;
}

async function calibrateIn(cwd, options) {
  return (await calibrate(join(cwd, "run"), { out: join(cwd, "fit"), ...options })).summary;
}

function worstError_mm(baselines_m, planted_mm, side_m = 1) {
  const true_m = SQUARE_M.map((baseline_m, at) =>
    add(scale(baseline_m, side_m), scale(planted_mm[at], 1e-3)),
  );
  return (
    1000 * Math.max(...baselines_m.map((fitted_m, at) => norm(subtract(fitted_m, true_m[at]))))
  );
}

/** The phases that a scenario's world measures in its first tick. */
async function firstPhases_cyc(file) {
  const world = await createWorld(await loadScenario(file));
  world.requestFix(world.start_us + 500_000);
  const { sensors } = await world.advance(world.start_us + 500_000);
  return sensors.epochs[0].satellites.flatMap(({ phase_cyc }) => phase_cyc);
}

describe("calibrate", () => {
  it("finds an antenna 2 cm too low and unknown line biases, from slews and no truth", async () => {
    const baseline_error_mm = [NONE, [0, 0, 20], NONE];
    const line_bias_mm = [94, -60, 30];
    const truth = { baseline_error_mm, actual: { array: { line_bias_mm } } };
    const gps = { ...QUIET.gps, interval_s: 1 };
    const cwd = await record({ ...QUIET, gps, duration_s: 1500, manoeuvres: slews(1500), truth });
    renameSync(join(cwd, "run/truth.csv"), join(cwd, "truth.csv"));
    const told = JSON.parse(readFileSync(join(cwd, "run/scenario.json"), "utf8"));
    writeFileSync(join(cwd, "run/scenario.json"), JSON.stringify({ ...told, truth: {} }));

    const summary = await calibrateIn(cwd);
    const scenario = await loadScenario(join(cwd, "fit/calibrated.json"));
    expect(worstError_mm(scenario.array.baselines_m, baseline_error_mm)).toBeLessThan(2);
    scenario.array.line_bias_mm.forEach((fitted_mm, at) => {
      const cycles = (fitted_mm - line_bias_mm[at]) / 1000 / L1_WAVELENGTH_M;
      expect(Math.abs(cycles - Math.round(cycles)) * 1000 * L1_WAVELENGTH_M).toBeLessThan(2);
    });
    expect(summary.orientation.map(({ sigma_deg }) => sigma_deg)).not.toContain(null);
    expect(summary.planted).toBeUndefined();

    renameSync(join(cwd, "truth.csv"), join(cwd, "run/truth.csv"));
    const flown = await replay(join(cwd, "run"), { scenario: join(cwd, "fit/calibrated.json") });
    expect(flown.valid_fraction).toBe(1);
    expect(flown.rss_deg).toBeLessThan(0.2);

    const { baselines_B_m, line_bias_m, bias_map_m, ...others } = parametersFor(scenario);
    const packets = readFileSync(join(cwd, "fit/parameters.bin"));
    const written = decodePackets(packets)
      .filter(({ name }) => name === "WriteParameters")
      .map(({ body }) => body);
    expect(written[0].first).toBe(parameterIndex("baselines_B_m"));
    expect(written.flatMap(({ values, count }) => values.slice(0, count))).toEqual(
      [baselines_B_m, line_bias_m, bias_map_m].flat(),
    );
    const module = await NodeProcessor.load();
    const encoder = new PacketEncoder();
    const usual = parameterLoad({ ...others, baselines_B_m: SQUARE_M.flat() });
    await module.tick(Buffer.concat(usual.map((packet) => encoder.encode(packet))));
    const answers = decodePackets(await module.tick(packets)).filter(
      ({ name }) => name === "Acknowledgement",
    );
    expect(answers.map(({ body }) => body.status)).toEqual(
      new Array(written.length + 2).fill("accepted"),
    );
  });

  it("removes 80% of a multipath map, and keeps the simulated hardware as it was", async () => {
    const cwd = await record({
      ...QUIET,
      duration_s: 3000,
      truth: { multipath_map_mm: multipath(1, 3) },
    });
    const summary = await calibrateIn(cwd, { reference: join(cwd, "run/truth.csv") });
    expect(summary.planted.removed_fraction).toBeGreaterThan(0.8);
    // The residuals know nothing of what was planted. The noise alone is 2.1 mm.
    expect(summary.residual_before_mm).toBeGreaterThan(2 * 2.1);
    expect(summary.residual_after_mm).toBeLessThan(2.3);
    expect(summary.variance_factor).toBeCloseTo(1, 0.5);
    expect(
      readFileSync(join(cwd, "fit/report.html"), "utf8").match(/<svg class="sky"/g),
    ).toHaveLength(12);

    const before_cyc = await firstPhases_cyc(join(cwd, "run/scenario.json"));
    const after_cyc = await firstPhases_cyc(join(cwd, "fit/calibrated.json"));
    after_cyc.forEach((phase_cyc, at) => expect(phase_cyc).toBeCloseTo(before_cyc[at], 3));
  });

  it("fits a 5 cm square with every satellite of three systems on separate receivers", async () => {
    const baseline_error_mm = [[5, 5, 4], [4, -2, -4], NONE];
    const array = { ...QUIET.array, side_m: 0.05, separate_clocks: true };
    const gps = { ...QUIET.gps, systems: ["G", "E", "C"], channels: 32, interval_s: 20 };
    const cwd = await record({
      ...QUIET,
      array,
      gps,
      duration_s: 600,
      truth: { baseline_error_mm },
    });
    const summary = await calibrateIn(cwd, { reference: join(cwd, "run/truth.csv"), map: false });
    const fitted_m = summary.baselines.map(({ baseline_m }) => baseline_m);
    expect(worstError_mm(fitted_m, baseline_error_mm, 0.05)).toBeLessThan(2);
    expect(summary.baselines[0].phases / summary.passes.at(-1).epochs_used).toBeGreaterThan(18);
  });

  it("says so if it cannot see the array's turn, and refuses what it cannot use", async () => {
    const baseline_error_mm = [[0, 20, 0], NONE, NONE];
    const array = { ...QUIET.array, separate_clocks: true };
    const cwd = await record({ ...QUIET, array, duration_s: 400, truth: { baseline_error_mm } });
    const { stdout, stderr } = await command(cwd, "calibrate run --no-map --out fit");
    expect(stderr).toMatch(/warning: The array's turn in the body was not measured/);
    expect(stdout).toMatch(/not fitted +none/);
    const { baselines_m } = (await loadScenario(join(cwd, "fit/calibrated.json"))).array;
    expect(worstError_mm(baselines_m, baseline_error_mm)).toBeLessThan(2);

    writeFileSync(join(cwd, "other-day.csv"), "gps_time_s,q1,q2,q3,q4\n1000,0,0,0,1\n");
    const out = join(cwd, "refused");
    const refusal = (options) => expect(calibrateIn(cwd, { out, ...options })).rejects;
    await refusal({ reference: [0, 0, 0] }).toThrow(/stands still on a roof/);
    await refusal({ referenceSigma_deg: 0.1 }).toThrow(/needs --reference/);
    await refusal({ reference: join(cwd, "other-day.csv") }).toThrow(/other-day.csv: no row/);
    await refusal({ overrides: ["gps.interval_s=100"] }).toThrow(/Record for longer/);
    expect(existsSync(out)).toBe(false);
  });
});

describe.skipIf(lacksShared())("calibrate --rinex", () => {
  it("corrects a real baseline that is stated 2 cm too long", async () => {
    const data = join(SHARED, "data", "rooftop", "nagoya");
    const files = `--rinex ${data}/base.obs.gz ${data}/rover.obs.gz --nav ${data}/base.nav`;
    const cwd = folderWith();
    const fit = await summaryOf(
      cwd,
      `calibrate ${files} --set array.baselines_m=[[1.009,0,0]] --out fit`,
    );
    expect(Math.abs(fit.baselines[0].length_m - 0.989)).toBeLessThan(0.002);
    // More than half of them are BeiDou's, whose other wavelength would be 9 mm of the length.
    expect(fit.baselines[0].phases / fit.passes.at(-1).epochs_used).toBeGreaterThan(25);
    expect(fit.residual_after_mm).toBeLessThan(3);
    expect((await loadScenario(join(cwd, "fit/calibrated.json"))).gyro.axes).not.toContain(false);
  });
});
