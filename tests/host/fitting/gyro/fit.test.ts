import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Allan } from "../../../../host/fitting/gyro/allan.js";
import { loadScenario, parseScenario } from "../../../../host/formats/scenario/scenario.js";
import { gyro } from "../../../../host/fitting/gyro/gyro.js";
import { csvOf, plantedLog } from "../../../support/gyro-logs.js";
import { expectNear } from "../../../support/near.js";
import { fileWith, folderWith } from "../../../support/scratch-files.js";

const WITH_TEMPERATURE = "t_s,gx_dps,gy_dps,gz_dps,temp_c";

/** Straight from the definition: the mean squared difference of adjacent cluster means, halved. */
function plainAllan(values: readonly number[], size: number): number {
  const sums = [0];
  for (const value of values) sums.push(sums[sums.length - 1] + value);
  const mean = (from: number): number => (sums[from + size] - sums[from]) / size;
  const squares = values
    .slice(2 * size - 1)
    .map((_, from) => (mean(from + size) - mean(from)) ** 2);
  return Math.sqrt(squares.reduce((sum, square) => sum + square) / (2 * squares.length));
}

function streamed(values: readonly number[]): Allan {
  const allan = new Allan(1);
  for (const value of values) allan.add([value]);
  return allan;
}

describe("the Allan deviation", () => {
  it("equals its definition", () => {
    const series = fc.array(fc.integer({ min: -1000, max: 1000 }), {
      minLength: 2,
      maxLength: 300,
      size: "max",
    });
    fc.assert(
      fc.property(series, (values) => {
        const points = streamed(values).points(1);
        expect(points[0].terms).toBe(values.length - 1);
        for (const { tau_s, deviation } of points)
          expect(deviation[0]).toBeCloseTo(plainAllan(values, tau_s), 8);
      }),
    );
  });

  it("stays within 0.1% of it where long clusters are thinned", () => {
    const values = plantedLog({ rows: 70_000, period_s: 1, arw_deg_rt_h: 1 }).map((row) => row[1]);
    const long = streamed(values).points(1).slice(-4);
    expect(long.map(({ tau_s }) => tau_s)).toEqual([7000, 10_000, 20_000, 30_000]);
    expectNear(
      long.map(({ tau_s, deviation }) => deviation[0] / plainAllan(values, tau_s)),
      [1, 1, 1, 1],
      1e-3,
    );
  });

  it("leaves out exactly the clusters that straddle a gap", () => {
    const allan = new Allan(1);
    for (let row = 0; row < 20; row++) allan.add([row < 10 ? 0 : 5], row === 10 ? 1000 : 0);
    const points = allan
      .points(1)
      .map(({ tau_s, terms, deviation }) => [tau_s, terms, ...deviation]);
    expect(points).toEqual([
      [1, 18, 0],
      [2, 14, 0],
      [3, 10, 0],
      [5, 2, 0],
    ]);
  });
});

describe("a planted gyro", () => {
  const planted = { rows: 15_000, period_s: 2, arw_deg_rt_h: 0.5, bias_deg_h: 20, tau_s: 180 };

  it.each<[string, (row: number) => boolean]>([
    ["whole", () => true],
    ["with rows lost at random", (row) => Math.sin(row * row) < 0.95],
    ["in bursts", (row) => row % 200 < 50],
  ])("is recovered from its log, %s", async (_, isKept) => {
    const rows = plantedLog(planted).filter((_, row) => isKept(row));
    const summary = await gyro(fileWith("log.csv", csvOf(rows)));
    expectNear(summary.arw_deg_rt_h, [0.5, 0.5, 0.5], 0.025);
    expectNear(summary.bias_deg_h, [20, 20, 20], 4);
    expectNear(summary.tau_h, [0.05, 0.05, 0.05], 0.025);
    expectNear(summary.mean_deg_s, [0.4, 0.4, 0.4], 0.002);
    expect(summary.spikes).toBe(0);
  });

  it("gives up its temperature terms, and the drift that is left", async () => {
    const rows = plantedLog({ ...planted, rows: 500, period_s: 20 }).map(([time_s, x, y, z]) => {
      const warming_c = 15 * Math.sin((2 * Math.PI * time_s) / 5000);
      return [
        time_s,
        x + (30 * warming_c) / 3600,
        y + (-12 * warming_c + warming_c ** 2) / 3600,
        z,
        20 + warming_c,
      ];
    });
    const keys = (await gyro(fileWith("log.csv", csvOf(rows, WITH_TEMPERATURE)))).scenario.gyro;
    expect(keys.reference_temp_c).toBe(20);
    expectNear(keys.temp_slope_deg_h_c!, [30, -12, 0], 1);
    expectNear(keys.temp_curve_deg_h_c2!, [0, 1, 0], 0.15);
    expectNear(keys.offset_deg_h!, [1440, 1440, 1440], 20);
    expect(keys.bias_deg_h).toBeLessThan(27);
  });

  it("does not take its drift for the effect of a slow warming", async () => {
    const rows = plantedLog({
      ...planted,
      rows: 300,
      period_s: 20,
      tau_s: 20_000,
      arw_deg_rt_h: 0.1,
    });
    const summary = await gyro(
      fileWith(
        "log.csv",
        csvOf(
          rows.map((row) => [...row, 20 + row[0] / 3000]),
          WITH_TEMPERATURE,
        ),
      ),
    );
    expect(summary.temperature?.significant).toBe(false);
    expect(summary.scenario.gyro).not.toHaveProperty("temp_slope_deg_h_c");
  });

  it("has its spikes counted, and removed on request", async () => {
    const rows = plantedLog({ rows: 2000, period_s: 0.1, arw_deg_rt_h: 0.5 });
    rows[700][1] = rows[1500][1] = 5;
    const file = fileWith("log.csv", csvOf(rows));
    const [kept, removed] = [await gyro(file), await gyro(file, { despike: true })];
    expect(kept.spikes).toBe(2);
    expect(kept.arw_deg_rt_h[0]).toBeGreaterThan(2);
    expectNear(removed.arw_deg_rt_h, [0.5, 0.5, 0.5], 0.06);
    expect(removed.warnings.join()).toMatch(/No drift shows above the noise \(x, y, z\)/);
  });
});

it("gives keys that the schema accepts, whatever the log", async () => {
  const cell = fc.oneof(fc.constant(0), fc.double({ min: -1e4, max: 1e4, noNaN: true }));
  const log = fc.array(fc.tuple(cell, fc.integer({ min: -40, max: 85 })), {
    minLength: 3,
    maxLength: 30,
  });
  await fc.assert(
    fc.asyncProperty(log, fc.constantFrom(0.001, 1, 600), async (rows, period_s) => {
      const data = csvOf(
        rows.map((row, index) => [index * period_s, ...row]),
        "t_s,gy_dps,temp_c",
      );
      const summary = await gyro(fileWith("log.csv", data));
      expect(summary.arw_deg_rt_h.map(Number.isFinite)).toEqual([false, true, false]);
      expect(parseScenario(summary.scenario).gyro).toMatchObject(summary.scenario.gyro);
    }),
    { numRuns: 25 },
  );
});

it("writes its keys as a scenario, and keeps the file's text as text", async () => {
  const rows = plantedLog({ rows: 100, period_s: 1, arw_deg_rt_h: 1 });
  const out = folderWith();
  const file = fileWith("<b>.csv", csvOf(rows, "t_s,gx <img src=u>,gy,gz"));
  const { scenario } = await gyro(file, { out, format: { unit: "deg/s" } });
  expect((await loadScenario(join(out, "gyro.json"))).gyro).toMatchObject(scenario.gyro);
  const page = readFileSync(join(out, "report.html"), "utf8");
  expect(page).toContain("gx &#60;img src=u&#62;");
  expect(page).not.toMatch(/<img src=u>|<b>\.csv/);
});
