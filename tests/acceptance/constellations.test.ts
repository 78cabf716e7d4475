import { expect, it } from "vitest";
import { montecarlo } from "../../host/index.js";
import { flyScenario, FULL } from "../support/flying.js";
import { THREE_SYSTEMS } from "../support/receiver-flights.js";

const TROUBLES = {
  "no GPS at all": { gps: { ...THREE_SYSTEMS.gps, systems: ["E", "C"] } },
  "5% bad phases": { faults: [{ kind: "phase_outliers", at_s: 0, probability: 0.05 }] },
  "a lost antenna": { faults: [{ kind: "antenna_silent", at_s: 400, antenna: 2 }] },
  "an antenna that gives junk": { faults: [{ kind: "antenna_junk", at_s: 400, antenna: 1 }] },
};

it.each(Object.entries(TROUBLES))("every satellite, with %s", async (name, trouble) => {
  const duration_s = FULL ? 7000 : 1500;
  const log = await flyScenario({
    ...THREE_SYSTEMS,
    duration_s,
    gyro: { frames_per_tick: 1 },
    ...trouble,
  });
  const score = log.score();
  if (FULL) console.log(name, score);
  // Six GPS satellites give 0.2° with nothing wrong.
  expect(score.rss_deg).toBeLessThan(0.2);
  expect(score.valid).toBeGreaterThanOrEqual(0.98);
  expect(score.within3).toBeGreaterThanOrEqual(0.97);
  expect([log.score(0).misleading_s, log.resets]).toEqual([0, 0]);
});

if (FULL)
  it("200 orbits with three constellations are accurate and consistent", async () => {
    const { rss_deg, nees_attitude, wrong_fixes } = await montecarlo(THREE_SYSTEMS, { runs: 200 });
    console.log("Three constellations:", { rss_deg, nees_attitude });
    expect(wrong_fixes).toBe(0);
    expect(rss_deg).toBeLessThanOrEqual(0.14);
    expect(Math.abs(nees_attitude - 3)).toBeLessThanOrEqual(0.4);
  });
