// The spacecraft's own orbit: set by each position fix, and coasted in between.
// On the roof, I stands for the Earth-fixed frame, and the position simply stays.
import { onRoof } from "../config/frame";
import * as archive from "../link/archive";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { seconds } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import {
  EARTH_RADIUS_M,
  EARTH_RATE_RAD_S,
  EarthTurn,
  gravity,
  MU_M3_S2,
  northEastDown,
} from "./earth";

/** Coasting error: it grows as from an unmodelled acceleration of J2's size, then along track. */
const COAST_ACCELERATION_M_S2: f64 = 0.01;
const COAST_SPEED_M_S: f64 = 15;
/** Shorter differences of position are too noisy to replace the velocity outright. */
const DIFFERENCE_SPAN_S: f64 = 10;
const MAX_DIFFERENCE_SPAN_S: f64 = 130;

export const position_I = Vec3.reserve();
export const velocity_I = Vec3.reserve();
export let hasPosition: bool = false;
/** Position and velocity both, so that the navigation frame exists. */
export let known: bool = false;

const acceleration_I = Vec3.reserve();
let time_us: i64 = 0;
let fixed_us: i64 = 0;

export function forget(): void {
  hasPosition = known = false;
}

/** One velocity Verlet step, forward or back. It keeps the orbit's energy over long outages. */
export function advanceTo(newTime_us: i64): void {
  const interval_s = seconds(newTime_us - time_us);
  time_us = newTime_us;
  if (!hasPosition || onRoof || interval_s == 0) return;
  const half_s = 0.5 * interval_s;
  velocity_I.addScaled(acceleration_I, half_s);
  position_I.addScaled(velocity_I, interval_s);
  gravity(acceleration_I, position_I);
  velocity_I.addScaled(acceleration_I, half_s);
  const stale = !known && sinceFix_s() > MAX_DIFFERENCE_SPAN_S;
  if (stale || position_I.dot(position_I) < 0.8 * EARTH_RADIUS_M * EARTH_RADIUS_M) forget();
}

export function setFix(fix_I: Vec3, fixVelocity_I: Vec3): void {
  velocity_I.copy(fixVelocity_I);
  known = true;
  moveTo(fix_I);
}

export function setSite(fix_E: Vec3): void {
  velocity_I.clear();
  known = true;
  moveTo(fix_E);
}

/** Without range rates, the velocity comes from how far the coasted position missed. */
export function setPositionFix(fix_I: Vec3): void {
  const span_s = sinceFix_s();
  if (hasPosition && span_s > 0 && span_s <= MAX_DIFFERENCE_SPAN_S) {
    const miss_I = Vec3.reserve();
    miss_I.setDifference(fix_I, position_I);
    velocity_I.addScaled(miss_I, 1 / (known ? max(span_s, DIFFERENCE_SPAN_S) : span_s));
    known = true;
  } else if (!known) {
    velocity_I.clear();
  }
  moveTo(fix_I);
}

function moveTo(fix_I: Vec3): void {
  position_I.copy(fix_I);
  gravity(acceleration_I, position_I);
  hasPosition = true;
  fixed_us = time_us;
}

export function sinceFix_s(): f64 {
  return seconds(time_us - fixed_us);
}

/** A modelled 1σ of the position, from coasting alone. */
export function coastError_m(): f64 {
  const t: f64 = onRoof ? 0 : abs(sinceFix_s());
  return t * min(0.5 * COAST_ACCELERATION_M_S2 * t, COAST_SPEED_M_S);
}

/** The same as an angle: the error of the navigation frame. */
export function frameError_rad(): f64 {
  return coastError_m() * (1 / EARTH_RADIUS_M);
}

/** Its position on the turning Earth, and its velocity against it. `turn` is for the orbit's time. */
export function earthFixed(position_E: Vec3, velocity_E: Vec3, turn: EarthTurn): void {
  position_E.copy(position_I);
  velocity_E.clear();
  if (onRoof) return;
  turn.toEarthFixed(position_E, position_I);
  turn.toEarthFixed(velocity_E, velocity_I);
  velocity_E.x += EARTH_RATE_RAD_S * position_E.y;
  velocity_E.y -= EARTH_RATE_RAD_S * position_E.x;
}

/** The direction to the Earth's centre a short time from now. Returns 3μ/r³, in 1/s². */
export function nadir(nadir_I: Vec3, ahead_s: f64): f64 {
  nadir_I.setScaledSum(position_I, velocity_I, ahead_s);
  const perRadius = 1 / nadir_I.norm();
  nadir_I.setScaled(nadir_I, -perRadius);
  return 3 * MU_M3_S2 * perRadius * perRadius * perRadius;
}

/** LVLH: z to nadir, y against the orbit's angular momentum, x along track. */
export function navigationDcm(dcm_NI: Mat3): void {
  if (onRoof) {
    northEastDown(dcm_NI, position_I);
    return;
  }
  const x = dcm_NI.row(0);
  const y = dcm_NI.row(1);
  const z = dcm_NI.row(2);
  z.setScaled(position_I, -1 / position_I.norm());
  y.setCross(z, velocity_I);
  y.setUnit(y);
  x.setCross(y, z);
}

export function navigationFrame(q_NI: Quaternion): void {
  const dcm_NI = Mat3.reserve();
  navigationDcm(dcm_NI);
  q_NI.setDcm(dcm_NI);
}

export function transfer(): void {
  archive.vector(position_I);
  archive.vector(velocity_I);
  archive.vector(acceleration_I);
  time_us = archive.time(time_us);
  fixed_us = archive.time(fixed_us);
  hasPosition = archive.flag(hasPosition);
  known = archive.flag(known);
}
