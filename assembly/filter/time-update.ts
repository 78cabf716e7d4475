// Carries the fast states and their covariance from one tick to the next.
import { accelerationNoise, onRoof, parameters } from "../config/parameters";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { markovDecay, RAD_PER_DEG, square } from "../math/scalar";
import { scratchRecord } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import * as wheels from "../sensors/wheels";
import * as covariance from "./covariance";
import { P } from "./covariance";
import * as dynamics from "./dynamics";
import { gyroBias_rad_s, gyroBiasMean_rad_s, largestVariance, omega_BI_B, q_BI } from "./estimate";
import { ATTITUDE, GYRO_BIAS, RATE } from "./states";

const GUESSED_RATE_RAD_S: f64 = 1 * RAD_PER_DEG;
const KNOWN_RATE_RAD_S: f64 = 0.05 * RAD_PER_DEG;
/** White noise stands for that steady error over this time. */
const CURVATURE_LASTS_S: f64 = 40;

/** The last step's angular acceleration at its end, and the rate of change of that. */
export const alpha_B = Vec3.reserve();
export const jerk_B = Vec3.reserve();

const torque_B = Vec3.reserve();
let decayed_s: f64 = 0;
let decayTau_s: f64 = 0;
let decay: f64 = 1;

export function forgetMotion(): void {
  alpha_B.clear();
  jerk_B.clear();
  torque_B.clear();
}

/** `nadir_I` is for the middle of the step; a gradient of zero leaves gravity out. */
export function propagate(interval_s: f64, control_B: Vec3, nadir_I: Vec3, gradient_s2: f64): void {
  const dcm_BI = scratchRecord<Mat3>();
  const nadir_B = Vec3.reserve();
  const middleRate_B = Vec3.reserve();
  q_BI.toDcm(dcm_BI);
  dcm_BI.apply(nadir_B, nadir_I);
  middleRate_B.setCross(nadir_B, omega_BI_B);
  nadir_B.addScaled(middleRate_B, 0.5 * interval_s);
  dynamics.gravityGradientTorque(torque_B, nadir_B, gradient_s2);
  torque_B.setSum(torque_B, control_B);

  if (wheels.known) dynamics.react(omega_BI_B, wheels.missed_B);
  middleRate_B.copy(omega_BI_B);
  dynamics.integrate(omega_BI_B, torque_B, interval_s);
  q_BI.setProduct(dynamics.q_turn, q_BI);
  alpha_B.copy(dynamics.alphaEnd_B);
  jerk_B.setDifference(dynamics.alphaEnd_B, dynamics.alphaStart_B);
  jerk_B.setScaled(jerk_B, 1 / interval_s);

  middleRate_B.setSum(middleRate_B, omega_BI_B);
  middleRate_B.setScaled(middleRate_B, 0.5);
  // Linearised about a mere guess, the gyroscopic coupling would let noise pass for knowledge.
  if (largestVariance(RATE) > square(GUESSED_RATE_RAD_S)) middleRate_B.clear();
  dynamics.computeJacobians(middleRate_B, nadir_B, gradient_s2);
  if (wheels.known) dynamics.addWheelJacobian(interval_s);
  dynamics.computeTransition(interval_s);
  if (wheels.known) dynamics.refineTransition(interval_s);
  const biasDecay = decayOver(interval_s);
  covariance.propagate(dynamics.transition, biasDecay);
  addAccelerationNoise(accelerationNoise, interval_s);
  if (!onRoof) allowForCurvature(interval_s);

  const biasNoise = square(parameters.gyro_bias_rad_s) * (1 - biasDecay * biasDecay);
  for (let i = 0; i < 3; i++) {
    const mean = gyroBiasMean_rad_s[i];
    gyroBias_rad_s[i] = mean + (gyroBias_rad_s[i] - mean) * biasDecay;
    P.add(GYRO_BIAS + i, GYRO_BIAS + i, biasNoise);
  }
}

/** Of the gyros' biases. Nearly every step is like the last. */
function decayOver(interval_s: f64): f64 {
  if (interval_s != decayed_s || parameters.gyro_tau_s != decayTau_s) {
    decayed_s = interval_s;
    decayTau_s = parameters.gyro_tau_s;
    decay = markovDecay(decayed_s, decayTau_s);
  }
  return decay;
}

/** Euler's equation is quadratic, so a rate error δω that the gyros hide leaves δω² unmodelled. */
function allowForCurvature(interval_s: f64): void {
  const variance = min(largestVariance(RATE), largestVariance(GYRO_BIAS));
  if (variance < square(KNOWN_RATE_RAD_S)) return;
  const density = scratchRecord<Mat3>();
  density.clear();
  density.addDiagonal(CURVATURE_LASTS_S * square(min(variance, square(GUESSED_RATE_RAD_S))));
  addAccelerationNoise(density, interval_s);
}

/** White angular acceleration of the given spectral density, integrated over a step. */
export function addAccelerationNoise(density: Mat3, interval_s: f64): void {
  const across = 0.5 * interval_s * interval_s;
  const attitude = (2.0 / 3) * across * interval_s;
  for (let i = 0; i < 3; i++) {
    const attitudeRow = P.row(ATTITUDE + i);
    const rateRow = P.row(RATE + i);
    for (let j = 0; j < 3; j++) {
      const value = density.at(i, j);
      if (value == 0) continue;
      rateRow[ATTITUDE + j] += value * across;
      if (j > i) continue;
      attitudeRow[ATTITUDE + j] += value * attitude;
      rateRow[RATE + j] += value * interval_s;
    }
  }
}

/** The attitude a short time ago, by running the dynamics backward. */
export function attitudeBefore(q_then: Quaternion, age_s: f64): void {
  q_then.copy(q_BI);
  if (age_s == 0) return;
  const omega_B = Vec3.reserve();
  omega_B.copy(omega_BI_B);
  dynamics.integrate(omega_B, torque_B, -age_s);
  q_then.setProduct(dynamics.q_turn, q_BI);
}
