/**
 * The unknowns. Each baseline has one correction for each spherical harmonic, in metres. Degree 0 is
 * a constant and degree 1 is linear in the line of sight, so those four are the line bias and the
 * baseline itself; degrees 2 to 5 are the map.
 */
import { M_PER_MM } from "../../common/constants.js";
import { roundTo } from "../../common/numbers.js";
import { add, dot, norm, triple, type Vec3 } from "../../common/vector.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { MIN_BASELINE_M } from "../../formats/scenario/sensors.js";
import { baselines_m } from "../../formats/scenario/values.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { sphericalHarmonics } from "../../world/bias-map.js";

export const TERMS = LIMITS.BIAS_MAP_TERMS;
export const LINE_BIAS = 0;
/** Then y and z. */
export const BASELINE_X = 1;
export const FIRST_MAP_TERM = 4;

/** `TERMS` values for the first baseline, then for the next. */
export type Corrections = readonly number[];

const STEPS_PER_M = 1e6;
const STEPS_PER_MM = 1e3;
/** Noise alone makes a fit this much too short. */
const MAX_SHORTFALL_M = 3e-3;

export function noCorrections(scenario: Scenario): number[] {
  return new Array<number>(baselines_m(scenario).length * TERMS).fill(0);
}

/** What a unit of each correction adds to the phase along a line of sight. */
export function sensitivities(los_B: Vec3): number[] {
  const terms = sphericalHarmonics(los_B);
  terms.splice(BASELINE_X, 3, ...los_B);
  return terms;
}

export function termsOf(corrections: Corrections, baseline: number): number[] {
  return corrections.slice(baseline * TERMS, (baseline + 1) * TERMS);
}

export function shiftOf_m(corrections: Corrections, baseline: number): Vec3 {
  return triple((axis) => corrections[baseline * TERMS + BASELINE_X + axis]);
}

/** The sum of the terms from `first` on. */
export function sumOf(
  values: readonly number[],
  terms: readonly number[],
  first: number = 0,
): number {
  let sum = 0;
  for (let term = first; term < TERMS; term++) sum += values[term] * terms[term];
  return sum;
}

/** A baseline that is built at the module's limit would fit just below it half of the time. */
export function notTooShort(stated: Scenario, corrections: Corrections): Corrections {
  const raised = [...corrections];
  baselines_m(stated).forEach((baseline_m, index) => {
    const fitted_m = add(baseline_m, shiftOf_m(corrections, index));
    const shortfall_m = MIN_BASELINE_M + 1 / STEPS_PER_M - norm(fitted_m);
    if (shortfall_m <= 0 || shortfall_m > MAX_SHORTFALL_M) return;
    fitted_m.forEach((part_m, axis) => {
      raised[index * TERMS + BASELINE_X + axis] += (part_m * shortfall_m) / norm(fitted_m);
    });
  });
  return raised;
}

/** The scenario with its array corrected, to the micrometre. */
export function corrected(stated: Scenario, corrections: Corrections): Scenario {
  const { line_bias_mm, bias_map_mm } = stated.array;
  const plus_mm = (value_mm: number, index: number): number =>
    roundTo(value_mm + (corrections[index] ?? 0) / M_PER_MM, STEPS_PER_MM);
  const baselines = baselines_m(stated).map((baseline_m, index) => {
    const moved_m = add(baseline_m, shiftOf_m(corrections, index));
    return triple((axis) => roundTo(moved_m[axis], STEPS_PER_M));
  });
  const maps_mm = baselines.map((_, index) =>
    Array.from({ length: TERMS }, (_, term) => {
      const stated_mm = bias_map_mm?.[index][term] ?? 0;
      return term < FIRST_MAP_TERM ? stated_mm : plus_mm(stated_mm, index * TERMS + term);
    }),
  );
  const array = {
    ...stated.array,
    baselines_m: baselines,
    line_bias_mm: triple((index) => plus_mm(line_bias_mm[index], index * TERMS + LINE_BIAS)),
    bias_map_mm: maps_mm.flat().some((value) => value !== 0) ? maps_mm : undefined,
  };
  return { ...stated, array };
}

/** The phase that a scenario's array predicts, in metres, with its cables at their reference. */
export function predicted_m(scenario: Scenario, baseline: number, los_B: Vec3): number {
  const { line_bias_mm, bias_map_mm } = scenario.array;
  const mapped_mm = bias_map_mm ? sumOf(bias_map_mm[baseline], sphericalHarmonics(los_B)) : 0;
  const bias_m = (line_bias_mm[baseline] + mapped_mm) * M_PER_MM;
  return dot(baselines_m(scenario)[baseline], los_B) + bias_m;
}
