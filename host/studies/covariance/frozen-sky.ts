/** Which sky a scenario is analysed on. */
import { isDeepStrictEqual } from "node:util";
import { roundTo } from "../../common/numbers.js";
import { COVARIANCE_SCHEMA } from "../../formats/scenario/covariance.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { expectedAbove, expectedInView } from "../../scoring/hardware.js";

export type SkyPosition = [azimuth_deg: number, elevation_deg: number];

const DEFAULT_SKY_DEG = COVARIANCE_SCHEMA.parse({}).sky_deg;
/** Steps of this never bring two satellites close together. */
const GOLDEN_ANGLE_DEG = 180 * (3 - Math.sqrt(5));
const BISECTIONS = 16;
const STEPS_PER_DEG = 10;

/** The default sky has five satellites, which says nothing of a receiver that takes all in view. */
export function frozenSky_deg(scenario: Scenario): SkyPosition[] {
  const { sky_deg } = scenario.covariance;
  const folds = scenario.gps.channels > LIMITS.MAX_CHANNELS;
  return folds && isDeepStrictEqual(sky_deg, DEFAULT_SKY_DEG) ? typicalSky_deg(scenario) : sky_deg;
}

/** Each satellite stands in the middle of an equal share of those in view, from the zenith down. */
function typicalSky_deg(scenario: Scenario): SkyPosition[] {
  const inView = expectedInView(scenario);
  const count = Math.min(Math.round(inView), scenario.gps.channels);
  return Array.from({ length: count }, (_, at) => [
    roundTo((at * GOLDEN_ANGLE_DEG) % 360, STEPS_PER_DEG),
    elevationBelow_deg(scenario, ((at + 0.5) * inView) / count),
  ]);
}

/** The elevation above which there are so many satellites. */
function elevationBelow_deg(scenario: Scenario, satellites: number): number {
  let [low_deg, high_deg] = [scenario.array.mask_deg, 90];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle_deg = (low_deg + high_deg) / 2;
    if (expectedAbove(scenario, middle_deg) > satellites) low_deg = middle_deg;
    else high_deg = middle_deg;
  }
  return roundTo(high_deg, STEPS_PER_DEG);
}
