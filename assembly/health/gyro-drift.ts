// Faults that only GPS can show: a gyro whose bias moves, or a manoeuvre about an axis with no gyro.
//
// The monitor does not pick between a bad gyro and a real motion. It widens the covariance so that
// both fit, lets the phases decide, and names the gyro once its bias is seen to have moved.
import { alongGyros, parameters, setMoved, standsStill } from "../config/parameters";
import { P } from "../filter/covariance";
import * as doubt from "../filter/doubt";
import { gyroBias_rad_s, gyroBiasMean_rad_s, seenVariance } from "../filter/estimate";
import { PHASES, phases } from "../filter/phase-model";
import { GYRO_BIAS } from "../filter/states";
import { EventId, Outcome } from "../generated/constants";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { clearRecord, Table } from "../math/arrays";
import { RAD_PER_DEG, SECOND_US, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import { Drift, DriftTest } from "./drift-test";
import * as gyroHealth from "./gyro-health";
import * as manoeuvre from "./manoeuvre";
import * as urgency from "./urgency";
import { Wander } from "./wander";

/** At an alarm the attitude has typically run off by this many sigmas, in one of these times. */
const ALARM_SIGMAS: f64 = 4;
const LURCH_S: f64 = 10;
const CREEP_S: f64 = 40;
/** Just short of one, it may run off by this many before the next epoch brings it. */
const SUSPECTED_SIGMAS: f64 = 8;
/** A drift may change by its own size in this many times the time that it took to show. */
const WANDER_SPANS: f64 = 2.5;
/** A false alarm would cost a standing mount its averaging for good, so its test allows more noise. */
const STANDING_VARIANCE: f64 = 1.4;
const ESCALATION: f64 = 2.5;
/** In rad/s per √s. A gyro whose bias walks faster is running away. */
const MAX_WANDER: f64 = 2e-3;
const RATE_WANDER_FADE: f64 = 0.98;
const STRIKES_TO_ISOLATE: i32 = 3;
const STRIKE_MEMORY_US: i64 = 120 * SECOND_US;
const NAMING_GATE: f64 = 25;
/** A gyro's step on a standing mount stops being taken for a turn once it is halved to below this. */
const LEAST_TURN_RAD_S: f64 = 0.025 * RAD_PER_DEG;

@unmanaged
class Watch {
  /** Where there is no gyro, an extra random walk of the rate, in rad/s per √s. */
  rateWander: f64;
  /** The bias and its variance, before suspicion fell. */
  reference_rad_s: f64;
  referenceVariance: f64;
  /** A step in the readings that GPS has yet to explain; 0 if there is none. */
  step_rad_s: f64;
  lastStrike_us: i64;
  strikes: i32;
  named: bool;
}

const watches = changetype<Table<Watch>>(memory.data(3 * (offsetof<Watch>() + 7)));
const tests = changetype<Table<DriftTest>>(memory.data(3 * offsetof<DriftTest>()));
const wanders = changetype<Table<Wander>>(memory.data(3 * offsetof<Wander>()));

export function reset(): void {
  for (let gyro = 0; gyro < 3; gyro++) {
    clearRecord(watches.at(gyro));
    tests.at(gyro).clear();
    wanders.at(gyro).stop();
  }
}

export function isSuspect(gyro: i32): bool {
  return watches.at(gyro).named;
}

/** What the attitude may have run off about a gyro's axis before any alarm, in its own sigmas. */
export function suspected_sigmas(gyro: i32): f64 {
  return SUSPECTED_SIGMAS * tests.at(gyro).suspicion;
}

/** A standing mount's filter puts a step down to the bias. This much of it may yet be a turn. */
export function suspectedTurn_rad_s(gyro: i32): f64 {
  return standsStill ? watches.at(gyro).step_rad_s : 0;
}

/** Each epoch whose phases hold the attitude halves that. */
export function onLockHeld(): void {
  for (let gyro = 0; gyro < 3 && standsStill; gyro++) {
    const watch = watches.at(gyro);
    watch.step_rad_s = abs(watch.step_rad_s) > LEAST_TURN_RAD_S ? 0.5 * watch.step_rad_s : 0;
  }
}

/** The readings stepped `since_s` ago. It goes to the bias, with room for having been real. */
export function onStep(gyro: i32, step_rad_s: f64, variance: f64, since_s: f64, now_us: i64): void {
  suspect(gyro, 0, now_us);
  watches.at(gyro).step_rad_s = step_rad_s;
  gyroBias_rad_s[gyro] += step_rad_s;
  P.add(GYRO_BIAS + gyro, GYRO_BIAS + gyro, variance);
  doubt.hiddenDrift(gyro, step_rad_s, since_s);
  urgency.raise(now_us);
}

/** The phases put the attitude far outside its covariance, `span_s` after they last agreed. */
export function onSurprise(error_rad: Vec3, span_s: f64, now_us: i64): void {
  doubt.attitudeOffset(error_rad);
  urgency.raise(now_us);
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

/** Tests the innovations of the epoch just fused for a turn about each gyro's axis. */
export function afterEpoch(now_us: i64): void {
  const scores = Vec3.reserve();
  const information = Vec3.reserve();
  const lever_m = Vec3.reserve();
  scores.clear();
  information.clear();
  for (let i = 0; i < PHASES; i++) {
    const phase = phases.at(i);
    if (phase.outcome != Outcome.FUSED) continue;
    const weight = 1 / phase.variance_m2;
    alongGyros(lever_m, phase);
    scores.addScaled(lever_m, phase.innovation_m * weight);
    for (let gyro = 0; gyro < 3; gyro++) information[gyro] += square(lever_m[gyro]) * weight;
  }
  for (let gyro = 0; gyro < 3; gyro++) {
    const allowed = standsStill ? STANDING_VARIANCE * information[gyro] : information[gyro];
    const drift = tests.at(gyro).add(scores[gyro], allowed, now_us);
    if (drift == Drift.NONE) continue;
    const lurched = drift == Drift.LURCH;
    if (lurched || standsStill) urgency.raise(now_us);
    if (standsStill) startTurning();
    const sigma_rad = sqrt(min(seenVariance(), 1 / information[gyro]));
    alarm(gyro, ALARM_SIGMAS * sigma_rad, lurched ? LURCH_S : CREEP_S, now_us);
    if (lurched && gyroHealth.isInUse(gyro)) strike(gyro, now_us);
  }
}

/** Each tick: adds the extra process noise, and names or clears the gyros under suspicion. */
export function step(interval_s: f64, now_us: i64): void {
  for (let gyro = 0; gyro < 3; gyro++) {
    // A bias far outside the Markov model must not be pulled back towards zero.
    if (abs(gyroBias_rad_s[gyro] - gyroBiasMean_rad_s[gyro]) > 4 * parameters.gyro_bias_rad_s) {
      gyroBiasMean_rad_s[gyro] = gyroBias_rad_s[gyro];
    }
    if (watches.at(gyro).rateWander > 0) addRateWander(gyro, interval_s);
    const wander = wanders.at(gyro);
    if (!wander.active || !gyroHealth.isInUse(gyro)) continue;
    P.add(GYRO_BIAS + gyro, GYRO_BIAS + gyro, square(wander.density) * interval_s);
    judge(gyro, now_us);
  }
}

function alarm(gyro: i32, angle_rad: f64, span_s: f64, now_us: i64): void {
  const drift_rad_s = angle_rad / span_s;
  if (gyroHealth.isInUse(gyro)) {
    // An alarm in spite of a walk shows that the walk is too slow.
    suspect(
      gyro,
      max(drift_rad_s / sqrt(WANDER_SPANS * span_s), ESCALATION * wanders.at(gyro).density),
      now_us,
    );
    doubt.hiddenDrift(gyro, drift_rad_s, span_s);
  } else {
    const watch = watches.at(gyro);
    watch.rateWander = min(max(watch.rateWander, drift_rad_s / sqrt(span_s)), MAX_WANDER);
    doubt.rateChange(gyro, 2 * drift_rad_s, 0.5 * span_s);
  }
}

function suspect(gyro: i32, density: f64, now_us: i64): void {
  const watch = watches.at(gyro);
  if (!wanders.at(gyro).active) {
    watch.reference_rad_s = gyroBias_rad_s[gyro];
    watch.referenceVariance = P.at(GYRO_BIAS + gyro, GYRO_BIAS + gyro);
  }
  wanders.at(gyro).raise(min(density, MAX_WANDER), gyroBias_rad_s[gyro], now_us);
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
  if (watch.step_rad_s != 0) {
    if (standsStill || NAMING_GATE * variance > square(watch.step_rad_s)) return;
    if (abs(shift_rad_s) < 0.5 * abs(watch.step_rad_s))
      manoeuvre.detect(gyro, sqrt(variance), now_us);
    watch.step_rad_s = 0;
  }
  const allowed = variance + watch.referenceVariance + square(parameters.gyro_bias_rad_s);
  if (square(shift_rad_s) > NAMING_GATE * allowed && !watch.named) {
    watch.named = true;
    events.raise(EventId.GYRO_BIAS_SHIFT, gyro + 1, shift_rad_s);
  }
  const modelled = parameters.gyro_bias_rad_s * sqrt(2 / parameters.gyro_tau_s);
  const settled = wanders.at(gyro).review(gyroBias_rad_s[gyro], modelled, now_us);
  if (wanders.at(gyro).density > MAX_WANDER) {
    wanders.at(gyro).density = MAX_WANDER;
    gyroHealth.isolate(gyro, EventId.GYRO_RUNAWAY);
  }
  if (!settled) return;
  if (watch.named) events.raise(EventId.GYRO_READMITTED, gyro + 1);
  watch.named = false;
  wanders.at(gyro).stop();
}

export function transfer(): void {
  for (let gyro = 0; gyro < 3; gyro++) {
    const watch = watches.at(gyro);
    watch.rateWander = archive.real(watch.rateWander);
    watch.reference_rad_s = archive.real(watch.reference_rad_s);
    watch.referenceVariance = archive.real(watch.referenceVariance);
    watch.step_rad_s = archive.real(watch.step_rad_s);
    watch.lastStrike_us = archive.time(watch.lastStrike_us);
    watch.strikes = archive.word(watch.strikes);
    watch.named = archive.flag(watch.named);
    tests.at(gyro).transfer();
    wanders.at(gyro).transfer();
  }
}
