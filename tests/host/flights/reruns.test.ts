import { appendFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { decode, replay, replayLog, simulate } from "../../../host/index.js";
import { command } from "../../support/command.js";
import { folderWith } from "../../support/scratch-files.js";

const SHORT = { duration_s: 12 };
const present = (out: string, names = ["attitude.aem", "packets.log"]): boolean[] =>
  names.map((name) => existsSync(join(out, name)));

it("a rerun removes the earlier run's optional files", async () => {
  const out = folderWith();
  await simulate(SHORT, { out, aem: true, log: true });
  expect(present(out)).toEqual([true, true]);
  await replay(out, { out });
  expect(present(out)).toEqual([false, false]);
  expect(present(out, ["phase.csv", ".igps-ads.sha256"])).toEqual([true, false]);
});

it("a rerun keeps a file that no run wrote, and one that was edited", async () => {
  const out = folderWith({ "packets.log": "mine" });
  await simulate(SHORT, { out, aem: true });
  appendFileSync(join(out, "attitude.aem"), "COMMENT checked\n");
  await simulate(SHORT, { out });
  expect(present(out)).toEqual([true, true]);
});

it("a log survives its own replay and decoding, whose stale tables do not", async () => {
  const out = folderWith({ "packets.Event.csv": "mine" });
  const log = join(out, "packets.log");
  await simulate(SHORT, { out, aem: true, log: true });
  await replayLog(log, { out });
  await decode(log, { out, packets: ["Attitude"] });
  await decode(log, { out, packets: ["Clock"] });
  expect(present(out)).toEqual([false, true]);
  const tables = ["Attitude", "Clock", "Event"].map((name) => `packets.${name}.csv`);
  expect(present(out, tables)).toEqual([false, true, true]);
});

it("examples/ names the package's own from any folder", async () => {
  const { status } = await command(
    folderWith(),
    "simulate examples/turntable.json --set duration_s=1",
  );
  expect(status).toBe(0);
});
