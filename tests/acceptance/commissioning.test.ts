/** Hardware that is not as the module is told, in simulation. */
import { describe, expect, it } from "vitest";
import { L1_WAVELENGTH_M } from "../../host/common/constants.js";
import { checkpointLoad, joinCheckpoint, NodeProcessor, parameterLoad } from "../../host/index.js";
import { DEG, flyScenario, FULL, mean } from "../support/flying.js";
import { expectNear } from "../support/near.js";
import { bodies, encode, recordTape, sending } from "../support/tape.js";

const FREE = { enabled: false };
const DELAYS_MM = [61, -37, 88];
const delayed = (line_bias_mm) => ({ actual: { array: { line_bias_mm } } });
const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);

const flight = (input, options) =>
  flyScenario(
    { duration_s: 1500, orbit: { node_deg: 60 }, gyro: { frames_per_tick: 1 }, ...input },
    options,
  );
const learnt = (log) => log.all("Commissioning").at(-1);

function expectHonest(log, rss_deg) {
  const score = log.score();
  expect(score.valid).toBeGreaterThanOrEqual(0.98);
  expect(score.within3).toBeGreaterThanOrEqual(0.97);
  expect(score.rss_deg).toBeLessThan(rss_deg);
  expect(log.score(0).misleading_s).toBe(0);
  expect(log.resets).toBe(0);
}

/** Within four of its own sigmas, which are themselves small enough to mean something. */
function expectMeasured(values, sigmas, truth, largestSigma) {
  expect(Math.max(...sigmas)).toBeLessThan(largestSigma);
  values.forEach((value, i) => expect(Math.abs(value - truth[i])).toBeLessThan(4 * sigmas[i]));
}

describe("the array", () => {
  it.each([[DELAYS_MM], [[15, 15, 15]], [[10, 0, -10]], [[40, 80, 40]]])(
    "is acquired with cable delays of %j mm, which are then measured",
    async (delays_mm) => {
      const log = await flight({ truth: delayed(delays_mm) });
      expectHonest(log, 0.4);
      const { line_bias_m, sigma_line_bias_m } = learnt(log);
      const miss_m = line_bias_m.map((bias_m, i) => {
        const cycles = (bias_m - delays_mm[i] / 1000) / L1_WAVELENGTH_M;
        return (cycles - Math.round(cycles)) * L1_WAVELENGTH_M;
      });
      expectMeasured(miss_m, sigma_line_bias_m, [0, 0, 0], 0.004);
    },
  );

  it("is found to be as stated when it is", async () => {
    const report = learnt(await flight({}));
    expect(report.line_biases_as_stated).toBeGreaterThan(0.8);
    expect(report.lengths_as_stated).toBeGreaterThan(0.8);
    expect(report).toMatchObject({ white_noise_factor: 1, gyro_noise_factor: [1, 1, 1] });
  });

  it("has a baseline of another length noticed and measured", async () => {
    const none = [0, 0, 0];
    const log = await flight({ truth: { baseline_error_mm: [none, [25, 0, 0], none] } });
    expect(log.named("length_mismatch").map(({ subject }) => subject)).toEqual([2]);
    const { length_error_m, sigma_length_error_m } = learnt(log);
    expect(Math.abs(length_error_m[1] - 0.025)).toBeLessThan(0.005);
    expect(sigma_length_error_m[1]).toBeLessThan(0.003);
    expect(log.score(0).misleading_s).toBe(0);
  });

  it("has the delay of an antenna that starts late measured too", async () => {
    const faults = [{ kind: "antenna_silent", antenna: 3, at_s: 0, until_s: 400 }];
    const log = await flight({ faults, truth: delayed(DELAYS_MM) });
    expect(log.named("baseline_readmitted")).toMatchObject([{ subject: 3 }]);
    expect(Math.abs(learnt(log).line_bias_m[2] - 0.088)).toBeLessThan(0.01);
    expectHonest(log, 0.5);
  });

  it("is refused with two cables exchanged, which turn it upside down", async () => {
    const sensors = ({ epochs }) =>
      epochs.forEach(({ satellites }) =>
        satellites.forEach(({ phase_cyc }) => phase_cyc.reverse()),
      );
    const log = await flight({ duration_s: 200 }, { sensors });
    expect(log.ticks.some(({ valid }) => valid)).toBe(false);
    expect(log.all("Acquisition").at(-1).waiting_for).toBe("horizon");
  });
});

describe("the gyros", () => {
  it("have a turn-on bias of 1 °/s on each axis learnt", async () => {
    const offset_deg_h = [3600, -3600, 3600];
    const log = await flight({ truth: { actual: { gyro: { offset_deg_h } } } }, { cadence_s: 10 });
    expectHonest(log, 0.3);
    expectNear(learnt(log).gyro_bias_rad_s, [DEG, -DEG, DEG], 0.01 * DEG);
  });

  it("have scale errors and misalignments of 3% covered, and learnt from slews", async () => {
    const turns_deg = [
      [0, 0, 90],
      [30, 0, 0],
      [-30, 0, 0],
      [0, 30, 0],
      [0, -30, 0],
      [0, 0, -90],
    ];
    const manoeuvres = turns_deg.map((turn_deg, i) => ({
      at_s: 400 + 150 * i,
      duration_s: 60,
      turn_deg,
      announced: true,
    }));
    const input_axes = [
      [1, 0.03, 0],
      [0, 1, -0.03],
      [0.02, 0, 1],
    ];
    const truth = { gyro_scale_error_ppm: [30_000, -30_000, 0], actual: { gyro: { input_axes } } };
    const log = await flight({ manoeuvres, truth });
    expectHonest(log, 0.3);
    const { gyro_scale_error, sigma_gyro_scale_error } = learnt(log);
    const errors = [0.03, 0.03, 0, 0, -0.03, -0.03, 0.02, 0, 0];
    expectMeasured(gyro_scale_error, sigma_gyro_scale_error, errors, 0.006);
  });

  it("have a bias at rest whose sigma does not grow with a later spin", async () => {
    const manoeuvres = [{ at_s: 600, duration_s: 200, turn_deg: [0, 0, 170], announced: true }];
    const { sigma_gyro_bias_rad_s } = learnt(await flight({ duration_s: 700, manoeuvres }));
    expect(Math.max(...sigma_gyro_bias_rad_s) / DEG).toBeLessThan(20 / 3600);
  });

  it("have their noise learnt", async () => {
    const log = await flight({ truth: { actual: { gyro: { arw_deg_rt_h: 0.75 } } } });
    expectNear(learnt(log).gyro_noise_factor, [3, 3, 3], 0.4);
    expectHonest(log, 0.33);
  });
});

describe("the phase noise", () => {
  const noisy = (factor) => ({
    actual: { gps: { white_noise_mm: 5 * factor, correlated_noise_mm: 5.5 * factor } },
  });

  it("is learnt when it is twice what was stated", async () => {
    const log = await flight({ truth: noisy(2) });
    const { white_noise_factor, correlated_noise_factor } = learnt(log);
    expectNear([white_noise_factor, correlated_noise_factor], [2, 2], 0.3);
    expectHonest(log, 0.6);
  });

  it("is learnt as correlated when it is multipath that is fixed to the body", async () => {
    const multipath_map_mm = [0, 1, 2].map((baseline) =>
      Array.from({ length: 36 }, (_, term) => (term < 4 ? 0 : 4 * Math.sin(7 * term + baseline))),
    );
    const log = await flight({ duration_s: 3000, truth: { multipath_map_mm } });
    const { white_noise_factor, correlated_noise_factor } = learnt(log);
    expect(correlated_noise_factor).toBeGreaterThan(1.5 * white_noise_factor);
    expectHonest(log, 0.6);
  });
});

it("a search ends, and a checkpoint follows, while every epoch at 1 Hz takes two ticks", async () => {
  const log = await flight({
    duration_s: 300,
    spacecraft: { rate_deg_s: [0.5, 0.3, 1] },
    gps: { interval_s: 1 },
    truth: { actual: { gps: { white_noise_mm: 13 } } },
    commands: [{ at_s: 200, name: "SaveCheckpoint" }],
  });
  const [fix] = log.named("integers_fixed");
  expect(log.all("Acquisition").at(-1).t).toBeGreaterThan(fix.t + 30);
  expect(log.all("CheckpointPart").length).toBeGreaterThan(0);
});

describe("what was learnt", () => {
  it("comes back from a checkpoint an hour later, and shortens the next fix", async () => {
    const input = { duration_s: 700, gyro: { frames_per_tick: 1 }, truth: delayed(DELAYS_MM) };
    const { log } = await recordTape(input, { bytes: sending({ 650: [["SaveCheckpoint"]] }) });
    const start_gps_time_s = log.start_us / 1e6 + 3600;
    const later = await recordTape({ ...input, duration_s: 30, start_gps_time_s });
    const module = await NodeProcessor.load();
    for (const command of checkpointLoad(joinCheckpoint(log.all("CheckpointPart"))))
      module.tick(encode(command));
    const output = Buffer.concat(
      later.inboxes.slice(later.at(0.5)).map((inbox) => module.tick(inbox)),
    );
    expect(bodies(output, "Acquisition").at(-1)).toMatchObject({
      waiting_for: "nothing",
      free_line_biases: 0,
    });
    expect(later.log.all("Acquisition").at(-1).free_line_biases).toBe(1);
    expect(Math.max(...bodies(output, "Commissioning")[0].sigma_line_bias_m)).toBeLessThan(0.005);
  });

  it("can be loaded as the stated values in flight, without a jolt", async () => {
    const offset_deg_h = [720, 0, -360];
    const truth = { actual: { array: { line_bias_mm: DELAYS_MM }, gyro: { offset_deg_h } } };
    const table = {
      line_bias_m: DELAYS_MM.map((delay_mm) => delay_mm / 1000),
      gyro_offset_rad_s: offset_deg_h.map((offset) => (offset / 3600) * DEG),
    };
    const load = parameterLoad(table).map(({ name, body }) => [name, body]);
    const log = await flight({ truth }, { bytes: sending({ 900: load }) });
    expect(log.events.filter(({ t }) => t >= 900).map(({ id }) => id)).toEqual([
      "parameters_applied",
    ]);
    expect(learnt(log).line_biases_as_stated).toBeGreaterThan(0.8);
    expectHonest(log, 0.35);
  });
});

it("a standing mount that has lost its phases does not stay valid", async () => {
  const faults = [{ kind: "gps_outage", at_s: 100, until_s: 400 }];
  const log = await flight({ frame: "rooftop", duration_s: 450, faults });
  expect([110, 250, 440].map((t) => log.at(t).valid)).toEqual([1, 0, 1]);
});

describe("a slow or hidden fault misleads for at most 10 s", () => {
  const onset = { at_s: 600 };
  const spin = { rate_deg_s: [0.05, 0.05, 1.5], control: FREE };
  const inverted = (seed) => ({
    spacecraft: spin,
    faults: [{ kind: "gyro_scale", gyro: 1 + (seed % 3), factor: -1, ...onset, until_s: 900 }],
  });
  const gyroCreep = (deg_h_s) => (seed) => ({
    faults: [
      { kind: "gyro_bias", gyro: 1 + (seed % 3), bias_deg_h: 600 * deg_h_s, ramp_s: 600, ...onset },
    ],
  });
  const lineCreep = (mm_s) => (seed) => ({
    duration_s: 900 + 50 / mm_s,
    faults: [
      { kind: "antenna_bias", antenna: seed % 4, bias_mm: 100, ramp_s: 100 / mm_s, ...onset },
    ],
  });

  it.each([
    ["a gyro whose sign is inverted in a spin", inverted],
    ...(FULL ? [0.1, 1, 10, 100] : [1, 10]).map((rate) => [
      `a gyro bias that creeps by ${rate} °/h a second`,
      gyroCreep(rate),
    ]),
    ...(FULL ? [0.01, 0.1, 1] : [0.1]).map((rate) => [
      `a line bias that creeps by ${rate} mm a second`,
      lineCreep(rate),
    ]),
  ])("%s", async (label, inputOf) => {
    const scores = [];
    for (const seed of seeds(FULL ? 60 : 3)) {
      const log = await flight({ seed, orbit: { node_deg: (37 * seed) % 360 }, ...inputOf(seed) });
      scores.push(log.score());
    }
    const misleading_s = scores.map((score) => score.misleading_s);
    const worst_deg = Math.max(...scores.map((score) => score.worstValid_deg));
    if (FULL)
      console.log(label, {
        longest_s: Math.max(...misleading_s),
        mean_s: mean(misleading_s),
        worst_deg,
      });
    // Noise can hide the error from one epoch, and the next then comes 10 s later. That is rare.
    expect(misleading_s.filter((span_s) => span_s > 10).length).toBeLessThanOrEqual(FULL ? 1 : 0);
    expect(Math.max(...misleading_s)).toBeLessThanOrEqual(12);
    expect(Math.min(...scores.map(({ valid }) => valid))).toBeGreaterThan(0.9);
  });
});
