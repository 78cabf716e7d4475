import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { InputError, replay, simulate } from "../../../host/index.js";
import { expectNear } from "../../support/near.js";
import { folderWith } from "../../support/scratch-files.js";
import { rms } from "../../support/statistics.js";

function rowsOf(file: string): string[][] {
  return readFileSync(file, "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
}

describe("simulate", () => {
  it("gives the score that its files give, whether or not it writes them", async () => {
    const out = folderWith();
    const summary = await simulate({ duration_s: 400 }, { out });
    const quaternions = (name: string, first: number): number[][] =>
      rowsOf(join(out, name))
        .slice(1 + 600)
        .map((row) => row.slice(first, first + 4).map(Number));
    const truth = quaternions("truth.csv", 1);
    const errors_deg = quaternions("attitude.csv", 3).map((q, tick) => {
      const cosine = q.reduce((sum, part, index) => sum + part * truth[tick][index], 0);
      return (2 * Math.acos(Math.abs(cosine)) * 180) / Math.PI;
    });
    expect(errors_deg).toHaveLength(200);
    expect(summary.rss_deg).toBeCloseTo(rms(errors_deg), 5);
    expect(JSON.parse(readFileSync(join(out, "summary.json"), "utf8"))).toEqual(summary);
    expect(await simulate({ duration_s: 400 })).toEqual(summary);
  });

  it("writes the attitude in the stated columns, a row for each tick", async () => {
    const out = folderWith();
    const scenario = { duration_s: 40, start_gps_time_s: 1.4e9 };
    await simulate({ ...scenario, spacecraft: { attitude_deg: [5, -10, 30] } }, { out });
    const [header, ...rows] = rowsOf(join(out, "attitude.csv"));
    expect(header.join(", ")).toBe(
      "gps_time_s, mode, valid, q1, q2, q3, q4, roll_deg, pitch_deg, yaw_deg, sigma_roll_deg, sigma_pitch_deg, sigma_yaw_deg, q1_gcrf, q2_gcrf, q3_gcrf, q4_gcrf",
    );
    expect(rows).toHaveLength(80);
    expect(rows[0].slice(0, 3)).toEqual(["1400000000.5", "acquire", "0"]);
    expect(rows[79].slice(0, 3)).toEqual(["1400000040", "track", "1"]);
    expectNear(rows[79].slice(7, 10).map(Number), [5, -10, 30], 1.5);
    expectNear(rows[79].slice(10, 13).map(Number), [0.5, 0.45, 0.15], 0.15);
  });

  it("reports every tick, and progress that rises to 1", async () => {
    const fractions: number[] = [];
    let ticks = 0;
    await simulate(
      { duration_s: 600 },
      { onTick: () => ticks++, onProgress: (done) => fractions.push(done) },
    );
    expect(ticks).toBe(1200);
    expect(fractions.length).toBeGreaterThan(1);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  });

  it("rejects a bad scenario before it makes a folder", async () => {
    const out = join(folderWith(), "run");
    await expect(simulate({ gps: { channels: 33 } }, { out })).rejects.toThrow(InputError);
    expect(existsSync(out)).toBe(false);
  });

  it("leaves the last run's files as they were when it fails", async () => {
    const out = folderWith({ "summary.json": "earlier" });
    const onTick = (): never => {
      throw new Error("the caller gave up");
    };
    await expect(simulate({}, { out, onTick })).rejects.toThrow("the caller gave up");
    expect(readdirSync(out)).toEqual(["summary.json"]);
    expect(readFileSync(join(out, "summary.json"), "utf8")).toBe("earlier");
  });

  it("lets the event loop run, so that it can be aborted", async () => {
    const out = join(folderWith(), "run");
    const controller = new AbortController();
    const onProgress = (): void => void setImmediate(() => controller.abort());
    const { signal } = controller;
    await expect(simulate({}, { out, signal, onProgress })).rejects.toThrow(/aborted/);
    expect(existsSync(out)).toBe(false);
  });
});

it("replays a recording that has no truth, with overrides, and writes no recording", async () => {
  const [recording, out] = [folderWith(), folderWith()];
  const simulated = await simulate({ duration_s: 100 }, { out: recording });
  rmSync(join(recording, "truth.csv"));
  const summary = await replay(recording, { out, overrides: ["gps.interval_s=40"] });
  expect(summary).not.toHaveProperty("rss_deg");
  expect(summary.first_fix_s).toBe(simulated.first_fix_s);
  expect(summary.epochs_received).toBeLessThan(simulated.epochs_received);
  expect(readdirSync(out).sort()).toEqual([
    "attitude.csv",
    "learnt.json",
    "report.html",
    "summary.json",
  ]);
});
