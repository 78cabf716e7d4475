// The estimate itself. The attitude is inertial, so the filter does not care how N turns.
// On the roof, I stands for the Earth-fixed frame throughout, and only the gyros see it turn.
import { isLone, unseenAxis_B } from "../config/parameters";
import * as archive from "../link/archive";
import { F64_BYTES, Floats } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { Vec3 } from "../math/vec3";
import { correction, h, P, project, update } from "./covariance";
import {
  ALL_STATES,
  ATTITUDE,
  EPOCH_STATES,
  FAST_STATES,
  GYRO_BIAS,
  RATE,
  SLOW_STATES,
} from "./states";

export const q_BI = Quaternion.reserve();
export const omega_BI_B = Vec3.reserve();
/** What the gyros sense beyond that. Zero in orbit, and until the attitude is known. */
export const earthRate_B = Vec3.reserve();
export const gyroBias_rad_s = Vec3.reserve();
/** The value that the bias decays towards: what was learnt of turn-on bias and of any jump. */
export const gyroBiasMean_rad_s = Vec3.reserve();
/** Line biases, correlated noise, length errors and the gyros' scale errors, in the order of their states. */
export const slow_m = changetype<Floats>(memory.data((ALL_STATES - FAST_STATES) * F64_BYTES));

export function slowValue_m(state: i32): f64 {
  return slow_m[state - FAST_STATES];
}

export function correctionOf(firstState: i32): Vec3 {
  return changetype<Vec3>(correction.from(firstState));
}

/** Fuses a measurement of three fast states along an axis. */
export function fuseAlong(firstState: i32, axis: Vec3, residual: f64, variance: f64): void {
  h.clear();
  for (let i = 0; i < 3; i++) h.add(firstState + i, axis[i]);
  const innovation = residual - h.dot(correction);
  update(FAST_STATES, innovation, project(FAST_STATES) + variance);
}

/** Moves the pending correction of the first `size` states into the estimate. */
export function applyCorrection(size: i32): void {
  q_BI.turn(correctionOf(ATTITUDE));
  // Rounding takes far longer to matter than the time between epochs.
  if (size > FAST_STATES) q_BI.normalize();
  omega_BI_B.setSum(omega_BI_B, correctionOf(RATE));
  gyroBias_rad_s.setSum(gyroBias_rad_s, correctionOf(GYRO_BIAS));
  for (let i = FAST_STATES; i < size; i++) slow_m[i - FAST_STATES] += correction[i];
  correction.clear(size == FAST_STATES ? size : EPOCH_STATES);
}

/** Covariance of the attitude error a short time ago. */
export function attitudeCovariance(covariance: Mat3, age_s: f64): void {
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j <= i; j++) {
      const across = P.at(ATTITUDE + i, RATE + j) + P.at(RATE + i, ATTITUDE + j);
      const value =
        P.at(ATTITUDE + i, ATTITUDE + j) + age_s * (age_s * P.at(RATE + i, RATE + j) - across);
      covariance.put(i, j, value);
      covariance.put(j, i, value);
    }
  }
}

/** The largest variance among three states. */
export function largestVariance(firstState: i32): f64 {
  const i = firstState;
  return max(max(0, P.row(i)[i]), max(P.row(i + 1)[i + 1], P.row(i + 2)[i + 2]));
}

/** Variance of the attitude error about the one axis that the array may be unable to see. */
export function unseenVariance(): f64 {
  if (!isLone) return 0;
  let sum: f64 = 0;
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j < 3; j++)
      sum += unseenAxis_B[i] * P.at(ATTITUDE + i, ATTITUDE + j) * unseenAxis_B[j];
  }
  return sum;
}

/** The largest variance of the attitude error; with one baseline, that of its direction. */
export function seenVariance(): f64 {
  if (!isLone) return largestVariance(ATTITUDE);
  let trace: f64 = 0;
  for (let i = ATTITUDE; i < ATTITUDE + 3; i++) trace += P.at(i, i);
  return trace - unseenVariance();
}

export function transfer(): void {
  archive.vector(earthRate_B);
  archive.quaternion(q_BI);
  archive.vector(omega_BI_B);
  archive.vector(gyroBias_rad_s);
  archive.vector(gyroBiasMean_rad_s);
  archive.reals(slow_m, SLOW_STATES);
}
