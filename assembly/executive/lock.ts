// Acquiring the integers, and what to do when the filter can no longer predict them: call the
// resolver; if its answer agrees with the estimate carry on, and otherwise reset.
import * as resolver from "../ambiguity/resolver";
import { Verdict } from "../ambiguity/resolver";
import { parameters } from "../config/parameters";
import * as alignment from "../filter/alignment";
import { largestVariance, omega_BI_B, unseenVariance } from "../filter/estimate";
import { RATE } from "../filter/states";
import { attitudeBefore } from "../filter/time-update";
import { Apid, EventId } from "../generated/constants";
import { ResetPacket } from "../generated/packets";
import * as baselineHealth from "../health/baseline-health";
import * as channelHealth from "../health/channel-health";
import * as driftMonitor from "../health/drift-monitor";
import * as lineBiasMonitor from "../health/line-bias-monitor";
import * as archive from "../link/archive";
import * as events from "../link/events";
import * as outbox from "../link/outbox";
import { Quaternion } from "../math/quaternion";
import { SECOND_US, seconds } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as channels from "../navigation/channels";
import { Sky } from "../navigation/sky";
import * as clock from "../sensors/clock";
import * as phaseTask from "./phase-task";
import { Lock } from "./phase-task";

/** The next epochs bring the same correlated noise again, so a fix counts for a quarter of itself. */
const FIX_SIGMA_PER_AXIS: f64 = 1.2;
const WANDER_SIGMAS: f64 = 4;
/** Doubt that the resolver cannot settle, as with a broken antenna, must not keep the receiver awake. */
const URGENT_DOUBT_US: i64 = 120 * SECOND_US;

export let resets: i32 = 0;
/** The phases fit an attitude other than the estimate, though it is not proven yet. */
export let contradicted: bool = false;

/** When the lock became doubtful; 0 while it is not. */
let doubtSince_us: i64 = 0;
let hasBeenAligned = false;

const resetPacket = ResetPacket.reserve();
const error_rad = Vec3.reserve();

export function isSearching(): bool {
  return resolver.searching;
}

export function isAcquiring(): bool {
  const doubting = doubtSince_us != 0 && clock.now_us - doubtSince_us < URGENT_DOUBT_US;
  return !alignment.aligned || doubting || contradicted;
}

/** The attitude is given up, and will be found again from nothing. */
export function drop(): void {
  alignment.drop();
  channels.release();
  clearDoubt();
}

/** A search is only good for the array that it began with. */
export function abandonSearch(): void {
  resolver.forget();
}

function clearDoubt(): void {
  doubtSince_us = 0;
  contradicted = false;
  resolver.forget();
}

export function onEpoch(sky: Sky): void {
  if (alignment.aligned) {
    const lock = phaseTask.run(sky);
    if (lock == Lock.HELD) clearDoubt();
    if (lock != Lock.DOUBTFUL) return;
    if (doubtSince_us == 0) {
      doubtSince_us = clock.now_us;
      events.raise(EventId.LOCK_LOST);
    }
  }
  if (resolver.searching) return;
  const q_BI_epoch = Quaternion.reserve();
  attitudeBefore(q_BI_epoch, seconds(clock.now_us - sky.time_us));
  resolver.begin(sky, q_BI_epoch, WANDER_SIGMAS * sqrt(largestVariance(RATE)));
}

export function search(operations: i32): void {
  const verdict = resolver.resume(operations);
  if (verdict == Verdict.PENDING) return;
  contradicted = false;
  if (verdict == Verdict.BARREN) return;

  const sigma_rad = FIX_SIGMA_PER_AXIS * resolver.fix.sigma_rad;
  const age_s = seconds(clock.now_us - resolver.fix.seen_us);
  alignment.errorOf(error_rad, resolver.fix);
  const agrees = alignment.aligned && alignment.agrees(error_rad, sigma_rad, age_s);
  if (verdict == Verdict.UNDECIDED) {
    contradicted = alignment.aligned && !agrees;
    return;
  }
  events.raise(EventId.INTEGERS_FIXED, 0, resolver.fixLead);
  if (agrees) {
    alignment.fuseAttitude(error_rad, sigma_rad, age_s);
    events.raise(EventId.LOCK_CONFIRMED, 0, error_rad.norm());
  } else {
    replaceAttitude(sigma_rad, age_s);
  }
  if (!agrees || popcnt(baselineHealth.trusted()) < 2) baselineHealth.pardon();
  phaseTask.noteFix();
  clearDoubt();
}

function replaceAttitude(sigma_rad: f64, age_s: f64): void {
  if (alignment.aligned) {
    const span_s = seconds(clock.now_us - phaseTask.lastFused_us);
    driftMonitor.onSurprise(error_rad, span_s, clock.now_us);
  }
  if (hasBeenAligned) publishReset();
  hasBeenAligned = true;
  alignment.align(resolver.fix, sigma_rad, age_s, clock.now_us);
  channels.release();
  channelHealth.reset();
  lineBiasMonitor.reset();
  if (resolver.driftSpan_s > 0)
    alignment.fuseDrift(resolver.drift_I, resolver.driftSpan_s, sigma_rad);
  if (couldSlip()) driftMonitor.hurryFixes(clock.now_us);
}

/** Whether what is still unknown after a fix could lose the lock again within one interval. */
function couldSlip(): bool {
  // A turn carries the error about a lone baseline into the axes that are seen.
  const carried = omega_BI_B.dot(omega_BI_B) * unseenVariance();
  const drift_rad = sqrt(largestVariance(RATE) + carried) * parameters.gps_interval_s;
  return drift_rad > parameters.valid_sigma_rad;
}

function publishReset(): void {
  resets = (resets + 1) & 0xffff;
  events.raise(EventId.FILTER_RESET, 0, error_rad.norm());
  resetPacket.time_us = clock.now_us;
  resetPacket.resets = resets;
  resetPacket.q_jump.setRotation(error_rad);
  outbox.begin(Apid.RESET);
  resetPacket.write();
  outbox.end();
}

export function transfer(): void {
  resets = archive.word(resets);
  contradicted = archive.flag(contradicted);
  doubtSince_us = archive.time(doubtSince_us);
  hasBeenAligned = archive.flag(hasBeenAligned);
}
