// Starting the filter, and giving it an attitude from the resolver.
//
// Before its first fix the filter runs with an arbitrary attitude. It still learns the rate, and
// that attitude still turns with the body, so a fix for an earlier epoch can be applied to it late.
import { parameters } from "../config/parameters";
import * as archive from "../link/archive";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as covariance from "./covariance";
import { P } from "./covariance";
import * as doubt from "./doubt";
import * as estimate from "./estimate";
import { q_BI } from "./estimate";
import * as slowStates from "./slow-states";
import { ATTITUDE, FAST_STATES, GYRO_BIAS, RATE } from "./states";

/** χ² with three degrees of freedom passes this once in 60,000 times. */
const AGREEMENT_GATE: f64 = 25;

export let aligned: bool = false;

/** The filter as at power-on. */
export function start(now_us: i64): void {
  aligned = false;
  q_BI.setIdentity();
  estimate.omega_BI_B.clear();
  estimate.gyroBias_rad_s.clear();
  estimate.gyroBiasMean_rad_s.clear();
  covariance.clear();
  covariance.clearCorrection();
  const biasVariance = square(parameters.gyro_bias_rad_s) + square(parameters.gyro_turn_on_rad_s);
  for (let i = 0; i < 3; i++) {
    P.put(RATE + i, RATE + i, square(parameters.initial_rate_rad_s));
    P.put(GYRO_BIAS + i, GYRO_BIAS + i, biasVariance);
  }
  slowStates.restartAll(now_us);
}

/** Gives up the attitude, and keeps the rate and the gyro biases. */
export function drop(): void {
  aligned = false;
  restartAttitude(0);
}

/** An arbitrary attitude has no error, so it must not gather covariance. */
export function restartAttitude(variance: f64): void {
  for (let i = 0; i < 3; i++) covariance.restart(ATTITUDE + i, variance);
}

/** Replaces the attitude with q_BI ⊗ offset, which was good to `sigma_rad` on each axis `age_s` ago. */
export function align(offset: Quaternion, sigma_rad: f64, age_s: f64, now_us: i64): void {
  q_BI.setProduct(q_BI, offset);
  q_BI.normalize();
  restartAttitude(square(sigma_rad));
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j < FAST_STATES; j++) {
      if (j >= RATE) P.put(ATTITUDE + i, j, age_s * P.at(RATE + i, j));
      else if (j <= i) P.add(ATTITUDE + i, j, age_s * age_s * P.at(RATE + i, RATE + j));
    }
  }
  slowStates.restartAll(now_us);
  aligned = true;
}

/** Two fixes show how fast the old attitude drifted: a measurement of the rate's error. */
export function fuseDrift(drift_B_rad_s: Vec3, sigma_rad_s: f64): void {
  for (let gyro = 0; gyro < 3; gyro++) {
    const drift = parameters.gyro_axes_B.row(gyro).dot(drift_B_rad_s);
    const expected = square(sigma_rad_s) + P.at(RATE + gyro, RATE + gyro);
    if (drift * drift > AGREEMENT_GATE * expected) doubt.hiddenDrift(gyro, drift, 0);
  }
  for (let i = 0; i < 3; i++) estimate.fuseState(RATE + i, drift_B_rad_s[i], square(sigma_rad_s));
  estimate.applyCorrection(FAST_STATES);
}

/** The attitude error, in body axes, that an offset implies. */
export function errorOf(error_rad: Vec3, offset: Quaternion): void {
  const dcm_BI = Mat3.reserve();
  q_BI.toDcm(dcm_BI);
  offset.toRotation(error_rad);
  dcm_BI.apply(error_rad, error_rad);
}

export function agrees(error_rad: Vec3, sigma_rad: f64, age_s: f64): bool {
  const expected = Mat3.reserve();
  const weight = Mat3.reserve();
  estimate.attitudeCovariance(expected, age_s);
  expected.addDiagonal(square(sigma_rad));
  return weight.setPositiveInverse(expected) && weight.quadratic(error_rad) <= AGREEMENT_GATE;
}

/** Fuses a fix that agrees with the estimate, as a measurement of the attitude `age_s` ago. */
export function fuseAttitude(error_rad: Vec3, sigma_rad: f64, age_s: f64): void {
  for (let i = 0; i < 3; i++)
    estimate.fuseState(ATTITUDE + i, error_rad[i], square(sigma_rad), age_s);
  estimate.applyCorrection(FAST_STATES);
}

export function transfer(): void {
  aligned = archive.flag(aligned);
}
