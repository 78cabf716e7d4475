import { join } from "node:path";
import { expect, it } from "vitest";
import { toDcm } from "../../host/common/quaternion.js";
import { dot, inverse, transform, triple, type Vec3 } from "../../host/common/vector.js";
import { loadScenario, montecarlo } from "../../host/index.js";
import { Plan } from "../../host/studies/campaign/plan.js";
import { DEG, flyScenario, mean } from "../support/flying.js";
import { ROOT } from "../support/needs.js";

const RUNS = 50;
const LIMIT_MS = 1_200_000;

function nees(error: Vec3, sigma: Vec3, [xy, xz, yz]: Vec3): number {
  const scaled = triple((axis) => error[axis] / sigma[axis]);
  const weight = inverse([
    [1, xy, xz],
    [xy, 1, yz],
    [xz, yz, 1],
  ]);
  return dot(scaled, transform(weight, scaled));
}

function expectConsistent(value: number | null): void {
  expect(value).toBeGreaterThan(2.5);
  expect(value).toBeLessThan(3.5);
}

it("50 orbits of the 3U are consistent", { timeout: LIMIT_MS }, async () => {
  const scenario = await loadScenario(join(ROOT, "examples", "cubesat.json"));
  const { rss_deg, nees_attitude, wrong_fixes } = await montecarlo(scenario, { runs: RUNS });
  console.log("3U:", { rss_deg, nees_attitude });
  expectConsistent(nees_attitude);
  expect(wrong_fixes).toBe(0);
});

it("so are 50 of the 6U, also while it faces the Earth", { timeout: LIMIT_MS }, async () => {
  const scenario = await loadScenario(join(ROOT, "examples", "sun-pointing.json"));
  const plan = await Plan.of(scenario, {});
  const ticks: { nees: number; error_deg: number; valid: number; facing: boolean }[] = [];
  for (let run = 1; run <= RUNS; run++) {
    const log = await flyScenario(plan.draw(run).scenario);
    expect(log.score(0).misleading_s).toBe(0);
    expect(log.named("manoeuvre_started")).toEqual([]);
    for (const tick of log.between(300)) {
      const nadir_B = transform(toDcm(tick.truth.q_BN), [0, 0, 1]);
      ticks.push({
        nees: nees(tick.error, tick.sigma_attitude_rad, tick.attitude_correlation),
        error_deg: tick.error_deg,
        valid: tick.valid,
        facing: dot(nadir_B, scenario.array.boresight) > Math.cos(45 * DEG),
      });
    }
  }
  for (const part of [ticks, ticks.filter(({ facing }) => facing)]) {
    const valid = part.filter((tick) => tick.valid);
    const result = {
      share: part.length / ticks.length,
      valid: valid.length / part.length,
      rss_deg: Math.sqrt(mean(valid.map(({ error_deg }) => error_deg ** 2))),
      nees: mean(valid.map((tick) => tick.nees)),
    };
    console.log("6U:", result);
    expect(result.share).toBeGreaterThan(0.15);
    expect(result.valid).toBeGreaterThan(0.9);
    expectConsistent(result.nees);
  }
});
