/** Files that a release wrote must open in every later one. Never regenerate those in tests/stored. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import {
  checkpointLoad,
  decode,
  loadScenario,
  mergeShards,
  NodeProcessor,
  openRecording,
  replay,
  replayLog,
  type SensorSlice,
  simulate,
} from "../../host/index.js";
import { expectNear } from "../support/near.js";
import { fileWith, folderWith } from "../support/scratch-files.js";
import { STORED, stored } from "../support/stored.js";
import { bodies, encode } from "../support/tape.js";

/** The attitude from the first tick after a stored checkpoint is restored. */
async function attitudeAfter(version, inbox) {
  const module = await NodeProcessor.load();
  const outboxes = checkpointLoad(stored(`checkpoint-v${version}.bin`)).map((command) =>
    module.tick(encode(command)),
  );
  expect(bodies(outboxes.at(-1), "Acknowledgement")[0].status).toBe("accepted");
  return bodies(module.tick(inbox), "Attitude")[0];
}

it.each([
  [1, 1_451_520_100_500_000, [0.094113, -0.024145, 0.261755, 0.960231]],
  [2, 1_451_520_295_500_000, [0.163757, 0.045812, 0.252481, 0.952543]],
])(
  "a checkpoint of version %d is restored with its time and attitude",
  async (version, time_us, q_BN) => {
    const attitude = await attitudeAfter(version, Buffer.alloc(0));
    expect(attitude).toMatchObject({ time_us, mode: "track", valid: 1 });
    expectNear(attitude.q_BN, q_BN, 1e-4);
  },
);

it("a checkpoint of version 3 goes on as its flight did, given that flight's next inbox", async () => {
  const attitude = await attitudeAfter(3, stored("checkpoint-v3-next-inbox.bin"));
  expect(attitude).toMatchObject({ time_us: 1_489_579_513_500_000, mode: "track", valid: 1 });
  expectNear(attitude.q_BN, [-0.038587, 0.265697, -0.785373, 0.557768], 1e-6);
});

it("a packet log of version 1 is replayed whole", async () => {
  const searches = [];
  const onTick = ({ outbox }) => searches.push(...bodies(outbox, "Acquisition"));
  const summary = await replayLog(fileWith("packets.log", stored("packets-v1.log")), { onTick });
  expect(summary).toMatchObject({
    duration_s: 6,
    log: { ticks: 14, module: "earlier" },
    epochs_received: 5,
    events: { orbit_acquired: 1 },
  });
  // Its six seconds are too few for this module's proof, but it has found the attitude.
  expect(searches.at(-1).log10_chance).toBeLessThan(-4);
});

it("a packet log of version 2 is decoded and replayed whole, with both modules", async () => {
  const file = fileWith("packets.log", stored("packets-v2.log"));
  expect(await decode(file)).toMatchObject({
    skipped_bytes: 0,
    packets: { ReceiverSetup: 1, ReceiverClock: 5, AntennaEpoch: 8, Attitude: 5 },
  });
  const orbits: number[] = [];
  const onTick = ({ receiver }) =>
    orbits.push(...bodies(receiver.at(-1).outbox, "ReceiverStatus").map((status) => status.orbits));
  // Today's modules may answer in other bytes, so those are not compared.
  expect(await replayLog(file, { onTick })).toMatchObject({
    duration_s: 2.5,
    log: { ticks: 6, receiver_wasm_sha256: expect.stringMatching(/^02c617af/) },
    events: { orbit_acquired: 1 },
  });
  expect(orbits.at(-1)).toBe(30);
});

it("a scenario of version 1 keeps the value of every key, and flies", async () => {
  const text = stored("scenario-v1.json");
  const scenario = await loadScenario(fileWith("scenario.json", text));
  expect(scenario).toMatchObject(JSON.parse(String(text)));
  const summary = await simulate({ ...scenario, duration_s: 60 });
  expect(summary).toMatchObject({ duration_s: 60, final: { valid: true } });
});

it("a recording of version 1 yields every row of every file", async () => {
  const { source } = await openRecording(join(STORED, "recording-v1"));
  const slices: SensorSlice[] = [];
  let truths = 0;
  for (let time_us = source.start_us + 500_000; ; time_us += 500_000) {
    source.requestFix(time_us);
    const slice = await source.advance(time_us);
    if (!slice) break;
    slices.push(slice.sensors);
    if (slice.truth) truths++;
  }
  await source.close();

  const rows = (table: string): string[][] =>
    String(stored(`recording-v1/${table}.csv`))
      .trim()
      .split("\n")
      .slice(1)
      .map((row) => row.split(","));
  const column = (table: string, index: number): number[] =>
    rows(table).map((row) => Number(row[index]));
  const gyro = slices.flatMap((slice) => slice.gyro);
  const satellites = slices.flatMap(({ epochs }) => epochs.flatMap((epoch) => epoch.satellites));
  expect(gyro.map(({ rate_rad_s }) => rate_rad_s[2])).toEqual(column("gyro", 3));
  expect(satellites.map(({ phase_cyc }) => phase_cyc[2])).toEqual(column("phase", 6));
  expect(slices.flatMap(({ cable_temp_c }) => cable_temp_c?.[3] ?? [])).toEqual(
    column("cables", 4),
  );
  expect(slices.flatMap(({ torque_B_n_m }) => torque_B_n_m?.[0] ?? [])).toEqual(
    column("torque", 1),
  );
  expect(slices.flatMap(({ commands }) => commands)).toEqual([
    { name: "NoOp", body: {} },
    { name: "SetGpsInterval", body: { interval_s: 5 } },
  ]);
  expect(truths).toBe(rows("truth").length);
  expect(source.almanac).toHaveLength(30);
});

it("a recording of version 1 is replayed whole", async () => {
  const summary = await replay(join(STORED, "recording-v1"));
  expect(summary).toMatchObject({ duration_s: 30, wrong_fixes: 0, final: { valid: true } });
  expect(summary.rss_since_fix_deg).toBeLessThan(1);
});

it("a shard of version 1 is merged into the figures that it holds", async () => {
  const out = folderWith();
  const summary = await mergeShards([join(STORED, "shard-v1.jsonl.gz")], { out });
  expect(summary).toMatchObject({ runs: 2, wrong_fixes: 0, runs_without_fix: 0 });
  // Nothing is flown again, so these do not follow the estimator.
  const { rss_deg, nees_attitude, percentiles } = summary;
  expectNear(
    [rss_deg, nees_attitude, percentiles.error_deg?.p50],
    [0.168471, 1.72735, 0.158237],
    1e-6,
  );
  expect(readFileSync(join(out, "runs.csv"), "utf8").trim().split("\n")).toHaveLength(3);
  expect(readFileSync(join(out, "report.html"), "utf8")).not.toMatch(
    />[^<]*\b(NaN|undefined)\b[^<]*<\/(td|dd|p)>/,
  );
});
