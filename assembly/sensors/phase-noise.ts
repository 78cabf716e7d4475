// The size of the phase errors, by the elevation of a line of sight above the antenna plane.
import { looksUp, noiseIsFlat, parameters, sinElevation } from "../config/parameters";
import { NOISE_TABLE_POINTS } from "../generated/constants";
import { Floats } from "../math/arrays";
import { RAD_PER_DEG, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";

const POINTS_PER_RAD: f64 = 1 / (10 * RAD_PER_DEG);
const TABLE_COST: i32 = 70;
/** Of an elevation, where the antennas do not look along −z. */
export const BORESIGHT_COST: i32 = 5;

/** Multiples of the stated variances, which `health/noise-level.ts` raises to what the phases show. */
export let whiteLevel: f64 = 1;
export let correlatedLevel: f64 = 1;

export function setLevels(white: f64, correlated: f64): void {
  whiteLevel = white;
  correlatedLevel = correlated;
}

/** What a table adds to the cost of both variances. */
export function cost(): i32 {
  return noiseIsFlat ? 0 : TABLE_COST + (looksUp ? 0 : 2 * BORESIGHT_COST);
}

function interpolate(table: Floats, los_B: Vec3): f64 {
  if (noiseIsFlat) return table[0];
  const sine = sinElevation(los_B);
  if (!(sine > 0)) return table[0];
  const place = Math.asin(min(sine, 1)) * POINTS_PER_RAD;
  const below = min(<i32>place, NOISE_TABLE_POINTS - 2);
  return table[below] + (table[below + 1] - table[below]) * (place - below);
}

export function whiteVariance_m2(los_B: Vec3): f64 {
  return whiteLevel * square(interpolate(parameters.white_noise_m, los_B));
}

export function correlatedVariance_m2(los_B: Vec3): f64 {
  return correlatedLevel * square(interpolate(parameters.correlated_noise_m, los_B));
}

/** Line bias and length error, which hardly change in a minute. */
export function steadyVariance_m2(): f64 {
  return square(parameters.line_bias_sigma_m) + square(parameters.length_sigma_m);
}

/** All the error in one measurement, as it stands before the filter has estimated any. */
export function totalVariance_m2(los_B: Vec3): f64 {
  return whiteVariance_m2(los_B) + correlatedVariance_m2(los_B) + steadyVariance_m2();
}

/** The same where the elevation is unknown: the largest from 10° up. */
export function worstVariance_m2(): f64 {
  let worst: f64 = 0;
  for (let i = 1; i < NOISE_TABLE_POINTS; i++) {
    const white_m2 = whiteLevel * square(parameters.white_noise_m[i]);
    worst = max(worst, white_m2 + correlatedLevel * square(parameters.correlated_noise_m[i]));
  }
  return worst + steadyVariance_m2();
}
