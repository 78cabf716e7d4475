// Each gyro is a measurement of its own (thesis 3.4.2): of the rate about its axis, plus its bias.
import { alongGyro, gyrosAreOnAxes, onRoof, parameters } from "../config/parameters";
import { scratchRecord } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import { GyroReading } from "../sensors/gyro-asic";
import * as wheels from "../sensors/wheels";
import * as covariance from "./covariance";
import { correction, h } from "./covariance";
import { byRate } from "./dynamics";
import { earthRate_B, gyroBias_rad_s, omega_BI_B } from "./estimate";
import * as gyroScale from "./gyro-scale";
import { FAST_STATES, GYRO_BIAS, RATE } from "./states";
import { alpha_B, jerk_B } from "./time-update";

export let innovation_rad_s: f64 = 0;
export let variance: f64 = 0;

/** Compares a reading with the mean rate that the dynamics predict over the instants it covers. */
export function compare(gyro: i32, reading: GyroReading, noiseVariance: f64): void {
  const axis_B = parameters.gyro_axes_B.row(gyro);
  let predicted = gyroBias_rad_s[gyro] + alongGyro(gyro, omega_BI_B);
  predicted += alongGyro(gyro, alpha_B) * reading.offset_s;
  if (!jerk_B.isZero()) predicted += 0.5 * alongGyro(gyro, jerk_B) * reading.offsetSquared_s2;
  if (onRoof) predicted += alongGyro(gyro, earthRate_B);
  if (gyroScale.isAwake()) predicted += gyroScale.error_rad_s(gyro);
  h.clear();
  h.add(GYRO_BIAS + gyro, 1);
  if (wheels.known) aimThroughNutation(axis_B, reading);
  else for (let i = 0; i < 3; i++) h.add(RATE + i, axis_B[i]);
  // The usual row is two ones, for which the general loops would cost more than their work.
  const isPlain = gyrosAreOnAxes && !wheels.known;
  predicted += isPlain ? correction[GYRO_BIAS + gyro] + correction[RATE + gyro] : h.dot(correction);
  innovation_rad_s = reading.rate_rad_s - predicted;
  variance = isPlain ? covariance.projectGyro(gyro) : covariance.project(FAST_STATES);
  variance += noiseVariance;
}

/** A nutating error of the rate has moved on between the reading's middle and the tick. */
function aimThroughNutation(axis_B: Vec3, reading: GyroReading): void {
  const row = scratchRecord<Vec3>();
  byRate.apply(row, axis_B);
  row.setScaled(row, 0.5 * reading.offsetSquared_s2);
  row.addScaled(axis_B, reading.offset_s);
  byRate.apply(row, row);
  for (let i = 0; i < 3; i++) h.add(RATE + i, axis_B[i] + row[i]);
}

/** Fuses the reading last compared. */
export function fuse(): bool {
  return covariance.update(FAST_STATES, innovation_rad_s, variance);
}
