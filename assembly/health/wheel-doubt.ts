// What the wheels' samples leave unknown of the body's motion, about each gyro's axis.
//
// An error e in the momentum is an error J⁻¹ e in the rate, which goes away with the next good sample.
// A gyro sees it, so there the rate is let follow the gyro. Without the gyro the filter's rate stays
// right on average, and only the attitude gathers the error.
import { inverseInertia, parameters } from "../config/parameters";
import * as doubt from "../filter/doubt";
import { alpha_B } from "../filter/time-update";
import { EventId } from "../generated/constants";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { clearRecord, Table } from "../math/arrays";
import { hasBit, square } from "../math/scalar";
import { scratchRecord } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import * as wheels from "../sensors/wheels";

/**
 * White noise of variance σ² makes successive surprises opposite: the positive part of minus their
 * product has a mean of 4.35 σ². Smooth motion makes them alike, and adds nothing.
 */
const PRODUCT_PER_VARIANCE: f64 = 4.35;
const NOISE_WEIGHT: f64 = 1.0 / 16;
/** A torque that steps between two samples bends the momentum from their line by this much of the surprise. */
const BEND: f64 = 1.0 / 6;
/** A ramp shows in this tick's mean rate and in the next's, so a miss is doubted for a while. */
const FADE: f64 = 0.5;
/** White noise stands for a steady error of the body's acceleration over this time. */
const SLEW_LASTS_S: f64 = 20;
/** From the first age to the second, a sample goes from telling all about the torque to telling nothing. */
const TRUSTED_S: f64 = 1;
const BLIND_S: f64 = 5;
/** Beyond the span of the last two samples. */
const SILENT_S: f64 = 10;
/** As a variance of the rate, a millionth of what the best gyro resolves. */
const NEGLIGIBLE: f64 = 1e-20;
const STEP_COST: i32 = 450;

@unmanaged
class Axis {
  surprise_rad_s: f64;
  /** Variances of the rate: from the samples' noise, and from the line's recent misses. */
  noise: f64;
  miss: f64;
}

const axes = changetype<Table<Axis>>(memory.data(3 * offsetof<Axis>()));
/** The variance of the rate that this tick has admitted, for each gyro. */
export const variance = Vec3.reserve();
let isSilent = false;

export function reset(): void {
  for (let gyro = 0; gyro < 3; gyro++) clearRecord(axes.at(gyro));
  variance.clear();
  isSilent = false;
}

/** The rate about a gyro's axis that a momentum stands for. */
function rateOf(gyro: i32, momentum_B: Vec3): f64 {
  const rate_B = scratchRecord<Vec3>();
  inverseInertia.apply(rate_B, momentum_B);
  return parameters.gyro_axes_B.row(gyro).dot(rate_B);
}

/** Each tick with wheels, before the gyros. `gyrosInUse` has a bit for each. */
export function step(interval_s: f64, gyrosInUse: i32): void {
  work.spend(STEP_COST);
  const age_s = wheels.age_s();
  const wasSilent = isSilent;
  isSilent = age_s > min(wheels.span_s, 6 * SILENT_S) + SILENT_S;
  if (isSilent && !wasSilent) events.raise(EventId.WHEELS_SILENT, 0, age_s);
  const blindness = square(min(max(age_s - TRUSTED_S, 0) / (BLIND_S - TRUSTED_S), 1));
  for (let gyro = 0; gyro < 3; gyro++) {
    const passing = passingVariance(gyro);
    const lasting = lastingDensity(gyro, blindness);
    variance[gyro] = passing + lasting * interval_s;
    if (hasBit(gyrosInUse, gyro)) {
      doubt.rateChange(gyro, sqrt(variance[gyro]), interval_s);
    } else {
      doubt.turn(gyro, passing * interval_s * max(min(wheels.span_s, BLIND_S), interval_s));
      doubt.randomAcceleration(gyro, sqrt(lasting), interval_s);
    }
    // After a blind spell the phases may already have shown the filter what the sample now tells it.
    if (wheels.isFresh && wheels.span_s > 2 * TRUSTED_S)
      doubt.rateChange(gyro, rateOf(gyro, wheels.missed_B), 0.5 * min(wheels.span_s, BLIND_S));
  }
}

function passingVariance(gyro: i32): f64 {
  const axis = axes.at(gyro);
  axis.miss = max(FADE * axis.miss, square(rateOf(gyro, wheels.missed_B)));
  if (wheels.isFresh) {
    const surprise_rad_s = rateOf(gyro, wheels.surprise_B);
    const seen = max(-surprise_rad_s * axis.surprise_rad_s, 0) / PRODUCT_PER_VARIANCE;
    axis.surprise_rad_s = surprise_rad_s;
    axis.noise += NOISE_WEIGHT * (seen - axis.noise);
    axis.miss = max(axis.miss, max(square(BEND * surprise_rad_s), 0.5 * seen));
  }
  // Subnormal numbers are slow on many processors.
  if (axis.noise + axis.miss < NEGLIGIBLE) axis.noise = axis.miss = 0;
  return max(axis.noise, axis.miss);
}

/** Spectral density of the acceleration: the wheels' scale and the inertia are inexact, and samples age. */
function lastingDensity(gyro: i32, blindness: f64): f64 {
  const response = scratchRecord<Vec3>();
  inverseInertia.apply(response, parameters.gyro_axes_B.row(gyro));
  const unseen = square(blindness * parameters.manoeuvre_torque_noise) * response.dot(response);
  return SLEW_LASTS_S * square(parameters.wheel_torque_error) * alpha_B.dot(alpha_B) + unseen;
}

export function transfer(): void {
  for (let gyro = 0; gyro < 3; gyro++) {
    const axis = axes.at(gyro);
    axis.surprise_rad_s = archive.real(axis.surprise_rad_s);
    axis.noise = archive.within(axis.noise, 0, f64.MAX_VALUE);
    axis.miss = archive.within(axis.miss, 0, f64.MAX_VALUE);
  }
  isSilent = archive.flag(isSilent);
}
