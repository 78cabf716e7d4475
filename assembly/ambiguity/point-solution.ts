// The least-squares attitude from one epoch's phases.
import {
  hasBiasMap,
  noiseIsFlat,
  parameters,
  separateClocks,
  unseenAxis_B,
} from "../config/parameters";
import { MAX_BASELINES } from "../generated/constants";
import { F64_BYTES, Floats, Ints } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { hasBit } from "../math/scalar";
import { Symmetric } from "../math/symmetric";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { Sighting, Sky } from "../navigation/sky";
import * as biasMap from "../sensors/bias-map";
import { totalVariance_m2 } from "../sensors/phase-noise";
import { wrapToWavelength } from "../sensors/receiver";

const STEP_COST: i32 = 260;
const SATELLITE_COST: i32 = 125;
const CLOCKS_COST: i32 = 30;
const NOISE_TABLE_COST: i32 = 70;

/** A row is the sensitivity to attitude, the residual, and with separate clocks a 1 for its own. */
const RESIDUAL: i32 = 3;
const CLOCKS: i32 = 4;
const COLUMNS: i32 = CLOCKS + MAX_BASELINES;

/** Of the last step: the misfit after it, its degrees of freedom, and its length squared. */
export let chiSquare: f64 = 0;
export let freedom: i32 = 0;
export let step_rad2: f64 = 0;
/** Of the attitude; and its 1σ over all the axes that the array can see. */
export const covariance = Mat3.reserve();
export let sigma_rad: f64 = 0;
/** Sine of the lowest elevation above the antenna plane. */
export let lowest: f64 = 0;

/** Rows: baselines in I whose integers are settled. The others round to the attitude's prediction. */
export const pinned_I = Mat3.reserve();
let pinnedBaselines = 0;

/** The weighted sum of each row times itself: normal matrix, gradient and misfit in one. */
const moments = changetype<Symmetric>(memory.data(((COLUMNS * (COLUMNS + 1)) / 2) * F64_BYTES));
const row = changetype<Floats>(memory.data(COLUMNS * F64_BYTES));
const rowSum = changetype<Floats>(memory.data(COLUMNS * F64_BYTES));
/** Each baseline's mean offset so far, about which its next phase is rounded. */
const clockOffset_m = Vec3.reserve();
const clockPhases = changetype<Ints>(memory.data(MAX_BASELINES * sizeof<i32>(), 4));
const scratch = Mat3.reserve();

export function pin(baselines: i32): void {
  pinnedBaselines = baselines;
}

/** The most that `improve` can cost, with what its outer products and the bias map charge. */
export function stepCost(sky: Sky): i32 {
  const columns = separateClocks ? COLUMNS : CLOCKS;
  const products = (MAX_BASELINES + 1) * columns * (columns + 2);
  const map = hasBiasMap ? biasMap.MAP_COST : 0;
  return STEP_COST + products + sky.count * (satelliteCost() + products + map);
}

function satelliteCost(): i32 {
  return SATELLITE_COST + (separateClocks ? CLOCKS_COST : 0) + (noiseIsFlat ? 0 : NOISE_TABLE_COST);
}

/** One Gauss-Newton step, on the given baselines and sightings. False if they do not suffice. */
export function improve(q_BI: Quaternion, sky: Sky, baselines: i32, sightings: i32): bool {
  const dcm_BI = scratch;
  const los_B = Vec3.reserve();
  work.spend(STEP_COST);
  q_BI.toDcm(dcm_BI);
  moments.clear(COLUMNS);
  clockOffset_m.clear();
  clockPhases.clear(MAX_BASELINES);
  freedom = unseenAxis_B.isZero() ? -3 : -2;
  lowest = 1;
  for (let i = 0; i < sky.count; i++) {
    const sighting = sky.at(i);
    const usable = baselines & sighting.baselines;
    if (usable == 0 || !hasBit(sightings, i)) continue;
    dcm_BI.apply(los_B, sighting.los_I);
    lowest = min(lowest, -los_B.z);
    addSatellite(sighting, usable, los_B);
  }
  eliminateClocks();
  return solve(q_BI);
}

/** With equal correlation ρ among k phases, the weight matrix is a multiple of I − c 1 1ᵀ. */
function addSatellite(sighting: Sighting, baselines: i32, los_B: Vec3): void {
  const bias_m = Vec3.reserve();
  const columns = separateClocks ? COLUMNS : CLOCKS;
  work.spend(satelliteCost());
  biasMap.evaluate(bias_m, los_B);
  const rho = parameters.baseline_correlation;
  const weight = 1 / (totalVariance_m2(los_B) * (1 - rho));
  rowSum.clear(COLUMNS);
  for (let i = 0; i < MAX_BASELINES; i++) {
    if (!hasBit(baselines, i)) continue;
    const baseline_B = parameters.baselines_B_m.row(i);
    const predicted_m = baseline_B.dot(los_B);
    const guide_m = hasBit(pinnedBaselines, i) ? pinned_I.row(i).dot(sighting.los_I) : predicted_m;
    row.clear(COLUMNS);
    changetype<Vec3>(row).setCross(baseline_B, los_B);
    row[RESIDUAL] = guide_m - predicted_m + unwrap(i, sighting.phase_m[i] - bias_m[i] - guide_m);
    row[CLOCKS + i] = 1;
    moments.addOuter(row, weight, columns);
    for (let j = 0; j < columns; j++) rowSum[j] += row[j];
  }
  const phases = popcnt(baselines);
  moments.addOuter(rowSum, (-weight * rho) / (1 + (phases - 1) * rho), columns);
  freedom += phases;
}

function unwrap(baseline: i32, excess_m: f64): f64 {
  if (!separateClocks) return wrapToWavelength(excess_m);
  const offset_m = clockOffset_m[baseline];
  const deviation_m = wrapToWavelength(excess_m - offset_m);
  clockPhases[baseline] += 1;
  clockOffset_m[baseline] = offset_m + deviation_m / clockPhases[baseline];
  return offset_m + deviation_m;
}

function eliminateClocks(): void {
  for (let k = COLUMNS - 1; k >= CLOCKS; k--) {
    if (clockPhases[k - CLOCKS] == 0) continue;
    moments.addOuter(moments.row(k), -1 / moments.at(k, k), k);
    freedom--;
  }
}

function solve(q_BI: Quaternion): bool {
  const normal = scratch;
  const gradient = changetype<Vec3>(moments.row(RESIDUAL));
  const correction = changetype<Vec3>(row);
  for (let i = 0; i < 3; i++) for (let j = 0; j < 3; j++) normal.put(i, j, moments.at(i, j));
  // Any weight will do for the axis that no phase depends on. It only makes the matrix invertible.
  const unseenWeight = normal.trace();
  if (!unseenAxis_B.isZero()) normal.addOuter(unseenAxis_B, unseenWeight);
  if (!covariance.setPositiveInverse(normal)) return false;
  covariance.apply(correction, gradient);
  chiSquare = moments.at(RESIDUAL, RESIDUAL) - correction.dot(gradient);
  step_rad2 = correction.dot(correction);
  sigma_rad = sqrt(covariance.trace() - unseenAxis_B.dot(unseenAxis_B) / unseenWeight);
  q_BI.turn(correction);
  return true;
}
