// How each satellite's range changes around the master's instant: a cubic in time, from the two
// motions. It spares the orbits a second evaluation for each slave.
import { onRoof } from "../config/frame";
import { MAX_SIGHTLINES } from "../generated/constants";
import { Table } from "../math/arrays";
import { square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import { EARTH_RATE_RAD_S, gravity, MU_M3_S2 } from "../navigation/earth";
import * as orbit from "../navigation/orbit";
import * as fix from "../navigation/position-fix";
import { SPEED_OF_LIGHT_M_S } from "../sensors/signals";
import * as view from "./view";

/** The coefficients of t, t² and t³. */
const series = changetype<Table<Vec3>>(memory.data(MAX_SIGHTLINES * offsetof<Vec3>(), 8));

/** The antenna's inertial motion. On the roof it is resolved in Earth-fixed axes. */
const ownVelocity = Vec3.reserve();
const ownAcceleration = Vec3.reserve();
const ownJerk = Vec3.reserve();

/** After `view.locate`. */
export function prepare(): void {
  const position = orbit.position_I;
  let turnRate2 = square(EARTH_RATE_RAD_S);
  if (onRoof) {
    ownVelocity.set(-EARTH_RATE_RAD_S * position.y, EARTH_RATE_RAD_S * position.x, 0);
    ownAcceleration.set(-turnRate2 * position.x, -turnRate2 * position.y, 0);
  } else {
    ownVelocity.copy(orbit.velocity_I);
    gravity(ownAcceleration, position);
    turnRate2 = meanMotion2(position);
  }
  ownJerk.setScaled(ownVelocity, -turnRate2);
  for (let i = 0; i < view.count; i++) expand(i);
}

/** The range at that time from the master's instant, less the range then. */
export function change_m(index: i32, time_s: f64): f64 {
  const terms = series.at(index);
  return time_s * (terms.x + time_s * (terms.y + time_s * terms.z));
}

function meanMotion2(position: Vec3): f64 {
  const radius2 = position.dot(position);
  return MU_M3_S2 / (radius2 * sqrt(radius2));
}

/** Each derivative follows from the one before, since range² is path · path. */
function expand(index: i32): void {
  const path = Vec3.reserve();
  const velocity = Vec3.reserve();
  const acceleration = Vec3.reserve();
  const jerk = Vec3.reserve();
  const satellite = fix.satellites_I.at(index);
  const pull = -meanMotion2(satellite);
  velocity.copy(fix.satelliteVelocities_I.at(index));
  if (onRoof) view.turn.toEarthFixed(velocity, velocity);
  path.setDifference(satellite, orbit.position_I);
  const perRange = 1 / path.norm();
  // A signal that arrives later also had longer to fly.
  const slowing = 1 - path.dot(velocity) * perRange * (1 / SPEED_OF_LIGHT_M_S);
  jerk.setScaled(velocity, pull);
  jerk.setDifference(jerk, ownJerk);
  acceleration.setScaled(satellite, pull);
  acceleration.setDifference(acceleration, ownAcceleration);
  velocity.setDifference(velocity, ownVelocity);

  const first = path.dot(velocity) * perRange;
  const second = (velocity.dot(velocity) + path.dot(acceleration) - first * first) * perRange;
  const third = (3 * (velocity.dot(acceleration) - first * second) + path.dot(jerk)) * perRange;
  const rate = first * slowing - SPEED_OF_LIGHT_M_S * view.clockDrifts[index];
  series.at(index).set(rate, 0.5 * second, third * (1.0 / 6));
}
