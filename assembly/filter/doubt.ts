// Ways to admit to the covariance that the model has missed something.
import { gyroDualAxes_B, standsStill } from "../config/parameters";
import { F64_BYTES, Floats } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { P } from "./covariance";
import { ATTITUDE, FAST_STATES, GYRO_BIAS, RATE } from "./states";
import { addAccelerationNoise } from "./time-update";

const WIDEN_COST: i32 = 100;

const direction = changetype<Floats>(memory.data(FAST_STATES * F64_BYTES));

/** The rate that a gyro senses may have changed by `sigma_rad_s`, `since_s` ago. */
export function rateChange(gyro: i32, sigma_rad_s: f64, since_s: f64): void {
  aim(gyro, since_s);
  widen(sigma_rad_s * sigma_rad_s);
}

/** The same, with an opposite change of its bias: an error that the gyro itself cannot show. */
export function hiddenDrift(gyro: i32, sigma_rad_s: f64, since_s: f64): void {
  aim(gyro, since_s);
  direction[GYRO_BIAS + gyro] = -1;
  widen(sigma_rad_s * sigma_rad_s);
}

/** The attitude may be off by this rotation vector, either way. */
export function attitudeOffset(angle_rad: Vec3): void {
  direction.clear(FAST_STATES);
  for (let i = 0; i < 3; i++) direction[ATTITUDE + i] = angle_rad[i];
  widen(1);
}

/** The body may have turned about a gyro's axis by an angle of this variance. */
export function turn(gyro: i32, variance_rad2: f64): void {
  direction.clear(FAST_STATES);
  for (let i = 0; i < 3; i++) direction[ATTITUDE + i] = gyroDualAxes_B.at(gyro, i);
  widen(variance_rad2);
}

/** White angular acceleration about a gyro's axis over one step; `density` is in rad/s per √s. */
export function randomAcceleration(gyro: i32, density: f64, interval_s: f64): void {
  if (standsStill) return;
  const spectrum = changetype<Mat3>(direction);
  spectrum.clear();
  spectrum.addOuter(gyroDualAxes_B.row(gyro), density * density);
  addAccelerationNoise(spectrum, interval_s);
}

function widen(variance: f64): void {
  work.spend(WIDEN_COST);
  P.addOuter(direction, variance, FAST_STATES);
}

/** What stands still cannot have turned, so there only the bias can be at fault. */
function aim(gyro: i32, since_s: f64): void {
  direction.clear(FAST_STATES);
  if (standsStill) {
    direction[GYRO_BIAS + gyro] = -1;
    return;
  }
  for (let i = 0; i < 3; i++) {
    direction[RATE + i] = gyroDualAxes_B.at(gyro, i);
    direction[ATTITUDE + i] = gyroDualAxes_B.at(gyro, i) * since_s;
  }
}
