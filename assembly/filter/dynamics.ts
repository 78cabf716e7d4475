// Euler's equation with gravity gradient, control torque and wheels, and its linearisation.
//
// With e(v) = J⁻¹ (J v × v), r the nadir and g = 3μ/R³, the angular acceleration is
//   e(ω) − g e(r) + J⁻¹ torque
// With E the Jacobian of e, S(v) the cross-product matrix and θ the attitude error:
//   θ' = −S(ω) θ + δω        δω' = −g E(r) S(r) θ + E(ω) δω
// Wheels of momentum h add J⁻¹ (h × ω − h') to the acceleration, and J⁻¹ S(h) to E(ω). The body then
// nutates however slowly it turns, so the steps and the series are chosen by the nutation's rate.
import { eulerRatios, inertia, inertiaIsDiagonal, inverseInertia } from "../config/parameters";
import { Floats } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { STEP_SCRATCH } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import * as wheels from "../sensors/wheels";
import { ATTITUDE, BODY_STATES, RATE } from "./states";

/** Over a turn of less than a milliradian, terms of higher order add under a part in a million. */
const SLIGHT_TURN_RAD: f64 = 1e-3;
/** Over more of a nutation's phase, two steps are taken. More would leave a tick no time for an epoch. */
const NUTATION_STEP_RAD: f64 = 0.3;
const SERIES_TERMS: i32 = 7;
const STEP_COST: i32 = 500;
const SERIES_COST: i32 = 500;

/** The last `integrate`: the body's turn, and its angular acceleration at each end. */
export const q_turn = Quaternion.reserve();
export const alphaStart_B = Vec3.reserve();
export const alphaEnd_B = Vec3.reserve();
/** Φ of the attitude and rate errors, by rows. */
export const transition = changetype<Floats>(STEP_SCRATCH);
/** Like Φ, it lasts only until the covariance has been propagated. */
const dcm = changetype<Mat3>(transition.from(BODY_STATES * BODY_STATES));

/** Row j is the change of angular acceleration with component j of θ, and of δω. */
export const byAttitude = changetype<Mat3>(transition.from(BODY_STATES * BODY_STATES + 9));
export const byRate = Mat3.reserve();

let turnIsSlight = false;
const momentum_B = Vec3.reserve();
/** The wheels' momentum at the stage of the integration that is in hand. */
const wheels_B = Vec3.reserve();
const scratch = Vec3.reserve();

/** out = J v or J⁻¹ v. In principal axes that takes a fifth of the work. */
function multiply(tensor: Mat3, out: Vec3, v: Vec3): void {
  if (inertiaIsDiagonal)
    out.set(tensor.at(0, 0) * v.x, tensor.at(1, 1) * v.y, tensor.at(2, 2) * v.z);
  else tensor.apply(out, v);
}

export function gravityGradientTorque(torque_B: Vec3, nadir_B: Vec3, gradient_s2: f64): void {
  multiply(inertia, scratch, nadir_B);
  torque_B.setCross(nadir_B, scratch);
  torque_B.setScaled(torque_B, gradient_s2);
}

/** e(v) */
function gyroscopic(out: Vec3, v: Vec3): void {
  const k = eulerRatios;
  if (inertiaIsDiagonal) {
    out.set(k.x * v.y * v.z, k.y * v.z * v.x, k.z * v.x * v.y);
    return;
  }
  inertia.apply(momentum_B, v);
  out.setCross(momentum_B, v);
  inverseInertia.apply(out, out);
}

/** Row j is the change of e with component j of v. */
function differentiate(out: Mat3, v: Vec3): void {
  const k = eulerRatios;
  if (inertiaIsDiagonal) {
    out.row(0).set(0, k.y * v.z, k.z * v.y);
    out.row(1).set(k.x * v.z, 0, k.z * v.x);
    out.row(2).set(k.x * v.y, k.y * v.x, 0);
    return;
  }
  inertia.apply(momentum_B, v);
  for (let j = 0; j < 3; j++) {
    const row = out.row(j);
    row.setCrossAxis(momentum_B, j);
    scratch.setCross(v, inertia.row(j));
    row.setDifference(row, scratch);
    inverseInertia.apply(row, row);
  }
}

/** `forced_B` is J⁻¹ torque. */
function accelerate(alpha_B: Vec3, omega_B: Vec3, forced_B: Vec3): void {
  gyroscopic(alpha_B, omega_B);
  alpha_B.setSum(alpha_B, forced_B);
  if (!wheels.known) return;
  momentum_B.setCross(wheels_B, omega_B);
  momentum_B.setDifference(momentum_B, wheels.torque_B);
  multiply(inverseInertia, momentum_B, momentum_B);
  alpha_B.setSum(alpha_B, momentum_B);
}

/** The body's rate at once takes up momentum that the wheels turn out to have gained. */
export function react(omega_B: Vec3, gained_B: Vec3): void {
  multiply(inverseInertia, scratch, gained_B);
  omega_B.setDifference(omega_B, scratch);
}

/** Forward over the step that the wheels last took, or backward from its end. */
export function integrate(omega_B: Vec3, torque_B: Vec3, interval_s: f64): void {
  if (wheels.known) stepWithWheels(omega_B, torque_B, interval_s);
  else step(omega_B, torque_B, interval_s);
}

function stepWithWheels(omega_B: Vec3, torque_B: Vec3, interval_s: f64): void {
  const q_sum = Quaternion.reserve();
  const first_B = Vec3.reserve();
  const steps = wheels.nutation_rad_s * abs(interval_s) > NUTATION_STEP_RAD ? 2 : 1;
  work.spend(steps * STEP_COST);
  wheels_B.setScaledSum(wheels.momentum_B, wheels.torque_B, -max(interval_s, 0));
  q_sum.setIdentity();
  for (let i = 0; i < steps; i++) {
    step(omega_B, torque_B, interval_s / steps);
    if (i == 0) first_B.copy(alphaStart_B);
    q_sum.setProduct(q_turn, q_sum);
  }
  alphaStart_B.copy(first_B);
  q_turn.copy(q_sum);
}

/** Over half of the interval. */
function spinWheels(interval_s: f64): void {
  if (wheels.known) wheels_B.addScaled(wheels.torque_B, 0.5 * interval_s);
}

/** Runge-Kutta for the rate and a Magnus series for the turn: both of fourth order, either way in time. */
function step(omega_B: Vec3, torque_B: Vec3, interval_s: f64): void {
  const start = Vec3.reserve();
  const middle1 = Vec3.reserve();
  const middle2 = Vec3.reserve();
  const forced_B = Vec3.reserve();
  multiply(inverseInertia, forced_B, torque_B);
  start.copy(omega_B);
  accelerate(alphaStart_B, start, forced_B);
  scratch.setScaledSum(start, alphaStart_B, 0.5 * interval_s);
  turnIsSlight = max(scratch.largest(), start.largest()) * abs(interval_s) < SLIGHT_TURN_RAD;
  if (wheels.known) turnIsSlight = false;
  if (turnIsSlight) {
    stepByMidpoint(omega_B, scratch, forced_B, interval_s);
    return;
  }
  spinWheels(interval_s);
  accelerate(middle1, scratch, forced_B);
  scratch.setScaledSum(start, middle1, 0.5 * interval_s);
  accelerate(middle2, scratch, forced_B);
  scratch.setScaledSum(start, middle2, interval_s);
  spinWheels(interval_s);
  accelerate(alphaEnd_B, scratch, forced_B);
  middle1.setSum(middle1, middle2);
  scratch.setSum(alphaStart_B, alphaEnd_B);
  scratch.addScaled(middle1, 2);
  omega_B.addScaled(scratch, interval_s * (1.0 / 6));

  const angle_rad = middle1;
  const bend = middle2;
  angle_rad.setSum(start, omega_B);
  angle_rad.setScaled(angle_rad, 0.5 * interval_s);
  bend.setCross(start, omega_B);
  bend.setSum(bend, alphaStart_B);
  bend.setDifference(bend, alphaEnd_B);
  angle_rad.addScaled(bend, interval_s * interval_s * (1.0 / 12));
  q_turn.setRotation(angle_rad);
}

function stepByMidpoint(omega_B: Vec3, middle_B: Vec3, forced_B: Vec3, interval_s: f64): void {
  accelerate(alphaEnd_B, middle_B, forced_B);
  omega_B.addScaled(alphaEnd_B, interval_s);
  alphaStart_B.copy(alphaEnd_B);
  middle_B.setScaled(middle_B, interval_s);
  q_turn.setRotation(middle_B);
}

export function computeJacobians(omega_B: Vec3, nadir_B: Vec3, gradient_s2: f64): void {
  const weighted_B = Vec3.reserve();
  weighted_B.setScaled(nadir_B, gradient_s2);
  differentiate(byRate, weighted_B);
  for (let i = 0; i < 3; i++) {
    scratch.set(byRate.at(0, i), byRate.at(1, i), byRate.at(2, i));
    scratch.setCross(nadir_B, scratch);
    byAttitude.setColumn(i, scratch);
  }
  differentiate(byRate, omega_B);
}

/** It follows `computeJacobians`, and takes the wheels' momentum at the middle of the step. */
export function addWheelJacobian(interval_s: f64): void {
  wheels_B.setScaledSum(wheels.momentum_B, wheels.torque_B, -0.5 * interval_s);
  for (let j = 0; j < 3; j++) {
    scratch.setCrossAxis(wheels_B, j);
    multiply(inverseInertia, scratch, scratch);
    byRate.row(j).setSum(byRate.row(j), scratch);
  }
}

/** Φ to second order, with the turn itself exact. It follows `integrate` and `computeJacobians`. */
export function computeTransition(interval_s: f64): void {
  const half_s = 0.5 * interval_s;
  q_turn.toDcm(dcm);
  for (let j = 0; j < 3; j++) {
    let rateColumn = byRate.row(j);
    if (!turnIsSlight) {
      byRate.applyTransposed(scratch, rateColumn);
      scratch.setScaledSum(rateColumn, scratch, half_s);
      rateColumn = scratch;
    }
    for (let i = 0; i < 3; i++) {
      const gradient = byAttitude.at(j, i) * interval_s;
      const sag = gradient * half_s;
      let free = rateColumn[i] * interval_s;
      if (i == j) free += 1;
      put(ATTITUDE + i, ATTITUDE + j, dcm.at(i, j) + sag);
      put(ATTITUDE + i, RATE + j, (dcm.at(i, j) + free) * half_s);
      put(RATE + i, ATTITUDE + j, gradient);
      put(RATE + i, RATE + j, free + sag);
    }
  }
}

/**
 * It follows `computeTransition`, whose second order would let a nutation grow. With A = E Δt, the
 * rate's error has the mean M = Σ Aᵏ / (k + 1)! over the step, and ends as 1 + A M.
 */
export function refineTransition(interval_s: f64): void {
  work.spend(SERIES_COST);
  for (let j = 0; j < 3; j++) {
    const mean = momentum_B;
    mean.setAxis(j);
    for (let k = SERIES_TERMS; k > 1; k--) {
      byRate.applyTransposed(mean, mean);
      mean.setScaled(mean, interval_s / k);
      mean[j] += 1;
    }
    byRate.applyTransposed(scratch, mean);
    for (let i = 0; i < 3; i++) {
      const one: f64 = i == j ? 1 : 0;
      const sag = 0.5 * byAttitude.at(j, i) * interval_s * interval_s;
      put(ATTITUDE + i, RATE + j, (mean[i] + 0.5 * (dcm.at(i, j) - one)) * interval_s);
      put(RATE + i, RATE + j, one + scratch[i] * interval_s + sag);
    }
  }
}

function put(i: i32, j: i32, value: f64): void {
  transition[i * BODY_STATES + j] = value;
}
