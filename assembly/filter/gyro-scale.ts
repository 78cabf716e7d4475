// The gyros' scale errors and misalignments: nine constants S, by which they read (I + S) times the rate.
//
// At a steady rate S only adds to the bias, so the bias states stand for the bias at a reference rate.
// When the rate has moved from there, they are moved with it by S × change, and so is their covariance.
// That keeps S among the slow states. Until the rate first changes, it is not in the covariance at all.
import { alongGyros, parameters } from "../config/parameters";
import { UNKNOWN_GYRO_SCALE } from "../generated/constants";
import * as archive from "../link/archive";
import { Mat3 } from "../math/mat3";
import { RAD_PER_DEG, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as covariance from "./covariance";
import { P } from "./covariance";
import { gyroBias_rad_s, omega_BI_B, slow_m } from "./estimate";
import { ALL_STATES, FAST_STATES, GYRO_BIAS, GYRO_SCALE, STATES } from "./states";

/** Errors of 3% are two sigmas. */
export const PRIOR_SIGMA: f64 = UNKNOWN_GYRO_SCALE;
/** S is needed once it could have moved a bias by this share of the bias's own sigma. */
const WAKING_SHARE: f64 = 0.5;
/** Between epochs the reference moves when S could have added this to a bias. */
const MAX_UNCOVERED_RAD_S: f64 = 0.003 * RAD_PER_DEG;

/** Row i: what gyro i reads too much of each gyro's rate. */
export const S = changetype<Mat3>(slow_m.from(GYRO_SCALE - FAST_STATES));

/** In the gyros' own readings, which an error of the bias does not move. */
const reference_rad_s = Vec3.reserve();
const change_rad_s = Vec3.reserve();
/** What S has added to the biases, up to the reference. */
const added_rad_s = Vec3.reserve();
/** The biases have been learnt against an attitude, and so at the reference rate. */
let anchored = false;

export function isAwake(): bool {
  return covariance.size == ALL_STATES;
}

export function forget(): void {
  covariance.resize(STATES);
  S.clear();
}

/** With the biases, when they start afresh. */
export function restart(): void {
  reference_rad_s.clear();
  change_rad_s.clear();
  added_rad_s.clear();
  anchored = false;
}

/** Each tick, after the time update. Before the first attitude, any rate is as good a reference. */
export function followRate(hasAttitude: bool): void {
  alongGyros(change_rad_s, omega_BI_B);
  change_rad_s.setSum(change_rad_s, gyroBias_rad_s);
  anchored = anchored || hasAttitude;
  if (!anchored && !isAwake()) reference_rad_s.copy(change_rad_s);
  change_rad_s.setDifference(change_rad_s, reference_rad_s);
}

/** What a gyro reads beyond the rate and its bias state. */
export function error_rad_s(gyro: i32): f64 {
  return isAwake() ? added_rad_s[gyro] + S.row(gyro).dot(change_rad_s) : 0;
}

/** The same, if the spacecraft were at rest. */
export function errorAtRest_rad_s(gyro: i32): f64 {
  return error_rad_s(gyro) - S.row(gyro).dot(sensedRate());
}

function sensedRate(): Vec3 {
  const rate_rad_s = Vec3.reserve();
  alongGyros(rate_rad_s, omega_BI_B);
  return rate_rad_s;
}

export function variance(index: i32): f64 {
  return isAwake() ? P.at(GYRO_SCALE + index, GYRO_SCALE + index) : square(PRIOR_SIGMA);
}

/** Of a gyro's bias at rest, which is its bias state less S times the rate. */
export function varianceAtRest(gyro: i32): f64 {
  const rate_rad_s = sensedRate();
  const first = GYRO_SCALE + 3 * gyro;
  const sum = P.at(GYRO_BIAS + gyro, GYRO_BIAS + gyro);
  if (!isAwake()) return sum + rate_rad_s.dot(rate_rad_s) * square(PRIOR_SIGMA);
  let added: f64 = 0;
  for (let j = 0; j < 3; j++) {
    added -= 2 * rate_rad_s[j] * covariance.carry(GYRO_BIAS + gyro, P.row(first + j));
    for (let k = 0; k < 3; k++) added += rate_rad_s[j] * P.at(first + j, first + k) * rate_rad_s[k];
  }
  return max(sum + added, 0);
}

/** Whether the reference must move before the next epoch would move it. */
export function isDue(): bool {
  if (!isAwake()) return couldMoveBias(square(MAX_UNCOVERED_RAD_S));
  for (let gyro = 0; gyro < 3; gyro++) {
    let sum: f64 = 0;
    for (let j = 0; j < 3; j++) sum += square(change_rad_s[j]) * variance(3 * gyro + j);
    if (parameters.gyro_enabled[gyro] != 0 && sum > square(MAX_UNCOVERED_RAD_S)) return true;
  }
  return false;
}

function couldMoveBias(variance: f64): bool {
  if (parameters.gyro_enabled.isZero()) return false;
  return change_rad_s.dot(change_rad_s) * square(PRIOR_SIGMA) > variance;
}

/** Makes the present rate the reference. Only after `covariance.settle`. */
export function moveReference(): void {
  if (!isAwake()) {
    const waking_rad_s = min(WAKING_SHARE * parameters.gyro_bias_rad_s, MAX_UNCOVERED_RAD_S);
    if (!couldMoveBias(square(waking_rad_s))) return;
    covariance.resize(ALL_STATES);
    for (let k = GYRO_SCALE; k < ALL_STATES; k++) covariance.restart(k, square(PRIOR_SIGMA));
  }
  for (let gyro = 0; gyro < 3; gyro++) {
    added_rad_s[gyro] = error_rad_s(gyro);
    for (let j = 0; j < 3; j++)
      covariance.shear(GYRO_BIAS + gyro, GYRO_SCALE + 3 * gyro + j, change_rad_s[j]);
  }
  reference_rad_s.setSum(reference_rad_s, change_rad_s);
  change_rad_s.clear();
}

export function transfer(): void {
  for (let gyro = 0; gyro < 3; gyro++) archive.vector(S.row(gyro));
  archive.vector(reference_rad_s);
  archive.vector(change_rad_s);
  archive.vector(added_rad_s);
  anchored = archive.flag(anchored);
}
