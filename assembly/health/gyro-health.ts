// Faults that a gyro shows by itself: silence, saturation, a frozen output and noise.
import { alongGyro, gyroAccelerationNoise, parameters } from "../config/parameters";
import { alpha_B, jerk_B } from "../filter/time-update";
import { EventId, Health } from "../generated/constants";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { clearRecord, Table } from "../math/arrays";
import { SECOND_US, seconds, square } from "../math/scalar";
import { GyroReading } from "../sensors/gyro-asic";
import * as wheels from "../sensors/wheels";
import * as wheelDoubt from "./wheel-doubt";

const MISSING_US: i64 = 3 * SECOND_US;
const FROZEN_US: i32 = 2_000_000;
/** Even a gyro whose steps are a fifth of its noise repeats this often only once in 10¹¹ samples. */
const FROZEN_REPEATS: i32 = 9;
const FINE_COUNT: f64 = 0.2;
/** Noise variance as a multiple of the model's. One sample can raise the level by a quarter. */
const NOISE_WEIGHT: f64 = 1.0 / 32;
const NOISE_CLIP: f64 = 9;
const NOISE_ERRATIC: f64 = 1.8;
const NOISE_BELIEVED: f64 = 2.5;
const NOISE_ISOLATED: f64 = 49;
/** A second, slower mean can show a smaller excess: its 1σ is 0.06. */
const STEADY_SAMPLES: f64 = 512;
const STEADY_BELIEVED: f64 = 1.3;
const PROBATION_US: i64 = 10 * SECOND_US;
const RUNAWAY_PROBATION_US: i64 = 120 * SECOND_US;
const STEADY_GATE: f64 = 25;

@unmanaged
class Monitor {
  /** Noise level less one, so that a cleared record is a healthy gyro. */
  excessNoise: f64;
  steadyExcess: f64;
  lastRate_rad_s: f64;
  lastAcceleration: f64;
  lastSurprise_rad_s: f64;
  /** The innovation with which probation began. */
  reference_rad_s: f64;
  lastSample_us: i64;
  probationSince_us: i64;
  /** How many samples the three `last…` fields have seen in a row, up to two. */
  history: i32;
  cause: EventId;
  isolated: bool;
  /** The latest reading showed no fault. */
  clean: bool;
}

const monitors = changetype<Table<Monitor>>(memory.data(3 * (offsetof<Monitor>() + 7)));

export function reset(now_us: i64): void {
  for (let gyro = 0; gyro < 3; gyro++) resetOne(gyro, now_us);
}

export function resetOne(gyro: i32, now_us: i64): void {
  clearRecord(monitors.at(gyro));
  monitors.at(gyro).lastSample_us = now_us;
}

export function health(gyro: i32): Health {
  if (parameters.gyro_enabled[gyro] == 0) return Health.DISABLED;
  if (monitors.at(gyro).isolated) return Health.ISOLATED;
  return monitors.at(gyro).excessNoise > NOISE_BELIEVED - 1 ? Health.SUSPECT : Health.HEALTHY;
}

export function isInUse(gyro: i32): bool {
  return parameters.gyro_enabled[gyro] != 0 && !monitors.at(gyro).isolated;
}

/** The multiple of its modelled noise variance that a gyro is given. */
export function noiseLevel(gyro: i32): f64 {
  const monitor = monitors.at(gyro);
  if (monitor.excessNoise > NOISE_BELIEVED - 1) {
    const level = 1 + monitor.excessNoise;
    if (level > NOISE_ERRATIC * (1 + monitor.steadyExcess)) return level;
  }
  return monitor.steadyExcess > STEADY_BELIEVED - 1 ? 1 + monitor.steadyExcess : 1;
}

export function isErratic(gyro: i32): bool {
  const monitor = monitors.at(gyro);
  if (monitor.excessNoise <= NOISE_ERRATIC - 1) return false;
  return 1 + monitor.excessNoise > NOISE_ERRATIC * (1 + monitor.steadyExcess);
}

export function observe(gyro: i32, reading: GyroReading, now_us: i64): void {
  const monitor = monitors.at(gyro);
  if (!reading.present) {
    if (now_us - monitor.lastSample_us < MISSING_US) return;
    monitor.history = 0;
    isolate(gyro, reading.saturated ? EventId.GYRO_SATURATED : EventId.GYRO_SILENT);
    return;
  }
  monitor.clean = true;
  measureNoise(gyro, reading, seconds(now_us - monitor.lastSample_us));
  monitor.lastSample_us = now_us;
  if (isFrozen(gyro, reading)) isolate(gyro, EventId.GYRO_FROZEN);
  const excessLimit = monitor.isolated ? 0.5 * NOISE_ISOLATED - 1 : NOISE_ISOLATED - 1;
  if (monitor.excessNoise > excessLimit) isolate(gyro, EventId.GYRO_NOISY);
}

/** Also restarts the probation of a gyro that is isolated already. */
export function isolate(gyro: i32, cause: EventId): void {
  const monitor = monitors.at(gyro);
  if (!monitor.isolated) {
    events.raise(cause, gyro + 1);
    monitor.cause = cause;
  }
  monitor.isolated = true;
  monitor.clean = false;
  monitor.probationSince_us = 0;
}

/** Probation: the gyro must show no fault, and keep a steady distance from the estimated rate. */
export function probe(gyro: i32, innovation_rad_s: f64, variance: f64, now_us: i64): bool {
  const monitor = monitors.at(gyro);
  if (!monitor.clean) return false;
  const runaway = monitor.cause == EventId.GYRO_RUNAWAY;
  const moved = square(innovation_rad_s - monitor.reference_rad_s) > 2 * STEADY_GATE * variance;
  if (monitor.probationSince_us == 0 || (runaway && moved)) {
    monitor.probationSince_us = now_us;
    monitor.reference_rad_s = innovation_rad_s;
  }
  const probation_us = runaway ? RUNAWAY_PROBATION_US : PROBATION_US;
  if (now_us - monitor.probationSince_us < probation_us) return false;
  monitor.isolated = false;
  events.raise(EventId.GYRO_READMITTED, gyro + 1);
  return true;
}

/** A count coarser than the noise repeats honestly, and then the test cannot be made. */
function isFrozen(gyro: i32, reading: GyroReading): bool {
  if (reading.repeats < FROZEN_REPEATS || reading.repeated_us < FROZEN_US) return false;
  return square(parameters.gyro_count_rad_s[gyro]) < square(FINE_COUNT) * reading.variance;
}

/** The second difference of rate, less the model's part, is blind to a steady torque or bias. */
function measureNoise(gyro: i32, reading: GyroReading, interval_s: f64): void {
  const monitor = monitors.at(gyro);
  let acceleration = alongGyro(gyro, alpha_B);
  // A nutation changes it within a tick, and the mean is what tells.
  if (wheels.known) acceleration -= 0.5 * interval_s * alongGyro(gyro, jerk_B);
  const expected = 0.5 * (acceleration + monitor.lastAcceleration) * interval_s;
  const surprise = reading.rate_rad_s - monitor.lastRate_rad_s - expected;
  if (monitor.history == 2) {
    const level = 1 + monitor.excessNoise;
    let variance = 6 * reading.variance + 2 * gyroAccelerationNoise[gyro] * interval_s;
    if (wheels.known) variance += 2 * wheelDoubt.variance[gyro];
    const sample = square(surprise - monitor.lastSurprise_rad_s) / variance;
    const next = level + NOISE_WEIGHT * (min(sample, NOISE_CLIP * level) - level);
    monitor.excessNoise = max(0, min(next, 4 * NOISE_ISOLATED) - 1);
    // It never lags the quick mean by much, up or down.
    const steady = monitor.steadyExcess + 1;
    const slow = steady + (min(sample, NOISE_CLIP * level) - steady) / STEADY_SAMPLES;
    monitor.steadyExcess = max(min(slow, 2 * level), 0.5 * level) - 1;
  }
  monitor.history = min(monitor.history + 1, 2);
  monitor.lastRate_rad_s = reading.rate_rad_s;
  monitor.lastAcceleration = acceleration;
  monitor.lastSurprise_rad_s = surprise;
}

export function transfer(): void {
  for (let gyro = 0; gyro < 3; gyro++) {
    const monitor = monitors.at(gyro);
    monitor.excessNoise = archive.real(monitor.excessNoise);
    monitor.lastRate_rad_s = archive.real(monitor.lastRate_rad_s);
    monitor.lastAcceleration = archive.real(monitor.lastAcceleration);
    monitor.lastSurprise_rad_s = archive.real(monitor.lastSurprise_rad_s);
    monitor.reference_rad_s = archive.real(monitor.reference_rad_s);
    monitor.lastSample_us = archive.time(monitor.lastSample_us);
    monitor.probationSince_us = archive.time(monitor.probationSince_us);
    monitor.history = archive.small(monitor.history, 2);
    monitor.cause = archive.small(monitor.cause);
    monitor.isolated = archive.flag(monitor.isolated);
    monitor.clean = archive.flag(monitor.clean);
    if (archive.version >= 2) monitor.steadyExcess = archive.real(monitor.steadyExcess);
    else if (archive.pass == archive.Pass.LOAD) monitor.steadyExcess = 0;
  }
}
