import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { type CampaignSummary, mergeShards, montecarlo } from "../../../../host/index.js";
import { command } from "../../../support/command.js";
import { folderWith } from "../../../support/scratch-files.js";
import { mean, rms } from "../../../support/statistics.js";

const SCENARIO = { duration_s: 330 };
const VARY = "truth.actual.gps.white_noise_mm*=uniform(1,1.2)";
const CAMPAIGN = { runs: 5, vary: [VARY] };
const FILES = ["report.html", "runs.csv", "summary.json"];
const [FIRST, SECOND] = ["shard-1-of-2.jsonl", "shard-2-of-2.jsonl"];

let root: string;
let summary: CampaignSummary;
let rows: Record<string, number>[];
const progress: number[] = [];
const at = (...names: string[]): string => join(root, ...names);

beforeAll(async () => {
  root = await mkdtemp(join(tmpdir(), "igps-ads-"));
  const onProgress = (fraction: number) => progress.push(fraction);
  summary = await montecarlo(SCENARIO, { ...CAMPAIGN, workers: 2, out: at("whole"), onProgress });
  rows = parse(readFileSync(at("whole", "runs.csv")), { columns: true, cast: true });
  for (const index of [2, 1]) {
    const shard = { index, count: 2 };
    await montecarlo(SCENARIO, { ...CAMPAIGN, workers: 1, shard, out: at("parts") });
  }
});
afterAll(() => rmSync(root, { recursive: true }));

describe("a campaign", () => {
  it("sums up the rows of its table", () => {
    const column = (name: string) => rows.map((row) => row[name]);
    expect(column("run")).toEqual([1, 2, 3, 4, 5]);
    expect(summary.rss_deg).toBeCloseTo(rms(column("rss_deg")), 12);
    expect(summary.nees_attitude).toBeCloseTo(mean(column("nees_attitude")), 12);
    expect(summary.percentiles.rss_deg.p50).toBe(column("rss_deg").sort()[2]);
    expect(summary.worst_runs[0].rss_deg).toBe(Math.max(...column("rss_deg")));
    expect(summary.consistency.nis_gyro.nominal_dof).toBe(5 * 60 * 3);
    expect(progress).toEqual(progress.toSorted((a, b) => a - b));
    expect(progress.at(-1)).toBe(1);
  });

  it("calls one figure the worst error: that of its table", () => {
    const worst_deg = Math.max(...rows.map((row) => row.worst_valid_error_deg));
    const report = readFileSync(at("whole", "report.html"), "utf8");
    const stated = [...report.matchAll(/worst[a-z ]+(\d\.\d+)°/g)].map(([, text]) => Number(text));
    expect(stated).toEqual([expect.closeTo(worst_deg, 2)]);
  });

  it("writes the same bytes from shards on one worker as whole on two", async () => {
    expect(readdirSync(at("parts"))).toEqual([FIRST, SECOND]);
    const out = folderWith();
    await mergeShards([at("parts", SECOND), at("parts", FIRST)], { out });
    expect(readdirSync(out)).toEqual(FILES);
    for (const name of FILES) {
      expect(readFileSync(join(out, name)).equals(readFileSync(at("whole", name))), name).toBe(
        true,
      );
    }
  });

  it("repeats one run alone, with its full report", async () => {
    const args = `montecarlo --set duration_s=330 --vary ${VARY} --only 4 --out alone --json`;
    const alone = JSON.parse((await command(root, args)).stdout);
    expect(alone).toMatchObject({ rss_deg: rows[3].rss_deg, nees_attitude: rows[3].nees_attitude });
    expect(readdirSync(at("alone", "run-4"))).toContain("report.html");
  });

  it("counts the runs that never lock, and leaves them out of its errors", async () => {
    const blind = { duration_s: 5, faults: [{ kind: "gps_outage", at_s: 0 }] } as const;
    expect(await montecarlo(blind, { runs: 2, workers: 1, out: folderWith() })).toMatchObject({
      runs_without_fix: 2,
      rss_deg: null,
      percentiles: { first_fix_s: null },
    });
  });

  it("names a run that cannot be flown, and writes nothing", async () => {
    const out = join(folderWith(), "new");
    const wild = {
      spacecraft: { inertia_kg_m2: [0.01, 0.01, 0.01] },
      truth: { torque_n_m: [1, 0, 0] },
    };
    await expect(montecarlo(wild, { runs: 9, workers: 1, out })).rejects.toThrow(
      /^run 1: .*spins up/,
    );
    expect(existsSync(out)).toBe(false);
  });

  it("stops when it is told to, and writes nothing", async () => {
    const out = join(folderWith(), "new");
    const stop = new AbortController();
    const options = { out, signal: stop.signal, onProgress: () => stop.abort(new Error("enough")) };
    await expect(montecarlo({ duration_s: 1e7 }, { ...options, workers: 1 })).rejects.toThrow(
      "enough",
    );
    expect(existsSync(out)).toBe(false);
  });

  it.each([
    [{ runs: 0 }, "--runs"],
    [{ workers: 1.5 }, "--workers"],
    [{ shard: { index: 0, count: 2 } }, "from 1/n to n/n"],
    [{ runs: 2, shard: { index: 1, count: 3 } }, "cannot fill"],
  ])("refuses %j", async (options, cause) => {
    await expect(montecarlo(SCENARIO, options)).rejects.toThrow(cause);
  });
});

describe("a merge", () => {
  function copyOfParts(): string {
    const folder = folderWith();
    cpSync(at("parts"), folder, { recursive: true });
    return folder;
  }

  it("refuses a shard that is missing or doubled", async () => {
    await expect(mergeShards([at("parts", SECOND)])).rejects.toThrow("are missing: 1");
    await expect(mergeShards([at("parts"), copyOfParts()])).rejects.toThrow("1/2 is also in");
    await expect(mergeShards([at("whole")])).rejects.toThrow("holds no shard");
  });

  it("refuses a shard of another campaign, and names what differs", async () => {
    const out = copyOfParts();
    const shard = { index: 1, count: 2 };
    await montecarlo({ ...SCENARIO, seed: 2 }, { ...CAMPAIGN, workers: 1, shard, out });
    await expect(mergeShards([out])).rejects.toThrow("scenario.seed differs");
  });

  it.each([
    ["cut short", (text: string) => text.slice(0, text.lastIndexOf('{"run"'))],
    ["was changed", (text: string) => text.replace('"resets":0', '"resets":1')],
    ["of version 2", (text: string) => text.replace('"version":1', '"version":2')],
    ["not a shard", () => "run,seed\n"],
    ["empty", () => ""],
  ])("refuses a file that is %s", async (cause, damage) => {
    const folder = copyOfParts();
    writeFileSync(join(folder, SECOND), damage(readFileSync(join(folder, SECOND), "utf8")));
    await expect(mergeShards([folder])).rejects.toThrow(new RegExp(`${SECOND}.*${cause}`));
  });
});
