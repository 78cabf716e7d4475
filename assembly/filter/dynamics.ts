// Euler's equation with gravity gradient and control torque, and its linearisation.
//
// With S(v) the cross-product matrix, θ the attitude error, r the nadir and g = 3μ/R³:
//   θ' = −S(ω) θ + δω        J δω' = g (S(r) J − S(J r)) S(r) θ + (S(J ω) − S(ω) J) δω
import { inertia, inertiaIsDiagonal, inverseInertia } from "../config/parameters";
import { F64_BYTES, Floats } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { Vec3 } from "../math/vec3";
import { ATTITUDE, BODY_STATES, RATE } from "./states";

/** The last `integrate`: the body's turn, and its angular acceleration at each end. */
export const q_turn = Quaternion.reserve();
export const alphaStart_B = Vec3.reserve();
export const alphaEnd_B = Vec3.reserve();
/** Φ of the attitude and rate errors, by rows. */
export const transition = changetype<Floats>(memory.data(BODY_STATES * BODY_STATES * F64_BYTES));

/** Row j is the change of angular acceleration with component j of θ, and of δω. */
export const byAttitude = Mat3.reserve();
export const byRate = Mat3.reserve();

const momentum_B = Vec3.reserve();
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

export function angularAcceleration(alpha_B: Vec3, omega_B: Vec3, torque_B: Vec3): void {
  multiply(inertia, momentum_B, omega_B);
  alpha_B.setCross(momentum_B, omega_B);
  alpha_B.setSum(alpha_B, torque_B);
  multiply(inverseInertia, alpha_B, alpha_B);
}

/** Runge-Kutta for the rate and a Magnus series for the turn: both of fourth order, either way in time. */
export function integrate(omega_B: Vec3, torque_B: Vec3, interval_s: f64): void {
  const start = Vec3.reserve();
  const middle1 = Vec3.reserve();
  const middle2 = Vec3.reserve();
  start.copy(omega_B);
  angularAcceleration(alphaStart_B, start, torque_B);
  scratch.setScaledSum(start, alphaStart_B, 0.5 * interval_s);
  angularAcceleration(middle1, scratch, torque_B);
  scratch.setScaledSum(start, middle1, 0.5 * interval_s);
  angularAcceleration(middle2, scratch, torque_B);
  scratch.setScaledSum(start, middle2, interval_s);
  angularAcceleration(alphaEnd_B, scratch, torque_B);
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

export function computeJacobians(omega_B: Vec3, nadir_B: Vec3, gradient_s2: f64): void {
  const moved = Vec3.reserve();
  const weighted_B = Vec3.reserve();
  const inertiaNadir = Vec3.reserve();
  multiply(inertia, momentum_B, omega_B);
  weighted_B.setScaled(nadir_B, gradient_s2);
  multiply(inertia, inertiaNadir, weighted_B);
  for (let j = 0; j < 3; j++) {
    const rate = byRate.row(j);
    rate.setCrossAxis(momentum_B, j);
    scratch.setCross(omega_B, inertia.row(j));
    rate.setDifference(rate, scratch);
    multiply(inverseInertia, rate, rate);

    const attitude = byAttitude.row(j);
    moved.setCrossAxis(nadir_B, j);
    multiply(inertia, scratch, moved);
    attitude.setCross(weighted_B, scratch);
    scratch.setCross(inertiaNadir, moved);
    attitude.setDifference(attitude, scratch);
    multiply(inverseInertia, attitude, attitude);
  }
}

/** Φ to second order, with the turn itself exact. It follows `integrate` and `computeJacobians`. */
export function computeTransition(interval_s: f64): void {
  const dcm = Mat3.reserve();
  const half_s = 0.5 * interval_s;
  q_turn.toDcm(dcm);
  for (let j = 0; j < 3; j++) {
    const rateColumn = scratch;
    byRate.applyTransposed(rateColumn, byRate.row(j));
    rateColumn.setScaledSum(byRate.row(j), rateColumn, half_s);
    for (let i = 0; i < 3; i++) {
      const gradient = byAttitude.at(j, i) * interval_s;
      const sag = gradient * half_s;
      const free = rateColumn[i] * interval_s + (i == j ? 1 : 0);
      put(ATTITUDE + i, ATTITUDE + j, dcm.at(i, j) + sag);
      put(ATTITUDE + i, RATE + j, (dcm.at(i, j) + free) * half_s);
      put(RATE + i, ATTITUDE + j, gradient);
      put(RATE + i, RATE + j, free + sag);
    }
  }
}

function put(i: i32, j: i32, value: f64): void {
  transition[i * BODY_STATES + j] = value;
}
