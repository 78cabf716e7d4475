// Fuses a fix: what the resolver's epoch says of the attitude, the lengths and the line biases together.
// Where the line biases are unknown a tilt looks much like them, and the next epoch's integers can
// only be predicted because the filter knows that.
import * as pointSolution from "../ambiguity/point-solution";
import { ATTITUDE as TURN, COLUMNS, LENGTHS, moments, RESIDUAL } from "../ambiguity/point-solution";
import * as refit from "../ambiguity/refit";
import * as resolver from "../ambiguity/resolver";
import { length_m } from "../ambiguity/variants";
import { baselineLength_m, separateClocks } from "../config/parameters";
import { MAX_BASELINES } from "../generated/constants";
import { Floats } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { square } from "../math/scalar";
import { SCRATCH } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import { wrapToWavelength } from "../sensors/signals";
import * as covariance from "./covariance";
import { h, P } from "./covariance";
import { applyCorrection, q_BI, slowValue_m } from "./estimate";
import { ATTITUDE, LENGTH, LINE_BIAS, RATE } from "./states";

/** The next epochs bring the same correlated noise again, so a fix counts for a third of itself. */
export const REPEATED_NOISE: f64 = 3;
const GATE: f64 = 16;
/** Of multiplying by an average row, for each state. */
const ROW_COST: i32 = 20;
const OFFSETS: i32 = LENGTHS + MAX_BASELINES;

/** For each unknown of the point solution: the value that it was linearised about, less the estimate. */
const apart = changetype<Floats>(SCRATCH);

let hadFreeLengths = false;

/** Turns the resolver's epoch into measurements. They keep until it searches again. */
export function prepare(): void {
  hadFreeLengths = refit.variant.freeLengths;
  refit.variant.freeOffsets = refit.variant.freeLengths = true;
  pointSolution.triangulate(refit.q_BI, resolver.sky, refit.variant);
}

/** The most that `fuse` can cost. */
export function cost(): i32 {
  return (COLUMNS - TURN) * (covariance.updateCost(covariance.size) + ROW_COST * covariance.size);
}

/** `error_rad` is the fix less the estimate. Only after `prepare` and `covariance.settle`. */
export function fuse(error_rad: Vec3, age_s: f64): void {
  for (let i = 0; i < MAX_BASELINES; i++) {
    const lengthError_m = length_m[i] * pointSolution.stretch[i] - baselineLength_m[i];
    apart[LENGTHS + i] = lengthError_m - slowValue_m(LENGTH + i);
    const measured = moments.at(LENGTHS + i, LENGTHS + i) > 0;
    if (hadFreeLengths && measured) P.add(LENGTH + i, LENGTH + i, square(baselineLength_m[i]));
    // Whole wavelengths of a line bias belong to the integers.
    const offset_m = pointSolution.offset_m[i];
    const miss_m = wrapToWavelength(resolver.lineBias_m[i] + offset_m - slowValue_m(LINE_BIAS + i));
    apart[OFFSETS + i] = miss_m - offset_m;
  }
  const columns = separateClocks ? OFFSETS : COLUMNS;
  for (let k = TURN; k < columns; k++) if (moments.at(k, k) > 0) fuseRow(k, error_rad, age_s);
  applyCorrection(covariance.size);
}

function stateOf(column: i32): i32 {
  return column < OFFSETS ? LENGTH + column - LENGTHS : LINE_BIAS + column - OFFSETS;
}

function fuseRow(k: i32, error_rad: Vec3, age_s: f64): void {
  const size = covariance.size;
  const equation = moments.row(k);
  const perWeight = 1 / equation[k];
  const axis = Vec3.reserve();
  for (let i = 0; i < 3; i++) axis[i] = TURN + i <= k ? equation[TURN + i] * perWeight : 0;
  turnToNow(axis);
  let residual = equation[RESIDUAL] * perWeight + axis.dot(error_rad);
  h.clear();
  for (let i = 0; i < 3; i++) h.add(ATTITUDE + i, axis[i]);
  for (let i = 0; i < 3; i++) h.add(RATE + i, -age_s * axis[i]);
  for (let j = LENGTHS; j <= k; j++) {
    h.add(stateOf(j), equation[j] * perWeight);
    residual += equation[j] * perWeight * apart[j];
  }
  const innovation = residual - h.dot(covariance.correction);
  const noise = REPEATED_NOISE * perWeight;
  let variance = covariance.project(size) + noise;
  // The fix is proven, so a length or line bias that contradicts it has changed, or was learnt wrongly.
  if (k >= LENGTHS && square(innovation) > GATE * variance) {
    P.add(stateOf(k), stateOf(k), GATE * square(innovation));
    variance = covariance.project(size) + noise;
  }
  covariance.update(size, innovation, variance);
}

/** From the body's axes at the epoch to its axes now. */
function turnToNow(axis: Vec3): void {
  const dcm_BI = Mat3.reserve();
  refit.q_BI.toDcm(dcm_BI);
  dcm_BI.applyTransposed(axis, axis);
  q_BI.toDcm(dcm_BI);
  dcm_BI.apply(axis, axis);
}
