// The least-squares attitude from one epoch's phases, with any offsets and lengths that are unknown.
import { isLone, looksUp, parameters, sinElevation, unseenAxis_B } from "../config/parameters";
import { MAX_BASELINES } from "../generated/constants";
import { F64_BYTES, Floats, Ints, Table } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { hasBit, square } from "../math/scalar";
import { Symmetric } from "../math/symmetric";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { MAX_GROUPS } from "../navigation/groups";
import { Sighting, Sky } from "../navigation/sky";
import * as biasMap from "../sensors/bias-map";
import { BORESIGHT_COST, cost as noiseCost, totalVariance_m2 } from "../sensors/phase-noise";
import { WAVELENGTH_M, wrapToWavelength } from "../sensors/signals";
import * as chance from "./chance";
import { baselines_B_m, length_m, Variant } from "./variants";

const STEP_COST: i32 = 300;
const TURN_COST: i32 = 16;
const SATELLITE_COST: i32 = 135;
const UNKNOWNS_COST: i32 = 30;
/** No antenna is quieter, so a closer fit is luck and counts for no more. */
const QUIETEST_M: f64 = 0.001;
const NEAR_LENGTH_M: f64 = 0.01;
/** A pivot this far below the attitude's weight is rounding error. */
const NEGLIGIBLE: f64 = 1e-9;

/** A row is the residual, then its sensitivity to the attitude, any lengths and any offsets. */
export const RESIDUAL: i32 = 0;
export const ATTITUDE: i32 = 1;
export const LENGTHS: i32 = 4;
export const COLUMNS: i32 = LENGTHS + 2 * MAX_BASELINES;

/** Of the last step: the misfit after it, its degrees of freedom, and its length squared. */
export let chiSquare: f64 = 0;
export let freedom: i32 = 0;
export let step_rad2: f64 = 0;
/** Of the attitude; and its 1σ over all the axes that the array can see. */
export const covariance = Mat3.reserve();
export let sigma_rad: f64 = 0;
/** The mean variance that the phases were expected to have. */
export let noise_m2: f64 = 0;
/** Each group's offset on each baseline. Those of group 0 are zero unless they are free. */
export const offsets_m = changetype<Table<Vec3>>(memory.data(MAX_GROUPS * offsetof<Vec3>(), 8));
export const offset_m = changetype<Vec3>(offsets_m);
/** Each baseline's length over the expected one. A step starts from it, and moves it if it is free. */
export const stretch = Vec3.reserve();
/** Satellites that lie below `parameters.horizon_rad`. */
export let behind: i32 = 0;
/** How far a lone baseline slopes from where a level array would have it, for small angles. */
export let tilt_rad: f64 = 0;

/** Rows: baselines in I whose integers are settled. The others round to the attitude's prediction. */
export const pinned_I = Mat3.reserve();
let pinnedBaselines = 0;
let sinHorizon: f64 = -1;

/** The weighted sum of each row times itself: misfit, gradient and normal matrix in one. */
export const moments = changetype<Symmetric>(
  memory.data(((COLUMNS * (COLUMNS + 1)) / 2) * F64_BYTES),
);
const row = changetype<Floats>(memory.data(COLUMNS * F64_BYTES));
const rowSum = changetype<Floats>(memory.data(COLUMNS * F64_BYTES));
const offsetPhases = changetype<Ints>(memory.data(MAX_BASELINES * sizeof<i32>(), 4));
const scratch = Mat3.reserve();
let offsetsAt = 0;
let columns = 0;

export function pin(baselines: i32): void {
  pinnedBaselines = baselines;
}

export function setHorizon(elevation_rad: f64): void {
  sinHorizon = Math.sin(elevation_rad);
}

/** −ln of the chance that random phases fit as well as they did in the last step. */
export function evidence(): f64 {
  return chance.evidence(max(chiSquare, 0) + (freedom * square(QUIETEST_M)) / noise_m2, freedom);
}

/** Mean square of its residuals. */
export function residual_m2(): f64 {
  return (max(chiSquare, 0) * noise_m2) / max(freedom, 1);
}

/** The most that `improve` or `triangulate` can cost. */
export function stepCost(sky: Sky, variant: Variant): i32 {
  const size = columnsOf(variant, sky.lastGroup);
  return solvingCost(sky, size) + sky.count * satelliteCost(sky, size);
}

/** The part of that which is not the satellites' rows, with so many columns. */
export function solvingCost(sky: Sky, size: i32): i32 {
  const eliminated = size - LENGTHS + MAX_BASELINES * sky.lastGroup;
  const turning = TURN_COST + (looksUp ? 0 : BORESIGHT_COST);
  return STEP_COST + eliminated * size * size + turning * sky.count;
}

/** One satellite's rows, likewise. */
export function satelliteCost(sky: Sky, size: i32): i32 {
  return rowsCost(size, sky.heardBaselines()) + biasMap.cost();
}

function columnsOf(variant: Variant, group: i32): i32 {
  const hasOffsets = variant.freeOffsets || group > 0;
  return LENGTHS + MAX_BASELINES * (<i32>variant.freeLengths + <i32>hasOffsets);
}

function rowsCost(size: i32, baselines: i32): i32 {
  const products = (popcnt(baselines) + 1) * size * (size + 2);
  return (
    SATELLITE_COST + (UNKNOWNS_COST * (size - LENGTHS)) / MAX_BASELINES + noiseCost() + products
  );
}

/** One Gauss-Newton step, on those of the variant's baselines that are given. False if they do not suffice. */
export function improve(q_BI: Quaternion, sky: Sky, variant: Variant, baselines: i32 = -1): bool {
  work.spend(solvingCost(sky, columnsOf(variant, sky.lastGroup)));
  accumulate(q_BI, sky, variant, baselines & variant.baselines);
  eliminate(LENGTHS);
  if (!solveAttitude(q_BI)) return false;
  solveTheRest();
  return true;
}

/**
 * Leaves what the epoch says as independent measurements, about the given attitude and `stretch`. Row
 * k of `moments`, over its diagonal, is one in the unknowns up to k, and that diagonal is its weight.
 */
export function triangulate(q_BI: Quaternion, sky: Sky, variant: Variant): void {
  work.spend(solvingCost(sky, columnsOf(variant, sky.lastGroup)));
  accumulate(q_BI, sky, variant, variant.baselines);
  eliminate(ATTITUDE);
}

function accumulate(q_BI: Quaternion, sky: Sky, variant: Variant, baselines: i32): void {
  const dcm_BI = scratch;
  const los_B = Vec3.reserve();
  q_BI.toDcm(dcm_BI);
  dcm_BI.apply(los_B, sky.down_I);
  tilt_rad = unseenAxis_B.dot(los_B) - unseenAxis_B.z;
  offsetsAt = variant.freeLengths ? LENGTHS + MAX_BASELINES : LENGTHS;
  moments.clear(COLUMNS);
  chance.clear();
  freedom = isLone ? -2 : -3;
  behind = 0;
  noise_m2 = 0;
  let satellites = 0;
  // The groups take turns with the offsets' columns. Group 0 comes last, and keeps them.
  for (let group = sky.lastGroup; group >= 0; group--) {
    columns = columnsOf(variant, group);
    offset_m.clear();
    offsetPhases.clear(MAX_BASELINES);
    for (let i = 0; i < sky.count; i++) {
      const sighting = sky.at(i);
      const usable = baselines & sighting.baselines;
      if (usable == 0 || <i32>sighting.group != group || !hasBit(variant.sightings, i)) continue;
      dcm_BI.apply(los_B, sighting.los_I);
      if (sinElevation(los_B) < sinHorizon) behind++;
      addSatellite(sighting, usable, los_B);
      satellites++;
    }
    if (group > 0) closeGroup(group);
  }
  noise_m2 /= max(satellites, 1);
}

/** Takes a group's offsets out of the problem. Their values are the means that `unwrap` has found. */
function closeGroup(group: i32): void {
  offsets_m.at(group).copy(offset_m);
  for (let k = columns - 1; k >= offsetsAt; k--) {
    const weight = moments.at(k, k);
    if (offsetPhases[k - offsetsAt] > 0) {
      moments.addOuter(moments.row(k), -1 / weight, k);
      chance.extendSurface(square(WAVELENGTH_M) * weight);
      freedom--;
    }
    moments.row(k).clear(k + 1);
  }
}

/** With equal correlation ρ among k phases, the weight matrix is a multiple of I − c 1 1ᵀ. */
function addSatellite(sighting: Sighting, baselines: i32, los_B: Vec3): void {
  const bias_m = Vec3.reserve();
  const baseline_B = Vec3.reserve();
  work.spend(rowsCost(columns, baselines));
  biasMap.evaluate(bias_m, los_B);
  const rho = parameters.baseline_correlation;
  const variance_m2 = totalVariance_m2(los_B);
  const weight = 1 / (variance_m2 * (1 - rho));
  noise_m2 += variance_m2;
  rowSum.clear(columns);
  for (let i = 0; i < MAX_BASELINES; i++) {
    if (!hasBit(baselines, i)) continue;
    baseline_B.setScaled(baselines_B_m.row(i), stretch[i]);
    const predicted_m = baseline_B.dot(los_B);
    const guide_m = hasBit(pinnedBaselines, i) ? pinned_I.row(i).dot(sighting.los_I) : predicted_m;
    row.clear(columns);
    row[RESIDUAL] = guide_m - predicted_m + unwrap(i, sighting.phase_m[i] - bias_m[i] - guide_m);
    changetype<Vec3>(row.from(ATTITUDE)).setCross(baseline_B, los_B);
    if (offsetsAt > LENGTHS) row[LENGTHS + i] = predicted_m / (length_m[i] * stretch[i]);
    if (offsetsAt < columns) row[offsetsAt + i] = 1;
    moments.addOuter(row, weight, columns);
    for (let j = 0; j < columns; j++) rowSum[j] += row[j];
    chance.extendCell(WAVELENGTH_M * WAVELENGTH_M * weight);
  }
  const phases = popcnt(baselines);
  const sharing = 1 + (phases - 1) * rho;
  moments.addOuter(rowSum, (-weight * rho) / sharing, columns);
  chance.extendCell((1 - rho) / sharing);
  freedom += phases;
}

/** With a free offset, each phase is rounded about the mean of its baseline's phases so far. */
function unwrap(baseline: i32, excess_m: f64): f64 {
  if (offsetsAt == columns) return wrapToWavelength(excess_m);
  const mean_m = offset_m[baseline];
  const deviation_m = wrapToWavelength(excess_m - mean_m);
  offsetPhases[baseline] += 1;
  offset_m[baseline] = mean_m + deviation_m / offsetPhases[baseline];
  return mean_m + deviation_m;
}

/** Takes the unknowns from `first` on out of the rows before them. One that no phase shows gets no weight. */
function eliminate(first: i32): void {
  let least: f64 = 0;
  for (let k = ATTITUDE; k < LENGTHS; k++) least += NEGLIGIBLE * moments.at(k, k);
  for (let k = columns - 1; k >= first; k--) {
    if (moments.at(k, k) > least) moments.addOuter(moments.row(k), -1 / moments.at(k, k), k);
    else moments.put(k, k, 0);
  }
}

/** Leaves the step in `row`, at the attitude's columns. */
function solveAttitude(q_BI: Quaternion): bool {
  const normal = scratch;
  const gradient = changetype<Vec3>(rowSum);
  const correction = changetype<Vec3>(row.from(ATTITUDE));
  for (let i = 0; i < 3; i++) {
    gradient[i] = moments.at(ATTITUDE + i, RESIDUAL);
    for (let j = 0; j < 3; j++) normal.put(i, j, moments.at(ATTITUDE + i, ATTITUDE + j));
  }
  // Any weight will do for the axis that no phase depends on. It only makes the matrix invertible.
  const unseenWeight = normal.trace();
  if (isLone) normal.addOuter(unseenAxis_B, unseenWeight);
  if (!covariance.setPositiveInverse(normal)) return false;
  // All directions make 4π, and all rotations 8π².
  const range2 = isLone ? square(4 * Math.PI) / unseenWeight : square(8 * Math.PI * Math.PI);
  chance.extendSurface(range2 * normal.determinant());
  covariance.apply(correction, gradient);
  chiSquare = moments.at(RESIDUAL, RESIDUAL) - correction.dot(gradient);
  step_rad2 = correction.dot(correction);
  sigma_rad = sqrt(covariance.trace() - (isLone ? 1 / unseenWeight : 0));
  q_BI.turn(correction);
  return true;
}

function solveTheRest(): void {
  for (let k = LENGTHS; k < columns; k++) {
    const equation = moments.row(k);
    let rest = equation[RESIDUAL];
    for (let j = ATTITUDE; j < k; j++) rest -= equation[j] * row[j];
    row[k] = 0;
    if (equation[k] == 0) continue;
    row[k] = rest / equation[k];
    freedom--;
    let range_m = WAVELENGTH_M;
    if (k >= offsetsAt) {
      offset_m[k - offsetsAt] = row[k];
    } else {
      // Chance would have had to find a length at least this near the expected one.
      const i = k - LENGTHS;
      stretch[i] += row[k] / length_m[i];
      range_m = 2 * (abs(stretch[i] - 1) * length_m[i] + NEAR_LENGTH_M);
    }
    chance.extendSurface(square(range_m) * equation[k]);
  }
}
