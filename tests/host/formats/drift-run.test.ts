import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { DEG_PER_RAD } from "../../../host/common/constants.js";
import { DriftRun } from "../../../host/formats/gyro-log/drift-run.js";
import { openRecording } from "../../../host/formats/recording/reader.js";
import type { GyroSample } from "../../../host/formats/samples.js";
import { loadScenario, parseScenario } from "../../../host/formats/scenario/scenario.js";
import type { ScenarioInput } from "../../../host/formats/scenario/schema.js";
import { simulate } from "../../../host/flights/simulate.js";
import { csvOf, plantedLog } from "../../support/gyro-logs.js";
import { expectNear } from "../../support/near.js";
import { fileWith, folderWith } from "../../support/scratch-files.js";
import { drain, fly } from "../../support/slices.js";

const START_US = 1e15;

async function play(
  data: string,
  duration_s: number,
  input: ScenarioInput = {},
): Promise<GyroSample[]> {
  const run = await DriftRun.open(fileWith("run.csv", data), parseScenario(input), START_US);
  return run.takeUntil(START_US + duration_s * 1e6).finally(() => run.close());
}

const inDegrees = (samples: readonly GyroSample[], axis: number = 0): number[] =>
  samples.map(({ rate_rad_s }) => (rate_rad_s[axis] ?? NaN) * DEG_PER_RAD);
const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;

it.each([0.2, 1, 8, 10, 125])(
  "keeps the angle and the noise of a run at %f Hz",
  async (rate_hz) => {
    const duration_s = rate_hz < 8 ? 1000 : 100;
    const rows = plantedLog({ rows: duration_s * rate_hz, period_s: 1 / rate_hz, arw_deg_rt_h: 3 });
    const samples = await play(csvOf(rows), duration_s);
    expect(samples).toHaveLength(10 * duration_s);
    expect(samples[0]).toMatchObject({ time_us: START_US + 1e5, interval_us: 1e5 });
    const rates = inDegrees(samples);
    expect(mean(rates)).toBeCloseTo(mean(rows.map((row) => row[1])), 10);
    const arw_deg_rt_h = 60 * Math.sqrt(0.1 * mean(rates.map((rate) => (rate - 0.4) ** 2)));
    expectNear([arw_deg_rt_h], [3], 0.4);
  },
);

it("carries a short run on without a step, and within its range", async () => {
  const ramp = Array.from({ length: 2000 }, (_, row) => [row, row / 2000, 0, 0]);
  const rates = inDegrees(await play(csvOf(ramp), 7000, { gyro: { frames_per_tick: 1 } }));
  expect(Math.max(...rates.slice(1).map((rate, at) => Math.abs(rate - rates[at])))).toBeLessThan(
    0.03,
  );
  expectNear(
    [1000, 3999, 5999].map((time_s) => rates[2 * time_s]),
    [0.5, 0, 1],
    0.03,
  );
});

it("gives no measurement in a long gap", async () => {
  const rows = Array.from({ length: 40 }, (_, row) => [(row < 20 ? row : row + 30) / 10, 1, 1, 1]);
  const valid = (await play(csvOf(rows), 7)).map(({ rate_rad_s }) =>
    Number(rate_rad_s[0] !== null),
  );
  expect(valid.join("")).toBe("1".repeat(20) + "0".repeat(30) + "1".repeat(20));
});

it("makes three gyros of the thirds of one, less the temperature's part", async () => {
  const rows = Array.from({ length: 30 }, (_, row) => [row / 10, row + row / 100, 20 + row]);
  const gyro = { temp_slope_deg_h_c: [36, 36, 36] as [number, number, number] };
  const samples = await play(csvOf(rows, "t_s,rate_dps,temp_c"), 0.2, { gyro });
  expectNear(
    [0, 1, 2].flatMap((axis) => inDegrees(samples, axis)),
    [0, 1, 10, 11, 20, 21],
    1e-9,
  );
  expect(samples[0].temp_c).toBeNull();
});

it("adds the run to the true rate in a simulation, in place of the modelled error", async () => {
  const rows = plantedLog({ rows: 50, period_s: 0.1, arw_deg_rt_h: 3 });
  const folder = folderWith({
    "run.csv": csvOf(rows),
    "s.json": '{"duration_s": 5, "gyro": {"suite": 7, "drift_run": {"file": "run.csv"}}}',
  });
  const slices = await fly(await loadScenario(join(folder, "s.json")));
  const errors = slices.flatMap(({ sensors, truth }) =>
    inDegrees(sensors.gyro, 1).map((rate) => rate - truth!.omega_BI_B![1] * DEG_PER_RAD),
  );
  expectNear(
    errors,
    rows.map((row) => row[2]),
    1e-3,
  );
});

it("stands for the gyros of a recording on the roof, but not in orbit", async () => {
  const rows = plantedLog({ rows: 30, period_s: 0.1, arw_deg_rt_h: 3 });
  const gyro = fileWith("run.csv", csvOf(rows));
  const out = join(dirname(gyro), "roof");
  const summary = await simulate(
    { frame: "rooftop", duration_s: 5, gyro: { drift_run: { file: gyro } } },
    { out },
  );
  expect(summary.drift_run_passes).toBe(2);

  const slices = await drain((await openRecording(out, { gyro })).source);
  const rates = inDegrees(slices.flatMap(({ sensors }) => sensors.gyro));
  expectNear(
    rates.slice(0, 20),
    rows.slice(0, 20).map((row) => row[1]),
    1e-9,
  );
  await expect(openRecording(out, { gyro, overrides: ["frame=orbit"] })).rejects.toThrow(
    /simulate --gyro/,
  );
});
