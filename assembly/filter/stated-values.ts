// How far to believe the stated line biases, lengths and gyro biases.
//
// The filter takes all three to be unknown, so a wrong statement cannot mislead it. For each group this
// file weighs three hypotheses: the values are as stated, or nearly so, or anything at all. Each is a
// prior that can be applied after the fact, as one more measurement of that group, and its likelihood
// follows from the filter's estimate (the Savage-Dickey ratio). The published attitude is the mean of
// the three, and its covariance includes their spread. None of this is fed back into the filter.
// The gyros' nine scale errors are a fourth group, which is either as stated or anything at all.
import {
  baselineLength_m,
  commissioning,
  isLone,
  longestBaseline_m,
  parameters,
  separateClocks,
} from "../config/parameters";
import { MAX_BASELINES } from "../generated/constants";
import * as archive from "../link/archive";
import { F64_BYTES, Floats } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { dot9 } from "../math/nine";
import { square } from "../math/scalar";
import { EPOCH_SCRATCH, SCRATCH, SCRATCH_BYTES } from "../math/scratch";
import { Symmetric } from "../math/symmetric";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { worstVariance_m2 } from "../sensors/phase-noise";
import * as covariance from "./covariance";
import { P } from "./covariance";
import { gyroBias_rad_s, seenVariance, slowValue_m } from "./estimate";
import * as gyroScale from "./gyro-scale";
import { ATTITUDE, FAST_STATES, GYRO_BIAS, GYRO_SCALE, LENGTH, LINE_BIAS, RATE } from "./states";
import { UNKNOWN_GYRO_BIAS_RAD_S, UNKNOWN_LENGTH_M, UNKNOWN_LINE_BIAS_M } from "./unknowns";

/** Prior odds against "anything at all"; and the sigma of "nearly", in stated sigmas. */
const STATED_ODDS: f64 = 4;
const NEARLY_ODDS: f64 = 1;
const NEARLY_SIGMAS: f64 = 6;
/**
 * The odds against "anything at all" are capped, because an error that is missed at long odds is missed
 * with a narrow sigma. The cap falls with what is at stake: it is even when the filter's own sigma is
 * this many times the phase noise over the longest baseline, as it is in the first minute.
 */
const EVEN_SIGMAS: f64 = 1.7;
const MAX_ODDS: f64 = 10;
/** An array whose lengths are off is taken to be skewed on its mount by as much, up to this. */
const MAX_MOUNT_ERROR_M: f64 = 0.005;
/** In variance, and more than one because three lengths are a small sample of the errors. */
const MOUNT_SHARE: f64 = 1.5;
/** Of a scale that is as stated. */
const STATED_SCALE_SIGMA: f64 = 0.001;
export const WEIGH_COST: i32 = 2750;
const LEAST_ODDS: f64 = 1e-6;
const SCALE_COST: i32 = 4400;

/** The fast states, then these two groups. */
const LINE_BIASES: i32 = FAST_STATES;
const LENGTHS: i32 = LINE_BIASES + MAX_BASELINES;
const JOINT_STATES: i32 = LENGTHS + MAX_BASELINES;
const SCALES: i32 = 9;
const JOINT_BYTES: usize = ((JOINT_STATES * (JOINT_STATES + 1)) / 2) * F64_BYTES;

const joint = changetype<Symmetric>(SCRATCH);
/** Behind it: the root of the scale errors' covariance, and their estimate whitened by that. */
const root = changetype<Symmetric>(SCRATCH + JOINT_BYTES);
const scalePull = root.row(SCALES);
if (JOINT_BYTES + ((SCALES * (SCALES + 3)) / 2) * F64_BYTES > SCRATCH_BYTES)
  ERROR("Too little scratch memory");
/** Likewise whitened, each joint state's covariance with them. It would overwrite an epoch's sky. */
const scaleCross = changetype<Floats>(EPOCH_SCRATCH);

/** Probability that each group is as stated. */
export let gyroBiasesAsStated: f64 = 0;
export let lineBiasesAsStated: f64 = 0;
export let lengthsAsStated: f64 = 0;

/** What the weighing adds to those states, and takes from the attitude's covariance. */
const shift = changetype<Floats>(memory.data(JOINT_STATES * F64_BYTES, 8));
const reduction = Mat3.reserve();

let maxOdds: f64 = 1;

export function forget(): void {
  shift.clear(JOINT_STATES);
  reduction.clear();
  gyroBiasesAsStated = lineBiasesAsStated = lengthsAsStated = 0;
}

export function lineBias_m(baseline: i32): f64 {
  return separateClocks ? 0 : slowValue_m(LINE_BIAS + baseline) + shift[LINE_BIASES + baseline];
}

export function lengthError_m(baseline: i32): f64 {
  return slowValue_m(LENGTH + baseline) + shift[LENGTHS + baseline];
}

/** Whether `weigh` may run in the tick that has an epoch's sky. */
export function sparesSky(): bool {
  return !gyroScale.isAwake();
}

/** Without that much, `weigh` takes the scale errors as unknown. */
export function cost(): i32 {
  return !commissioning ? 0 : gyroScale.isAwake() ? WEIGH_COST + SCALE_COST : WEIGH_COST;
}

/** After each `covariance.settle` and the updates that follow it. */
export function weigh(): void {
  forget();
  if (!commissioning) return;
  work.spend(WEIGH_COST);
  for (let i = 0; i < JOINT_STATES; i++)
    for (let j = 0; j <= i; j++) joint.row(i).set(j, P.at(stateOf(i), stateOf(j)));

  const even_rad2 = square(EVEN_SIGMAS / longestBaseline_m) * worstVariance_m2();
  maxOdds = even_rad2 / max(seenVariance(), even_rad2 / MAX_ODDS);
  if (gyroScale.isAwake() && work.covers(SCALE_COST)) applyScale();
  const estimate = Vec3.reserve();
  for (let i = 0; i < 3; i++) estimate[i] = slowValue_m(LENGTH + i);
  lengthsAsStated = apply(LENGTHS, estimate, parameters.length_sigma_m, 0, UNKNOWN_LENGTH_M);
  if (!separateClocks) {
    for (let i = 0; i < 3; i++) estimate[i] = slowValue_m(LINE_BIAS + i);
    const sigma_m = parameters.line_bias_sigma_m;
    const rho = parameters.baseline_correlation;
    lineBiasesAsStated = apply(LINE_BIASES, estimate, sigma_m, rho, UNKNOWN_LINE_BIAS_M);
  }
  for (let i = 0; i < 3; i++) estimate[i] = gyroBias_rad_s[i] + gyroScale.error_rad_s(i);
  const bias_rad_s = sqrt(
    square(parameters.gyro_bias_rad_s) + square(parameters.gyro_turn_on_rad_s),
  );
  gyroBiasesAsStated = apply(GYRO_BIAS, estimate, bias_rad_s, 0, UNKNOWN_GYRO_BIAS_RAD_S);

  for (let i = 0; i < 3; i++)
    for (let j = 0; j < 3; j++)
      reduction.put(i, j, P.at(ATTITUDE + i, ATTITUDE + j) - joint.at(i, j));
  if (!isLone) allowForMount();
}

function stateOf(index: i32): i32 {
  return index < LENGTHS ? index : LENGTH + index - LENGTHS;
}

/**
 * Weighs the group that begins at `first`, and applies the mixture to the states before it. The
 * filter began with a sigma of `unknown` for it. Returns the probability that it is as stated.
 */
function apply(first: i32, estimate: Vec3, sigma: f64, correlation: f64, unknown: f64): f64 {
  const spread = Mat3.reserve();
  const inverse = Mat3.reserve();
  const information = Mat3.reserve();
  const pull = Vec3.reserve();
  const meanPull = Vec3.reserve();
  for (let i = 0; i < 3; i++) estimate[i] += shift[first + i];
  information.clear();
  meanPull.clear();
  let totalOdds: f64 = 0;
  let odds: f64 = 0;
  for (let stated = 0; stated <= 1; stated++) {
    const variance = square(stated ? sigma : NEARLY_SIGMAS * sigma);
    for (let i = 0; i < 3; i++)
      for (let j = 0; j < 3; j++)
        spread.put(i, j, joint.at(first + i, first + j) + variance * (i == j ? 1 : correlation));
    const determinant = inverse.setInverseTranspose(spread);
    if (!(determinant > 0)) return 0;
    inverse.apply(pull, estimate);
    const before = square(unknown) + variance;
    const ratio = before * sqrt(before / determinant) * (1 + Math.expm1(-0.5 * pull.dot(estimate)));
    odds = (stated ? STATED_ODDS : NEARLY_ODDS) * ratio;
    totalOdds += odds;
    meanPull.addScaled(pull, odds);
    inverse.addOuter(pull, -1);
    for (let i = 0; i < 3; i++) information.row(i).addScaled(inverse.row(i), odds);
  }
  const perOdds = 1 / (totalOdds + max(totalOdds / maxOdds, 1));
  meanPull.setScaled(meanPull, perOdds);
  for (let i = 0; i < 3; i++) information.row(i).setScaled(information.row(i), perOdds);
  information.addOuter(meanPull, 1);
  condition(first, meanPull, information);
  return odds / (totalOdds + 1);
}

/** The same for the scale errors, whose covariance with the other states is read from the filter's. */
function applyScale(): void {
  work.spend(SCALE_COST);
  for (let i = 0; i < SCALES; i++) {
    root.row(i).copy(P.row(GYRO_SCALE + i).from(GYRO_SCALE), i + 1);
    root.add(i, i, square(STATED_SCALE_SIGMA));
  }
  if (!root.factor(SCALES)) return;
  const before = sqrt(square(gyroScale.PRIOR_SIGMA) + square(STATED_SCALE_SIGMA));
  let ratio: f64 = 1;
  for (let i = 0; i < SCALES; i++) ratio *= before * root.at(i, i);
  scalePull.copy(changetype<Floats>(gyroScale.S), SCALES);
  root.whiten(scalePull, SCALES);
  const likelihood = 1 + Math.expm1(-0.5 * dot9(scalePull, scalePull));
  const odds = min(STATED_ODDS * likelihood * ratio, maxOdds);
  if (!(odds > LEAST_ODDS)) return;
  const share = odds / (odds + 1);
  for (let i = 0; i < JOINT_STATES; i++) {
    const cross = scaleCross.from(i * SCALES);
    for (let k = 0; k < SCALES; k++) cross[k] = P.row(GYRO_SCALE + k)[stateOf(i)];
    root.whiten(cross, SCALES);
    shift[i] = -share * dot9(cross, scalePull);
    const spread = shift[i] / odds;
    // Nothing reads the rate's covariance with itself or the attitude.
    for (let j = 0; j <= i && !(i >= RATE && i < GYRO_BIAS); j++)
      joint.add(i, j, spread * shift[j] - share * dot9(cross, scaleCross.from(j * SCALES)));
  }
}

/** With C the states' covariance with the group: shift −= C pull, and covariance −= C information Cᵀ. */
function condition(first: i32, pull: Vec3, information: Mat3): void {
  const cross = Vec3.reserve();
  // After the gyro biases, which come last, only the attitude's covariance is wanted.
  const rows = first == GYRO_BIAS ? 3 : first;
  for (let i = 0; i < first + 3; i++) {
    cross.set(joint.at(first, i), joint.at(first + 1, i), joint.at(first + 2, i));
    shift[i] -= cross.dot(pull);
    if (i >= rows) continue;
    information.apply(cross, cross);
    for (let j = 0; j <= i; j++) {
      const y = cross.y * joint.row(first + 1)[j];
      joint.add(i, j, -(cross.x * joint.row(first)[j] + y + cross.z * joint.row(first + 2)[j]));
    }
  }
}

/** No phase can show a turn of the whole array, but errors of position that stretch it turn it too. */
function allowForMount(): void {
  const stiffness = Mat3.reserve();
  const compliance = Mat3.reserve();
  let sum_m2: f64 = 0;
  let count = 0;
  stiffness.clear();
  for (let i = 0; i < MAX_BASELINES; i++) {
    if (baselineLength_m[i] == 0) continue;
    stiffness.addDiagonal(square(baselineLength_m[i]));
    stiffness.addOuter(parameters.baselines_B_m.row(i), -1);
    sum_m2 += square(slowValue_m(LENGTH + i)) + P.at(LENGTH + i, LENGTH + i);
    count++;
  }
  const excess_m2 =
    (1 - lengthsAsStated) * min((MOUNT_SHARE * sum_m2) / count, square(MAX_MOUNT_ERROR_M));
  compliance.setInverseTranspose(stiffness);
  for (let i = 0; i < 3; i++) reduction.row(i).addScaled(compliance.row(i), -excess_m2);
}

/** The attitude error that the weighing implies now, and the covariance of what is left. */
export function attitude(error_rad: Vec3, covariance_rad2: Mat3): void {
  const carried = Vec3.reserve();
  for (let i = 0; i < 3; i++) {
    error_rad[i] = covariance.carry(ATTITUDE + i, shift);
    reduction.apply(carried, covariance.turnSinceSettling(i));
    for (let j = 0; j <= i; j++) {
      const value = P.at(ATTITUDE + i, ATTITUDE + j) - carried.dot(covariance.turnSinceSettling(j));
      covariance_rad2.put(i, j, value);
      covariance_rad2.put(j, i, value);
    }
  }
  // Only the turn carries the reduction forward, so a long coast could outgrow it the wrong way.
  if (covariance_rad2.isPositive()) return;
  for (let i = 0; i < 3; i++)
    for (let j = 0; j < 3; j++) covariance_rad2.put(i, j, P.at(ATTITUDE + i, ATTITUDE + j));
}

export function transfer(): void {
  archive.reals(shift, JOINT_STATES);
  for (let i = 0; i < 3; i++) archive.vector(reduction.row(i));
  gyroBiasesAsStated = archive.real(gyroBiasesAsStated);
  lineBiasesAsStated = archive.real(lineBiasesAsStated);
  lengthsAsStated = archive.real(lengthsAsStated);
}
