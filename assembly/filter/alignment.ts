// Starting the filter, and giving it an attitude from the resolver.
//
// Before its first fix the filter runs with an arbitrary attitude. It still learns the rate, and
// that attitude still turns with the body, so a fix for an earlier epoch can be applied to it late.
import {
  commissioning,
  hasMoved,
  onRoof,
  parameters,
  setMoved,
  standsStill,
  unseenAxis_B,
} from "../config/parameters";
import * as archive from "../link/archive";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import { EARTH_RATE_RAD_S } from "../navigation/earth";
import * as covariance from "./covariance";
import { P } from "./covariance";
import * as doubt from "./doubt";
import * as estimate from "./estimate";
import { q_BI } from "./estimate";
import * as gyroScale from "./gyro-scale";
import * as slowStates from "./slow-states";
import * as stated from "./stated-values";
import { ATTITUDE, FAST_STATES, GYRO_BIAS, RATE } from "./states";
import { UNKNOWN_GYRO_BIAS_RAD_S } from "./unknowns";

/** χ² with three degrees of freedom passes this once in 60,000 times. */
const AGREEMENT_GATE: f64 = 25;
const UNSEEN_SLACK: f64 = 1.3;
/** For an attitude whose measurement is about to be fused: far wider than any fix. */
export const UNMEASURED_SIGMA_RAD: f64 = 0.3;

export let aligned: bool = false;

const scratch = Mat3.reserve();
const change = Vec3.reserve();

/** The filter as at power-on. */
export function start(now_us: i64): void {
  gyroScale.forget();
  stated.forget();
  covariance.clear();
  slowStates.restartAll(now_us);
  startMotion(now_us);
}

/** The same, but for what has been learnt of the array and the gyros' scale. */
export function startMotion(now_us: i64): void {
  aligned = false;
  setMoved(false);
  q_BI.setIdentity();
  estimate.omega_BI_B.clear();
  estimate.earthRate_B.clear();
  estimate.gyroBias_rad_s.clear();
  estimate.gyroBiasMean_rad_s.clear();
  gyroScale.restart();
  covariance.clearCorrection();
  let biasVariance = square(parameters.gyro_bias_rad_s) + square(parameters.gyro_turn_on_rad_s);
  // Until there is an attitude, the Earth's rate passes for bias.
  if (onRoof) biasVariance += square(EARTH_RATE_RAD_S);
  if (commissioning) biasVariance += square(UNKNOWN_GYRO_BIAS_RAD_S);
  restartAttitude(0);
  for (let i = 0; i < 3; i++) {
    covariance.restart(RATE + i, standsStill ? 0 : square(parameters.initial_rate_rad_s));
    covariance.restart(GYRO_BIAS + i, biasVariance);
  }
  slowStates.restartChannels(now_us);
}

/** Gives up the attitude, and keeps the rate and the gyro biases. */
export function drop(): void {
  aligned = false;
  restartAttitude(0);
  shiftEarthRate();
}

/** Each tick, before the gyros are compared. */
export function upkeep(): void {
  if (!aligned) return;
  if (onRoof) findEarthRate();
  // One baseline is taken to stay about level, or the sigma about it would grow without end.
  const limit_rad2 = square(UNSEEN_SLACK * parameters.unseen_sigma_rad);
  if (estimate.unseenVariance() > limit_rad2)
    estimate.fuseAlong(ATTITUDE, unseenAxis_B, 0, limit_rad2);
}

function findEarthRate(): void {
  q_BI.toDcm(scratch);
  estimate.earthRate_B.set(0, 0, aligned && onRoof ? EARTH_RATE_RAD_S : 0);
  scratch.apply(estimate.earthRate_B, estimate.earthRate_B);
}

/** A new attitude does not change what the gyros read, so the bias gives up what the Earth takes. */
function shiftEarthRate(): void {
  change.copy(estimate.earthRate_B);
  findEarthRate();
  change.setDifference(change, estimate.earthRate_B);
  parameters.gyro_axes_B.apply(change, change);
  estimate.gyroBias_rad_s.setSum(estimate.gyroBias_rad_s, change);
}

/** An arbitrary attitude has no error, so it must not gather covariance. */
export function restartAttitude(variance: f64): void {
  for (let i = 0; i < 3; i++) covariance.restart(ATTITUDE + i, variance);
}

/** Replaces the attitude with q_BI ⊗ offset, and gives it that sigma on each axis that the array sees. */
export function align(offset: Quaternion, sigma_rad: f64): void {
  q_BI.setProduct(q_BI, offset);
  q_BI.normalize();
  restartAttitude(square(sigma_rad));
  const unseen_rad2 = square(parameters.unseen_sigma_rad) - square(sigma_rad);
  for (let i = 0; i < 3; i++)
    for (let j = 0; j <= i; j++)
      P.add(ATTITUDE + i, ATTITUDE + j, unseenAxis_B[i] * unseen_rad2 * unseenAxis_B[j]);
  aligned = true;
  shiftEarthRate();
}

/** Two fixes show how fast the old attitude drifted: a measurement of the rate's error. */
export function fuseDrift(drift_I_rad: Vec3, span_s: f64, sigma_rad: f64): void {
  if (standsStill) return;
  const drift_B_rad_s = Vec3.reserve();
  const sigma_rad_s = sigma_rad / span_s;
  q_BI.toDcm(scratch);
  scratch.apply(drift_B_rad_s, drift_I_rad);
  drift_B_rad_s.setScaled(drift_B_rad_s, 1 / span_s);
  for (let gyro = 0; gyro < 3; gyro++) {
    const drift = parameters.gyro_axes_B.row(gyro).dot(drift_B_rad_s);
    const expected = square(sigma_rad_s) + P.at(RATE + gyro, RATE + gyro);
    if (drift * drift > AGREEMENT_GATE * expected) doubt.hiddenDrift(gyro, drift, 0);
  }
  for (let i = 0; i < 3; i++) {
    change.setAxis(i);
    estimate.fuseAlong(RATE, change, drift_B_rad_s[i], square(sigma_rad_s));
  }
  estimate.applyCorrection(FAST_STATES);
}

/** The attitude error, in body axes, that an offset implies. */
export function errorOf(error_rad: Vec3, offset: Quaternion): void {
  const dcm_BI = scratch;
  q_BI.toDcm(dcm_BI);
  offset.toRotation(error_rad);
  dcm_BI.apply(error_rad, error_rad);
}

export function agrees(error_rad: Vec3, sigma_rad: f64, age_s: f64): bool {
  const expected = scratch;
  const weight = Mat3.reserve();
  estimate.attitudeCovariance(expected, age_s);
  expected.addDiagonal(square(sigma_rad));
  return weight.setPositiveInverse(expected) && weight.quadratic(error_rad) <= AGREEMENT_GATE;
}

export function transfer(): void {
  aligned = archive.flag(aligned);
  setMoved(archive.flag(hasMoved));
}
