// Acquiring the integers, and what to do when the filter can no longer predict them: call the
// resolver; if its answer agrees with the estimate carry on, and otherwise reset.
import * as pointSolution from "../ambiguity/point-solution";
import * as resolver from "../ambiguity/resolver";
import * as trial from "../ambiguity/trial";
import * as verdict from "../ambiguity/verdict";
import { parameters, separateClocks, standsStill } from "../config/parameters";
import * as alignment from "../filter/alignment";
import * as cycle from "../filter/cycle";
import * as doubt from "../filter/doubt";
import { largestVariance, omega_BI_B, seenVariance, unseenVariance } from "../filter/estimate";
import * as fixUpdate from "../filter/fix-update";
import * as offsets from "../filter/offsets";
import * as stated from "../filter/stated-values";
import { RATE } from "../filter/states";
import { attitudeBefore } from "../filter/time-update";
import { Apid, EventId, MAX_BASELINES, Wait } from "../generated/constants";
import { ResetPacket } from "../generated/packets";
import * as audit from "../health/audit";
import * as baselineHealth from "../health/baseline-health";
import * as channelHealth from "../health/channel-health";
import * as gyroDrift from "../health/gyro-drift";
import * as gyroHealth from "../health/gyro-health";
import * as lineDrift from "../health/line-drift";
import * as noiseLevel from "../health/noise-level";
import * as urgency from "../health/urgency";
import * as archive from "../link/archive";
import * as events from "../link/events";
import * as outbox from "../link/outbox";
import { Quaternion } from "../math/quaternion";
import { SECOND_US, seconds } from "../math/scalar";
import { scratchRecord } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { Sky } from "../navigation/sky";
import * as clock from "../sensors/clock";
import * as commissioningReport from "./commissioning-report";
import * as phaseTask from "./phase-task";
import { Lock } from "./phase-task";

const WANDER_SIGMAS: f64 = 4;
/** A reset is costly, so agreement is judged generously. This much of that is the fix's own sigma. */
const CLOSE_SHARE: f64 = 0.5;
/** Doubt that the resolver cannot settle, as with a broken antenna, must not keep the receiver awake. */
const URGENT_DOUBT_US: i64 = 120 * SECOND_US;

/** A search that only checks a lock is in no hurry, and leaves these operations of each tick unused. */
const AUDIT_FORGOES: i32 = 15_000;

export let resets: i32 = 0;
/** The resolver has accepted a fix, which the next tick gives to the filter. */
export let hasFix: bool = false;

/** The phases fit an attitude other than the estimate, though it is not proven yet. */
let contradicted = false;
/** They have done so beyond chance. */
let refuted = false;
/** What the last epoch that had phases made of the estimate. */
let state: Lock = Lock.HELD;
/** Since the doubt began, a search has found no attitude that the phases fit. */
let phasesAtFault = false;
/** When the lock became doubtful; 0 while it is not. */
let doubtSince_us: i64 = 0;
let hasBeenAligned = false;
let fixIsPrepared = false;

const error_rad = Vec3.reserve();
/** The turn from the estimate to the fix. */
const offset = Quaternion.reserve();

export function isSearching(): bool {
  return resolver.searching;
}

export function isAcquiring(): bool {
  const doubting = doubtSince_us != 0 && clock.now_us - doubtSince_us < URGENT_DOUBT_US;
  return !alignment.aligned || doubting || contradicted;
}

/**
 * When the phases stop fitting, the attitude is suspected first. It is cleared only if a search
 * finds no other attitude either, and something else would have shown a turn: a baseline, or all three gyros.
 */
export function isSuspect(): bool {
  if (contradicted) return true;
  if (state != Lock.SPLIT && state != Lock.BROKEN) return false;
  return !phasesAtFault || (state == Lock.BROKEN && !gyrosVouch());
}

function gyrosVouch(): bool {
  for (let gyro = 0; gyro < 3; gyro++) if (!gyroHealth.isInUse(gyro)) return false;
  return !standsStill;
}

/** The attitude is given up, and will be found again from nothing. */
export function drop(): void {
  cycle.abandonEpoch();
  alignment.drop();
  cycle.releaseChannels();
  clearDoubt();
}

/** A search, a fix and a half-fused epoch are only good for the array that they began with. */
export function abandonWork(): void {
  resolver.forget();
  cycle.dropPhases();
  hasFix = false;
}

function clearDoubt(): void {
  doubtSince_us = 0;
  contradicted = refuted = phasesAtFault = hasFix = false;
  state = Lock.HELD;
  resolver.forget();
}

export function onEpoch(sky: Sky): void {
  if (alignment.aligned) {
    const lock = phaseTask.run(sky);
    if (lock == Lock.UNTESTED) return;
    if (lock == Lock.HELD) {
      if (doubtSince_us != 0) regainLock();
      if (!resolver.searching && (contradicted || audit.wantsSearch(sky.count, clock.now_us)))
        beginSearch(sky);
      return;
    }
    // Growing too uncertain to test does not clear an attitude that the phases have spoken against.
    if (lock != Lock.UNPREDICTABLE || state == Lock.HELD) state = lock;
    if (doubtSince_us == 0) {
      doubtSince_us = clock.now_us;
      events.raise(EventId.LOCK_LOST);
    }
  }
  // A long search of a poor sky gives way to a much better one.
  if (!resolver.searching || min(sky.count, resolver.room(sky)) >= resolver.sky.count + 2)
    beginSearch(sky);
}

/** Phases that fit the estimate again do not undo a proof of another attitude. Only a search can. */
function regainLock(): void {
  if (!refuted) clearDoubt();
  doubtSince_us = 0;
  state = Lock.HELD;
}

function isAuditing(): bool {
  return alignment.aligned && doubtSince_us == 0;
}

function beginSearch(sky: Sky): void {
  const lineBias_m = Vec3.reserve();
  const lengthError_m = Vec3.reserve();
  const q_BI_epoch = Quaternion.reserve();
  for (let i = 0; i < MAX_BASELINES; i++) {
    lineBias_m[i] = stated.lineBias_m(i);
    // A wrong attitude can have bent the lengths so far that the right one would not fit them.
    lengthError_m[i] = isAuditing() ? 0 : stated.lengthError_m(i);
  }
  resolver.expectArray(lineBias_m, lengthError_m);
  attitudeBefore(q_BI_epoch, seconds(clock.now_us - sky.time_us));
  cycle.resetCorrections();
  resolver.begin(sky, q_BI_epoch, WANDER_SIGMAS * sqrt(largestVariance(RATE)));
}

export function search(): void {
  if (isAuditing()) work.forgo(AUDIT_FORGOES, resolver.leastAllowance());
  if (!resolver.resume(alignment.aligned ? sqrt(seenVariance()) : 0)) return;
  const wait = verdict.report.waiting_for;
  hasFix = wait == Wait.NOTHING;
  fixIsPrepared = false;
  // An epoch in which nothing is found does not take back what another has proven.
  if (verdict.isPromising()) {
    contradicted = alignment.aligned && !agreesWithLeader();
    refuted = contradicted && (refuted || verdict.evidence >= verdict.NEEDED_EVIDENCE);
  } else {
    contradicted = refuted;
  }
  if (!isAuditing()) phasesAtFault = phasesAtFault || wait == Wait.FIT;
  else if (audit.conclude(verdict.isPromising() && !contradicted, clock.now_us)) endAudit();
  outbox.begin(Apid.ACQUISITION);
  verdict.report.write();
  outbox.end();
}

function endAudit(): void {
  if (!refuted && !(hasFix && contradicted)) clearDoubt();
}

function fixSigma_rad(): f64 {
  return sqrt(fixUpdate.REPEATED_NOISE / 2) * verdict.fix.sigma_rad;
}

function fixAge_s(): f64 {
  return seconds(clock.now_us - verdict.fix.seen_us);
}

function agreesWithLeader(): bool {
  // The fix is against the estimate as it was before the phases that have been fused since.
  offset.setProduct(cycle.q_unfused, verdict.fix);
  alignment.errorOf(error_rad, offset);
  return alignment.aligned && alignment.agrees(error_rad, fixSigma_rad(), fixAge_s());
}

/** A fix from many satellites is prepared in one tick, and given to the filter in the next. */
export function adoptFix(): void {
  if (!fixIsPrepared) {
    noiseLevel.onFix(trial.noiseRatio, pointSolution.freedom);
    fixUpdate.prepare();
    fixIsPrepared = true;
    if (!work.covers(cycle.fixCost())) return;
  }
  events.raise(EventId.INTEGERS_FIXED, 0, 2 * verdict.evidence);
  commissioningReport.noteFixLengths(verdict.report.length_m);
  const hadAttitude = alignment.aligned;
  const agrees = agreesWithLeader();
  if (agrees) confirmAttitude();
  else replaceAttitude();
  cycle.fuseFix(error_rad, fixAge_s(), clock.now_us);
  // The gyros' corrections since the fix's epoch may be a turn since then, or an error that it has now mended.
  if (hadAttitude) doubt.attitudeOffset(cycle.gyroCorrection_rad);
  if (!agrees && verdict.driftSpan_s > 0)
    alignment.fuseDrift(verdict.drift_I, verdict.driftSpan_s, fixSigma_rad());
  if (!agrees && couldSlip()) urgency.raise(clock.now_us);
  if (!agrees || popcnt(baselineHealth.trusted()) < 2) baselineHealth.pardon();
  for (let i = 0; i < MAX_BASELINES && !separateClocks; i++)
    if (offsets.isUnknown(i)) baselineHealth.putOnTrial(i);
  audit.onFix(verdict.evidence, clock.now_us);
  phaseTask.noteFix();
  clearDoubt();
}

/** If the phases spoke against the estimate and not against the line biases, it gives way to the fix. */
function confirmAttitude(): void {
  events.raise(EventId.LOCK_CONFIRMED, 0, error_rad.norm());
  if (state == Lock.UNPREDICTABLE || verdict.report.free_line_biases) return;
  if (alignment.agrees(error_rad, CLOSE_SHARE * fixSigma_rad(), fixAge_s()))
    doubt.attitudeOffset(error_rad);
  else surprise();
}

function surprise(): void {
  gyroDrift.onSurprise(error_rad, seconds(clock.now_us - phaseTask.lastFused_us), clock.now_us);
}

function replaceAttitude(): void {
  if (alignment.aligned) surprise();
  if (hasBeenAligned) publishReset();
  hasBeenAligned = true;
  alignment.align(offset, alignment.UNMEASURED_SIGMA_RAD);
  error_rad.clear();
  cycle.releaseChannels();
  channelHealth.reset();
  lineDrift.reset();
}

/** Whether what is still unknown after a fix could lose the lock again within one interval. */
function couldSlip(): bool {
  // A turn carries the error about a lone baseline into the axes that are seen.
  const carried = omega_BI_B.dot(omega_BI_B) * unseenVariance();
  const drift_rad = sqrt(largestVariance(RATE) + carried) * parameters.gps_interval_s;
  return drift_rad > parameters.valid_sigma_rad;
}

function publishReset(): void {
  const packet = scratchRecord<ResetPacket>();
  resets = (resets + 1) & 0xffff;
  events.raise(EventId.FILTER_RESET, 0, error_rad.norm());
  packet.time_us = clock.now_us;
  packet.resets = resets;
  packet.q_jump.setRotation(error_rad);
  outbox.begin(Apid.RESET);
  packet.write();
  outbox.end();
}

export function transfer(): void {
  resets = archive.word(resets);
  contradicted = archive.flag(contradicted);
  doubtSince_us = archive.time(doubtSince_us);
  hasBeenAligned = archive.flag(hasBeenAligned);
  if (archive.version >= 2) {
    state = archive.small(state, Lock.BROKEN);
    phasesAtFault = archive.flag(phasesAtFault);
    refuted = archive.flag(refuted);
  } else if (archive.pass == archive.Pass.LOAD) {
    state = Lock.HELD;
    phasesAtFault = refuted = false;
  }
  if (archive.pass == archive.Pass.LOAD) hasFix = false;
}
