// The order of the estimation work within a tick, and its restarts.
import { modelKind, onRoof } from "../config/parameters";
import * as alignment from "../filter/alignment";
import * as covariance from "../filter/covariance";
import * as cycle from "../filter/cycle";
import { omega_BI_B, q_BI, seenVariance } from "../filter/estimate";
import * as gyroScale from "../filter/gyro-scale";
import * as restatement from "../filter/restatement";
import { FAST_STATES } from "../filter/states";
import * as timeUpdate from "../filter/time-update";
import { EventId, TICK_US } from "../generated/constants";
import * as baselineHealth from "../health/baseline-health";
import * as channelHealth from "../health/channel-health";
import * as gyroDrift from "../health/gyro-drift";
import * as gyroGate from "../health/gyro-gate";
import * as gyroHealth from "../health/gyro-health";
import * as lineDrift from "../health/line-drift";
import * as manoeuvre from "../health/manoeuvre";
import * as noiseLevel from "../health/noise-level";
import * as urgency from "../health/urgency";
import * as wheelDoubt from "../health/wheel-doubt";
import * as events from "../link/events";
import { finite, RAD_PER_DEG, seconds } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import * as locator from "../navigation/locator";
import * as navigator from "../navigation/navigator";
import * as orbit from "../navigation/orbit";
import * as clock from "../sensors/clock";
import * as receiver from "../sensors/receiver";
import * as wheels from "../sensors/wheels";
import * as attitudeReport from "./attitude-report";
import * as gyroTask from "./gyro-task";
import * as lock from "./lock";
import * as navigationReport from "./navigation-report";
import * as phaseTask from "./phase-task";

/** An epoch or a fix cannot stop half way, so it waits for a tick that has this much left. */
const EPOCH_OPERATIONS: i32 = 45_500;
/** Set aside for wheels: their small steps that are not charged, and running them back to an epoch. */
const WHEEL_OPERATIONS: i32 = 1500;
/** Beyond this the small-angle error model means nothing. */
const MAX_SIGMA_RAD: f64 = 30 * RAD_PER_DEG;
/** Faster than this, a half-second step no longer follows the motion. */
const MAX_RATE_RAD_S: f64 = 3;
const STEP_SLACK_US: i64 = 50_000;

/** Known torque over the tick that ends now. */
export const controlTorque_B = Vec3.reserve();

/** The last epoch took two ticks. At 1 Hz that leaves a search none, unless the next epoch waits. */
let searchIsOwed = false;

/** The filter and its monitors as at power-on. The orbit and the stored data stay. */
export function restart(): void {
  cycle.forgetEpoch();
  alignment.start(clock.now_us);
  noiseLevel.reset();
  restartMonitors();
}

/** The same, but what has been learnt of the hardware stays too. */
export function restartMotion(): void {
  cycle.abandonEpoch();
  alignment.startMotion(clock.now_us);
  restartMonitors();
}

function restartMonitors(): void {
  urgency.reset();
  timeUpdate.forgetMotion();
  lock.drop();
  gyroHealth.reset(clock.now_us);
  gyroGate.reset();
  manoeuvre.reset();
  gyroDrift.reset();
  baselineHealth.reset();
  channelHealth.reset();
  lineDrift.reset();
  wheelDoubt.reset();
}

/** A filter with no attitude to lose starts again, as does one whose very model has changed. */
export function onNewParameters(formerModel: i32): void {
  if (modelKind() != formerModel) orbit.forget();
  if (onRoof) wheels.forget();
  if (!alignment.aligned || modelKind() != formerModel) {
    restart();
    return;
  }
  lock.abandonWork();
  restatement.followStatement();
}

/** Returns the time of the receiver epoch that it used, or 0. With `mustYield` it takes none. */
export function run(interval_us: i64, mustYield: bool): i64 {
  const steps = <i32>((interval_us + TICK_US - STEP_SLACK_US - 1) / TICK_US);
  // Catching up on missed ticks takes this tick's share of operations.
  const hasTime = steps == 1;
  const resuming = cycle.isOpen;
  if (resuming) phaseTask.resume(hasTime);
  wheels.close();
  for (let left = steps - 1; left >= 0; left--) {
    propagate(seconds(interval_us) / steps, clock.now_us - (left * interval_us) / steps);
    // A huge torque can make the integration overflow, and the gyros must not be compared with that.
    if (!isSlowEnough() || wheels.areTooFast()) recover();
  }
  gyroTask.run(seconds(interval_us));
  checkSoundness(resuming ? covariance.size : FAST_STATES);
  const yields = mustYield || lock.hasFix || (searchIsOwed && lock.isSearching());
  searchIsOwed = resuming;
  if (!hasTime) return 0;

  const hasRoom = work.covers(EPOCH_OPERATIONS);
  if (wheels.known) work.forgo(WHEEL_OPERATIONS, 0);
  const hasEpoch = hasRoom && !yields && receiver.take();
  if (hasEpoch) processEpoch();
  else if (hasRoom && lock.hasFix) lock.adoptFix();
  else if (hasRoom && gyroScale.isDue()) cycle.coverRateChange(clock.now_us);
  else if (!lock.isSearching()) return 0;
  if (lock.isSearching() && !cycle.isOpen) lock.search();
  checkSoundness(covariance.size);
  return hasEpoch ? epochTag_us() : 0;
}

/** By the receiver's clock, on which it is asked to measure. */
function epochTag_us(): i64 {
  const time_us = receiver.epoch.time_us;
  return receiver.hasSightlines ? 2 * time_us - locator.receptionTime_us(time_us) : time_us;
}

/** Whether an epoch, a search or a fix is half done. */
export function isBusy(): bool {
  return cycle.isOpen || lock.isSearching() || lock.hasFix;
}

function propagate(interval_s: f64, end_us: i64): void {
  const nadir_I = Vec3.reserve();
  orbit.advanceTo(end_us);
  const hasGravity = alignment.aligned && orbit.known && !onRoof;
  if (!hasGravity) nadir_I.clear();
  if (onRoof) controlTorque_B.clear();
  const gradient_s2: f64 = hasGravity ? orbit.nadir(nadir_I, -0.5 * interval_s) : 0;
  if (wheels.known) wheels.advance(interval_s, end_us);
  cycle.predict(interval_s, controlTorque_B, nadir_I, gradient_s2);
}

function processEpoch(): void {
  attitudeReport.noteEstimate();
  navigator.process();
  if (navigator.sky.count > 0) lock.onEpoch(navigator.sky);
  navigationReport.publish();
  orbit.advanceTo(clock.now_us);
}

function isSlowEnough(): bool {
  return omega_BI_B.dot(omega_BI_B) <= MAX_RATE_RAD_S * MAX_RATE_RAD_S;
}

function recover(): void {
  events.numericalFault();
  // One false sample must not stop the filter for good.
  if (wheels.areTooFast()) wheels.forget();
  restart();
}

/** The slow states change only in the ticks of an epoch or a fix. */
function checkSoundness(states: i32): void {
  if (!isSlowEnough() || !finite(q_BI.w) || !covariance.isSound(states)) {
    recover();
  } else if (alignment.aligned && seenVariance() > MAX_SIGMA_RAD * MAX_SIGMA_RAD) {
    events.raise(EventId.ATTITUDE_DROPPED);
    lock.drop();
  }
}
