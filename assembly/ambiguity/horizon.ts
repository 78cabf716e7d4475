// What is known of the attitude before any phase is: antennas do not hear through the spacecraft, and
// on a roof a bar with two antennas is usually about level.
import { isLone, onRoof, parameters } from "../config/parameters";
import { ln, RAD_PER_DEG, square } from "../math/scalar";
import * as work from "../math/work";
import { Sky } from "../navigation/sky";

/** Odds of 400 to 1 against an attitude in which an antenna hears from below its horizon. */
const BEHIND_EVIDENCE: f64 = -6;
/** Half of all such bars are taken to be level to this, 1σ, and the rest to point anywhere. */
const LEVEL_RAD: f64 = 5 * RAD_PER_DEG;
const PAIR_COST: i32 = 5;
const OPEN_COST: i32 = 100;

let aheadEvidence: f64 = 0;

/** Finds the share of all attitudes that have the two satellites farthest apart ahead: a lune. */
export function openEpoch(sky: Sky): void {
  work.spend(OPEN_COST + (PAIR_COST * sky.count * sky.count) / 2);
  let cosine: f64 = 1;
  for (let i = 0; i < sky.count; i++) {
    for (let j = 0; j < i; j++) {
      if (sky.at(i).baselines != 0 && sky.at(j).baselines != 0)
        cosine = min(cosine, sky.at(i).los_I.dot(sky.at(j).los_I));
    }
  }
  const lune_rad = Math.asin(max(cosine, -1)) + 0.5 * Math.PI;
  const share = lune_rad / (2 * Math.PI) + max(-parameters.horizon_rad, 0) / 2;
  aheadEvidence = -ln(min(max(share, 0.05), 1));
}

/** Of an attitude that puts so many satellites behind the antennas, and tilts a lone baseline so far. */
export function evidence(behind: i32, tilt_rad: f64): f64 {
  if (!isLone) return behind > 0 ? BEHIND_EVIDENCE : aheadEvidence;
  if (!onRoof) return 0;
  const gaussian = 1 + Math.expm1(-0.5 * square(tilt_rad / LEVEL_RAD));
  return ln(0.5 + gaussian / (sqrt(2 * Math.PI) * LEVEL_RAD));
}
