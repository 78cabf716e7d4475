// The module's product: the attitude, its uncertainty, and whether it may be used.
import * as parameterGuard from "../config/parameter-guard";
import {
  gyroDualAxes_B,
  isLone,
  parameters,
  standsStill,
  unseenAxis_B,
} from "../config/parameters";
import * as alignment from "../filter/alignment";
import { P } from "../filter/covariance";
import * as cycle from "../filter/cycle";
import { earthRate_B, omega_BI_B, q_BI, seenVariance } from "../filter/estimate";
import * as prediction from "../filter/integer-prediction";
import * as stated from "../filter/stated-values";
import { RATE } from "../filter/states";
import { Apid, Mode } from "../generated/constants";
import { AttitudePacket, InertialAttitudePacket } from "../generated/packets";
import * as gyroDrift from "../health/gyro-drift";
import * as gyroGate from "../health/gyro-gate";
import * as lineDrift from "../health/line-drift";
import * as manoeuvre from "../health/manoeuvre";
import * as outbox from "../link/outbox";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { RAD_PER_DEG, seconds, square } from "../math/scalar";
import { STEP_SCRATCH } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import * as celestial from "../navigation/celestial";
import * as orbit from "../navigation/orbit";
import * as clock from "../sensors/clock";
import * as lock from "./lock";
import * as modes from "./modes";
import * as phaseTask from "./phase-task";

const UNKNOWN_SIGMA_RAD: f64 = Math.PI;
/** A mount is only said to stand still. While no phase shows that it does, it may be turning this fast. */
const UNWATCHED_RATE_RAD_S: f64 = 0.02 * RAD_PER_DEG;
/** A gyro's step is this old at most when it is judged to be one. */
const STEP_AGE_S: f64 = 4;

const report = AttitudePacket.reserve();
/** What the stated values add to the filter's attitude, and the covariance with them. */
const error_rad = Vec3.reserve();
const covariance_rad2 = Mat3.reserve();
const q_error = Quaternion.reserve();

/** While an epoch is open, the estimate that was noted just before it is the one that goes out. */
export function noteEstimate(): void {
  stated.attitude(error_rad, covariance_rad2);
}

export function publish(mode: Mode, timeIsSure: bool): void {
  const known = alignment.aligned && orbit.known;
  report.time_us = clock.now_us;
  report.mode = mode;
  report.manoeuvring = <i32>manoeuvre.active;
  report.resets = lock.resets;
  if (!cycle.isOpen) noteEstimate();
  else if (prediction.surprising) covariance_rad2.addOuter(prediction.error_rad, 1);
  describeAttitude();
  describeUncertainty(known);
  const precise = seenSigma_rad() <= parameters.valid_sigma_rad;
  const trusted = timeIsSure && !lock.isSuspect() && !parameterGuard.lost;
  report.valid = <i32>(known && precise && trusted);
  outbox.begin(Apid.ATTITUDE);
  report.write();
  outbox.end();
  publishInertial();
}

function publishInertial(): void {
  const inertial = changetype<InertialAttitudePacket>(STEP_SCRATCH);
  const q_BG = inertial.q_BG;
  inertial.time_us = clock.now_us;
  inertial.valid = report.valid;
  if (orbit.known) {
    celestial.toCelestial(q_BG, q_BI, clock.now_us);
    correct(q_BG);
  } else {
    q_BG.setIdentity();
  }
  outbox.begin(Apid.INERTIAL_ATTITUDE);
  inertial.write();
  outbox.end();
}

/** With one baseline, only the error of its direction counts against `valid`. */
function seenSigma_rad(): f64 {
  const sigma = report.sigma_attitude_rad;
  if (!isLone) return max(sigma.x, max(sigma.y, sigma.z));
  return sqrt(max(sigma.dot(sigma) - covariance_rad2.quadratic(unseenAxis_B), 0));
}

function describeAttitude(): void {
  const q_BN = report.q_BN;
  report.omega_BI_B.setSum(omega_BI_B, earthRate_B);
  if (!orbit.known) {
    q_BN.setIdentity();
    return;
  }
  orbit.navigationFrame(q_BN);
  q_BN.setInverse(q_BN);
  q_BN.setProduct(q_BI, q_BN);
  q_error.setRotation(error_rad);
  correct(q_BN);
}

function correct(q: Quaternion): void {
  q.setProduct(q_error, q);
  if (q.w < 0) q.set(-q.x, -q.y, -q.z, -q.w);
}

/** To the filter's own it adds the error of a coasted frame, and what the monitors have yet to judge. */
function describeUncertainty(known: bool): void {
  const sigma = report.sigma_attitude_rad;
  let outside_rad2 = square(orbit.frameError_rad());
  const drifted_rad = lineDrift.suspected_rad();
  if (drifted_rad != 0) outside_rad2 += suspected_rad2(square(drifted_rad));
  if (standsStill)
    outside_rad2 += square(UNWATCHED_RATE_RAD_S * seconds(max(modes.coasted_us(), 0)));
  const withheld_rad = Vec3.reserve();
  for (let gyro = 0; gyro < 3; gyro++) withheld_rad[gyro] = unjudged_rad(gyro);
  if (!withheld_rad.isZero()) gyroDualAxes_B.applyTransposed(withheld_rad, withheld_rad);
  for (let i = 0; i < 3; i++) {
    const variance = covariance_rad2.at(i, i) + outside_rad2 + square(withheld_rad[i]);
    sigma[i] = known ? sqrt(variance) : UNKNOWN_SIGMA_RAD;
    report.sigma_rate_rad_s.setComponent(i, sqrt(P.at(RATE + i, RATE + i)));
  }
  report.attitude_correlation.set(
    covariance_rad2.at(0, 1) / (sigma.x * sigma.y),
    covariance_rad2.at(0, 2) / (sigma.x * sigma.z),
    covariance_rad2.at(1, 2) / (sigma.y * sigma.z),
  );
}

/** About a gyro's axis: the turn of samples that are held back, and a turn or a drift that is only suspected. */
function unjudged_rad(gyro: i32): f64 {
  let held_rad = gyroGate.withheld_rad(gyro);
  const turn_rad_s = gyroDrift.suspectedTurn_rad_s(gyro);
  if (turn_rad_s != 0) {
    const unseen_s = STEP_AGE_S + seconds(clock.now_us - phaseTask.lastFused_us);
    held_rad = abs(held_rad) + abs(turn_rad_s) * unseen_s;
  }
  const sigmas = gyroDrift.suspected_sigmas(gyro);
  if (sigmas == 0) return held_rad;
  const axis_B = parameters.gyro_axes_B.row(gyro);
  const seen_rad2 = min(covariance_rad2.quadratic(axis_B), seenVariance());
  return sqrt(square(held_rad) + suspected_rad2(square(sigmas) * seen_rad2));
}

/** Healthy sensors are suspected now and then, so suspicion alone must not take the attitude away. */
function suspected_rad2(variance_rad2: f64): f64 {
  return min(variance_rad2, square(0.5 * parameters.valid_sigma_rad));
}
