// Faults that only GPS can show: a gyro whose bias moves, or a manoeuvre about an axis with no gyro.
//
// The monitor does not pick between a bad gyro and a real motion. It widens the covariance so that
// both fit, lets the phases decide, and names the gyro once its bias is seen to have moved.
import { parameters, setMoved, standsStill } from "../config/parameters";
import { P } from "../filter/covariance";
import * as doubt from "../filter/doubt";
import { applyCorrection, fuseAlong, gyroBias_rad_s, gyroBiasMean_rad_s } from "../filter/estimate";
import { FAST_STATES, GYRO_BIAS } from "../filter/states";
import { EventId } from "../generated/constants";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { clearRecord, Table } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { SECOND_US, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import { Cusum } from "./cusum";
import * as gyroHealth from "./gyro-health";
import * as manoeuvre from "./manoeuvre";

const CUSUM_LIMIT: f64 = 8;
/** One block this far out alarms by itself, and means a faster drift. */
const LURCH_SIGMAS: f64 = 4.5;
const LURCH_S: f64 = 15;
/** When the sum alarms, the attitude has typically run off by this many sigmas in this time. */
const CREEP_SIGMAS: f64 = 4;
const CREEP_S: f64 = 40;
/** A drift that was found may change by its own size in this time. */
const WANDER_S: f64 = 100;
const MAX_BIAS_WANDER: f64 = 5e-5;
const MAX_RATE_WANDER: f64 = 2e-3;
const RATE_WANDER_FADE: f64 = 0.98;
const REVIEW_US: i64 = 60 * SECOND_US;
const REVIEW_FADE: f64 = 0.6;
const URGENT_US: i64 = 30 * SECOND_US;
const STRIKES_TO_ISOLATE: i32 = 3;
const STRIKE_MEMORY_US: i64 = 120 * SECOND_US;
const NAMING_GATE: f64 = 25;
/** A first alarm is taken back if, after this many blocks of phase, the bias is where it was. */
const BLOCKS_TO_ACQUIT: i32 = 8;
const ACQUITTAL_GATE: f64 = 2;
const ACQUITTED_SHARE: f64 = 0.3;
const ACQUITTAL_MEMORY_US: i64 = 1500 * SECOND_US;

@unmanaged
class Watch {
  /** Extra random walk of the bias, or of the rate where there is no gyro, in rad/s per √s. */
  biasWander: f64;
  rateWander: f64;
  /** The bias, its variance and its mean, before suspicion fell. */
  reference_rad_s: f64;
  referenceVariance: f64;
  referenceMean_rad_s: f64;
  reviewedBias_rad_s: f64;
  /** A step in the readings that GPS has yet to explain; 0 if there is none. */
  step_rad_s: f64;
  review_us: i64;
  lastStrike_us: i64;
  acquitted_us: i64;
  strikes: i32;
  /** Blocks of phase since the last alarm. */
  blocks: i32;
  named: bool;
}

const watches = changetype<Table<Watch>>(memory.data(3 * (offsetof<Watch>() + 7)));
const sums = changetype<Table<Cusum>>(memory.data(3 * offsetof<Cusum>()));
let urgentUntil_us: i64 = 0;

export function reset(): void {
  for (let gyro = 0; gyro < 3; gyro++) {
    clearRecord(watches.at(gyro));
    sums.at(gyro).clear();
  }
  urgentUntil_us = 0;
}

export function hurryFixes(now_us: i64): void {
  urgentUntil_us = now_us + URGENT_US;
}

export function wantsFixes(now_us: i64): bool {
  return now_us < urgentUntil_us;
}

export function isSuspect(gyro: i32): bool {
  return watches.at(gyro).named;
}

/** The readings stepped `since_s` ago. It goes to the bias, with room for having been real. */
export function onStep(gyro: i32, step_rad_s: f64, variance: f64, since_s: f64, now_us: i64): void {
  const watch = watches.at(gyro);
  suspect(gyro, 0, now_us);
  watch.step_rad_s = step_rad_s;
  watch.blocks = 0;
  gyroBias_rad_s[gyro] += step_rad_s;
  P.add(GYRO_BIAS + gyro, GYRO_BIAS + gyro, variance);
  doubt.hiddenDrift(gyro, step_rad_s, since_s);
  hurryFixes(now_us);
}

/** The phases put the attitude far outside its covariance, `span_s` after they last agreed. */
export function onSurprise(error_rad: Vec3, span_s: f64, now_us: i64): void {
  doubt.attitudeOffset(error_rad);
  hurryFixes(now_us);
  if (standsStill) {
    startTurning();
    return;
  }
  const size_rad = error_rad.norm();
  for (let gyro = 0; gyro < 3; gyro++) {
    const angle_rad = abs(parameters.gyro_axes_B.row(gyro).dot(error_rad));
    if (angle_rad < 0.5 * size_rad) continue;
    alarm(gyro, angle_rad, max(span_s, 1), now_us);
    if (gyroHealth.isInUse(gyro)) strike(gyro, now_us);
  }
}

/** A fixed mount has moved. Whatever its gyros saw of that has been taken for bias. */
function startTurning(): void {
  setMoved(true);
  for (let gyro = 0; gyro < 3; gyro++) doubt.hiddenDrift(gyro, parameters.initial_rate_rad_s, 0);
  events.raise(EventId.MOUNT_MOVED);
}

/** Takes an epoch's attitude correction, with the attitude covariance before and after it. */
export function onCorrection(correction_rad: Vec3, before: Mat3, after: Mat3, now_us: i64): void {
  if (standsStill) return;
  for (let gyro = 0; gyro < 3; gyro++) {
    const axis_B = parameters.gyro_axes_B.row(gyro);
    const left = after.quadratic(axis_B);
    const sum = sums.at(gyro);
    const sigmas = sum.add(axis_B.dot(correction_rad), before.quadratic(axis_B) - left, now_us);
    if (sigmas != 0) watches.at(gyro).blocks = min(watches.at(gyro).blocks + 1, BLOCKS_TO_ACQUIT);
    const lurched = abs(sigmas) > LURCH_SIGMAS;
    if (!lurched && sum.lean < CUSUM_LIMIT) continue;
    sum.clear();
    alarm(gyro, max(CREEP_SIGMAS, abs(sigmas)) * sqrt(left), lurched ? LURCH_S : CREEP_S, now_us);
  }
}

/** Each tick: adds the extra process noise, and names or clears the gyros under suspicion. */
export function step(interval_s: f64, now_us: i64): void {
  for (let gyro = 0; gyro < 3; gyro++) {
    const watch = watches.at(gyro);
    // A bias far outside the Markov model must not be pulled back towards zero.
    if (abs(gyroBias_rad_s[gyro] - gyroBiasMean_rad_s[gyro]) > 4 * parameters.gyro_bias_rad_s) {
      gyroBiasMean_rad_s[gyro] = gyroBias_rad_s[gyro];
    }
    if (watch.rateWander > 0) addRateWander(gyro, interval_s);
    if (watch.review_us == 0 || !gyroHealth.isInUse(gyro)) continue;
    P.add(GYRO_BIAS + gyro, GYRO_BIAS + gyro, square(watch.biasWander) * interval_s);
    judge(gyro, now_us);
    if (watch.review_us != 0 && now_us >= watch.review_us) review(gyro, now_us);
  }
}

function alarm(gyro: i32, angle_rad: f64, span_s: f64, now_us: i64): void {
  const drift_rad_s = angle_rad / span_s;
  watches.at(gyro).blocks = 0;
  if (gyroHealth.isInUse(gyro)) {
    suspect(gyro, drift_rad_s / sqrt(WANDER_S), now_us);
    doubt.hiddenDrift(gyro, drift_rad_s, span_s);
  } else {
    const watch = watches.at(gyro);
    watch.rateWander = min(max(watch.rateWander, drift_rad_s / sqrt(span_s)), MAX_RATE_WANDER);
    doubt.rateChange(gyro, 2 * drift_rad_s, 0.5 * span_s);
  }
}

function suspect(gyro: i32, wander: f64, now_us: i64): void {
  const watch = watches.at(gyro);
  if (watch.review_us == 0) {
    watch.reference_rad_s = gyroBias_rad_s[gyro];
    watch.referenceMean_rad_s = gyroBiasMean_rad_s[gyro];
    watch.referenceVariance = P.at(GYRO_BIAS + gyro, GYRO_BIAS + gyro);
  }
  watch.biasWander = min(max(watch.biasWander, wander), MAX_BIAS_WANDER);
  watch.reviewedBias_rad_s = gyroBias_rad_s[gyro];
  watch.review_us = now_us + REVIEW_US;
}

function strike(gyro: i32, now_us: i64): void {
  const watch = watches.at(gyro);
  watch.strikes = now_us - watch.lastStrike_us > STRIKE_MEMORY_US ? 1 : watch.strikes + 1;
  watch.lastStrike_us = now_us;
  if (watch.strikes >= STRIKES_TO_ISOLATE) gyroHealth.isolate(gyro, EventId.GYRO_RUNAWAY);
}

function addRateWander(gyro: i32, interval_s: f64): void {
  const watch = watches.at(gyro);
  doubt.randomAcceleration(gyro, watch.rateWander, interval_s);
  watch.rateWander = watch.rateWander > 1e-6 ? watch.rateWander * RATE_WANDER_FADE : 0;
}

function judge(gyro: i32, now_us: i64): void {
  const watch = watches.at(gyro);
  const variance = P.at(GYRO_BIAS + gyro, GYRO_BIAS + gyro);
  const shift_rad_s = gyroBias_rad_s[gyro] - watch.reference_rad_s;
  const allowed = variance + watch.referenceVariance + square(parameters.gyro_bias_rad_s);
  const shifted = square(shift_rad_s) > NAMING_GATE * allowed;
  if (watch.step_rad_s != 0) {
    if (NAMING_GATE * variance > square(watch.step_rad_s)) return;
    if (abs(shift_rad_s) < 0.5 * abs(watch.step_rad_s))
      manoeuvre.detect(gyro, sqrt(variance), now_us);
    watch.step_rad_s = 0;
  }
  if (shifted && !watch.named) {
    watch.named = true;
    events.raise(EventId.GYRO_BIAS_SHIFT, gyro + 1, shift_rad_s);
  }
  const firstOffence = !watch.named && now_us - watch.acquitted_us > ACQUITTAL_MEMORY_US;
  const unmoved = square(shift_rad_s) < ACQUITTAL_GATE * variance;
  if (firstOffence && unmoved && watch.blocks == BLOCKS_TO_ACQUIT) acquit(gyro, now_us);
}

/** Gives the filter back what it knew of the bias, so that a false alarm costs little. */
function acquit(gyro: i32, now_us: i64): void {
  const watch = watches.at(gyro);
  const residual_rad_s = watch.reference_rad_s - gyroBias_rad_s[gyro];
  const variance = watch.referenceVariance + square(ACQUITTED_SHARE * parameters.gyro_bias_rad_s);
  const axis = Vec3.reserve();
  axis.setAxis(gyro);
  fuseAlong(GYRO_BIAS, axis, residual_rad_s, variance);
  applyCorrection(FAST_STATES);
  gyroBiasMean_rad_s[gyro] = watch.referenceMean_rad_s;
  watch.biasWander = 0;
  watch.review_us = 0;
  watch.acquitted_us = now_us;
}

/** The extra random walk lasts as long as the bias keeps moving. */
function review(gyro: i32, now_us: i64): void {
  const watch = watches.at(gyro);
  const moved_rad_s = abs(gyroBias_rad_s[gyro] - watch.reviewedBias_rad_s);
  const modelled = parameters.gyro_bias_rad_s * sqrt(2 / parameters.gyro_tau_s);
  watch.biasWander = REVIEW_FADE * watch.biasWander;
  suspect(gyro, (REVIEW_FADE * moved_rad_s) / sqrt(60), now_us);
  if (watch.biasWander > 2 * modelled || watch.step_rad_s != 0) return;
  if (watch.named) events.raise(EventId.GYRO_READMITTED, gyro + 1);
  watch.named = false;
  watch.biasWander = 0;
  watch.review_us = 0;
}

export function transfer(): void {
  for (let gyro = 0; gyro < 3; gyro++) {
    const watch = watches.at(gyro);
    watch.biasWander = archive.real(watch.biasWander);
    watch.rateWander = archive.real(watch.rateWander);
    watch.reference_rad_s = archive.real(watch.reference_rad_s);
    watch.referenceVariance = archive.real(watch.referenceVariance);
    watch.reviewedBias_rad_s = archive.real(watch.reviewedBias_rad_s);
    watch.step_rad_s = archive.real(watch.step_rad_s);
    watch.review_us = archive.time(watch.review_us);
    watch.lastStrike_us = archive.time(watch.lastStrike_us);
    watch.referenceMean_rad_s = archive.real(watch.referenceMean_rad_s);
    watch.acquitted_us = archive.time(watch.acquitted_us);
    watch.blocks = archive.small(watch.blocks);
    watch.strikes = archive.word(watch.strikes);
    watch.named = archive.flag(watch.named);
    sums.at(gyro).transfer();
  }
  urgentUntil_us = archive.time(urgentUntil_us);
}
