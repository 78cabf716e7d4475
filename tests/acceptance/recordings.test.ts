import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { describe, expect, it } from "vitest";
import { openRecording } from "../../host/formats/recording/reader.js";
import { openAntennas } from "../../host/index.js";
import { flySource } from "../support/flying.js";
import { lacksShared, SHARED } from "../support/needs.js";

const missing = lacksShared();
const FOLDER = join(SHARED, "recordings");

/** What the module must say of each recording's fault: the event, its subject, and by when. */
const NAMED = {
  "antenna-junk": [["baseline_faulty", 2, 1200, 1240]],
  "gyro-jump": [["gyro_bias_shift", 2, 1500, 1540]],
  "gyro-lost": [["gyro_silent", 2, 1800, 1804]],
};

async function replayed(folder, overrides = []) {
  const { scenario, source } = await openRecording(folder, { overrides });
  return flySource(scenario, source);
}

async function replayedRinex(folder) {
  const file = (name) => join(folder, name);
  const observations = [0, 1, 2, 3].map((antenna) => file(`antenna${antenna}.obs.gz`));
  const { scenario, source } = await openAntennas(
    {
      observations,
      navigation: [file("sky.nav")],
      gyro: file("gyro.csv"),
      truth: file("truth.csv"),
    },
    { scenario: file("scenario.json") },
  );
  return flySource(scenario, source);
}

async function expectToPass(folder, replay = replayed) {
  const expected = JSON.parse(readFileSync(join(folder, "expected.json"), "utf8"));
  const log = await replay(folder);
  const score = log.score();
  console.log(basename(folder), score);
  expect(score.rss_deg).toBeLessThanOrEqual(expected.limit_rss_deg);
  expect(score.valid).toBeGreaterThanOrEqual(0.98);
  expect(score.within3).toBeGreaterThanOrEqual(0.97);
  expect(log.score(0).misleading_s).toBeLessThanOrEqual(2);
  expect(log.resets).toBe(0);
  return log;
}

describe.skipIf(missing)("recordings from an independent simulator", () => {
  it.each(missing ? ["none"] : readdirSync(FOLDER))("%s stays within its limit", async (name) => {
    const log = await expectToPass(join(FOLDER, name));
    const named = log.events.filter(({ id }) => /^(gyro|baseline)_(?!readmitted)/.test(id));
    const wanted = NAMED[name] ?? [];
    expect(named.map(({ id, subject }) => [id, subject])).toEqual(wanted.map((w) => w.slice(0, 2)));
    wanted.forEach(([, , from, to], i) => {
      expect(named[i].t).toBeGreaterThan(from);
      expect(named[i].t).toBeLessThanOrEqual(to);
    });
  });

  it.each(["cables", "as-built", "noisy"])("so does %s, which is not as stated", async (name) => {
    const log = await expectToPass(join(SHARED, "missions", name));
    expect(log.events.filter(({ id }) => /^(gyro|baseline|channel)_/.test(id))).toEqual([]);
  });

  it.each(["gnss", "cubesat"])("so does %s, with other constellations", async (name) => {
    await expectToPass(join(SHARED, "missions", name));
  });

  it("so do four receivers with separate clocks, from RINEX", async () => {
    await expectToPass(join(SHARED, "missions", "receivers"), replayedRinex);
  });

  it("so does wheels, whose slews are not taken for manoeuvres", async () => {
    const log = await expectToPass(join(SHARED, "missions", "wheels"));
    expect(log.named("manoeuvre_started")).toEqual([]);
  });

  it("uses only the fixes that the module asks for", async () => {
    const log = await replayed(join(FOLDER, "nominal"), ["gps.interval_s=60"]);
    expect(log.all("Navigation").length).toBeLessThan(65);
    expect(log.score().valid).toBe(1);
    expect(log.score().rss_deg).toBeLessThan(0.3);
  });
});
