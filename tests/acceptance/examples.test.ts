import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { loadScenario, simulate } from "../../host/index.js";

const FOLDER = fileURLToPath(new URL("../../examples", import.meta.url));

/** The thesis has about 0.2° with everything working, and 0.3° with no gyros at all. */
const LIMITS_DEG: Record<string, number> = {
  "antenna-lost.json": 0.3,
  "as-built.json": 0.6,
  "calibrated.json": 0.3,
  "cubesat.json": 0.7,
  "faults.json": 0.45,
  "gnss.json": 0.17,
  "manoeuvres-unannounced.json": 0.3,
  "manoeuvres.json": 0.3,
  "pitch-gyro-lost.json": 0.3,
  "sun-pointing.json": 0.7,
  "turntable.json": 0.45,
};

it.each(readdirSync(FOLDER).filter((name) => name.endsWith(".json")))(
  "%s flies within its limit, and every fault that needs naming is named",
  async (name) => {
    const scenario = await loadScenario(join(FOLDER, name));
    const summary = await simulate(scenario);
    expect(summary.rss_deg).toBeLessThan(LIMITS_DEG[name]);
    expect(summary.valid_fraction).toBeGreaterThan(0.98);
    expect(summary.within_3_sigma_fraction).toBeGreaterThan(0.97);
    expect(summary).toMatchObject({ resets: 0, wrong_fixes: 0 });
    expect(summary.housekeeping?.commands_refused).toBe(0);
    if (scenario.faults.length === 0 && !scenario.vary) expect(summary.diagnosis).toEqual([]);
    expect(summary.faults).toHaveLength(scenario.faults.length + scenario.manoeuvres.length);
    expect(summary.faults.filter(({ status }) => status === "missed")).toEqual([]);
  },
);
