import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { loadScenario, mergeShards, scenarioOfRun, simulate } from "../../../../host/index.js";
import { readShard, checkShard } from "../../../../host/formats/shard-file.js";
import type { RunRecord } from "../../../../host/studies/campaign/run-record.js";
import type { Campaign } from "../../../../host/studies/campaign/summary.js";
import { Tally } from "../../../../host/studies/campaign/tally.js";
import { ROOT } from "../../../support/needs.js";
import { fileWith, folderWith } from "../../../support/scratch-files.js";
import { STORED } from "../../../support/stored.js";

const AS_BUILT = join(ROOT, "examples", "as-built.json");
const SHARD = join(STORED, "shard-v1.jsonl.gz");

it("a campaign draws the scenario's list, and --vary replaces an entry", async () => {
  const input = { vary: ["array.side_m=uniform(2,3)", "gps.interval_s=choice(7)"] };
  const run = await scenarioOfRun(input, 1, { vary: ["array.side_m*=choice(0.5)"] });
  expect(run).toMatchObject({ array: { side_m: 0.5 }, gps: { interval_s: 7 } });
  expect(run.vary).toBeUndefined();
});

it("the as-built example tells the module nothing of what it draws", async () => {
  const stated = await loadScenario(AS_BUILT);
  const [first, second] = await Promise.all([1, 2].map((run) => scenarioOfRun(stated, run)));
  expect(first).toMatchObject({ array: stated.array, gyro: stated.gyro, gps: stated.gps });
  expect(first.truth.multipath_map_mm).not.toEqual(second.truth.multipath_map_mm);
  expect(first.truth.actual).not.toEqual(second.truth.actual);
});

it("a simulation flies the draw of its seed, and records it", async () => {
  const flown = async (seed: number) => {
    const out = folderWith();
    await simulate(await loadScenario(AS_BUILT, ["duration_s=1", `seed=${seed}`]), { out });
    const scenario = await loadScenario(join(out, "scenario.json"));
    const [header, row] = readFileSync(join(out, "truth.csv"), "utf8").split("\n");
    const bias_rad_s = Number(row.split(",")[header.split(",").indexOf("bias_x_rad_s")]);
    const [offset_deg_h] = scenario.truth.actual?.gyro.offset_deg_h as number[];
    expect(Math.abs(((bias_rad_s * 180) / Math.PI) * 3600 - offset_deg_h)).toBeLessThan(25);
    expect(scenario.vary).toBeUndefined();
    return offset_deg_h;
  };
  expect(await flown(1)).toBe(await flown(1));
  expect(await flown(1)).not.toBe(await flown(2));
});

it("a bad entry is refused by its place in the list", async () => {
  const file = fileWith("a.json", '{"vary": ["gyro.scale=normal(1,0)", "gyro.scale=gauss(1,2)"]}');
  await expect(loadScenario(file)).rejects.toThrow(
    /a\.json: vary\[1\]: gyro.scale: .gauss. is not/,
  );
  await expect(simulate({ vary: ["gyro.scal+=normal(0,1)"] })).rejects.toThrow(
    /^vary\[0\]: gyro.scal: has no value/,
  );
});

it("a campaign's misleading ticks are a share of all, and unknown in the earliest shards", async () => {
  expect((await mergeShards([SHARD])).misleading_fraction).toBeNull();

  const { campaign } = await checkShard<Campaign>(SHARD);
  const tally = new Tally(campaign);
  for await (const record of readShard<RunRecord>(SHARD)) {
    const misleading_s = record.run === 1 ? 0 : campaign.scenario.duration_s / 4;
    tally.add({ ...record, figures: { ...record.figures, misleading_s } });
  }
  expect(tally.result()).toMatchObject({
    misleading_fraction: 1 / 8,
    worst_runs: [{ run: 2 }, {}],
  });
});
