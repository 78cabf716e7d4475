// Each epoch, once there is an attitude: predicts the integers, then tests and fuses the phases.
// The tick that takes an epoch leaves the fusing to the start of the next, as far as that can hold it.
import { isFolding, separateClocks } from "../config/parameters";
import * as cycle from "../filter/cycle";
import * as estimate from "../filter/estimate";
import * as offsets from "../filter/offsets";
import * as prediction from "../filter/integer-prediction";
import { PHASES, phases } from "../filter/phase-model";
import * as stated from "../filter/stated-values";
import { MAX_BASELINES, MAX_CHANNELS, Outcome } from "../generated/constants";
import * as baselineHealth from "../health/baseline-health";
import * as channelHealth from "../health/channel-health";
import * as gyroDrift from "../health/gyro-drift";
import * as lineDrift from "../health/line-drift";
import * as lockTest from "../health/lock-test";
import * as noiseLevel from "../health/noise-level";
import * as archive from "../link/archive";
import { Mat3 } from "../math/mat3";
import { hasBit, seconds } from "../math/scalar";
import * as work from "../math/work";
import * as channels from "../navigation/channels";
import { Sky } from "../navigation/sky";
import * as clock from "../sensors/clock";
import * as wheels from "../sensors/wheels";
import * as phaseReport from "./phase-report";

/** Five sigmas. */
const GATE: f64 = 25;
/** Fewer phases than this cannot speak against an attitude. */
const PHASES_TO_OBJECT: i32 = 3;
/** The most that is left to the next tick. An epoch that would leave this much unspent is not split at all. */
const NEXT_TICK_COST: i32 = 38_000;
const LIGHT_TICK_RESERVE: i32 = 27_000;
/** The monitors and the report that follow the fusing; then the gyros of the tick that resumes it. */
const FINISH_COST: i32 = 1800;
const GYROS_COST: i32 = 3000;
/** What wheels add to the time update and the gyros. */
const WHEELS_COST: i32 = 2900;
/** Of testing the lock and the health of each baseline and satellite. */
const JUDGING_COST: i32 = 2400;
const SATELLITE_COST: i32 = 60;
const ALL_BASELINES: i32 = (1 << MAX_BASELINES) - 1;

export const enum Lock {
  /** The epoch had no phase to tell by. */
  UNTESTED,
  HELD,
  /** The estimate is too uncertain to predict enough integers. */
  UNPREDICTABLE,
  /** One baseline fits, and the others do not. */
  SPLIT,
  /** The phases do not fit. */
  BROKEN,
}

export let lastFused_us: i64 = 0;

/** Of the epoch in hand: the baselines and phases to fuse, and the time since phases were last fused. */
let fusedBaselines = 0;
let wanted = 0;
let span_s: f64 = 0;
let epoch_us: i64 = 0;
let opened_us: i64 = 0;
let held = false;
let folded = false;
const prior = Mat3.reserve();

/** The resolver has just used the phases, which is as good as having fused them. */
export function noteFix(): void {
  lastFused_us = clock.now_us;
}

export function run(sky: Sky): Lock {
  // Only a position fix that had to exclude many ranges leaves too little.
  if (!work.covers(cycle.compareCost(sky) + JUDGING_COST)) return Lock.UNTESTED;
  work.spend(JUDGING_COST + SATELLITE_COST * sky.count);
  const heardBaselines = sky.heardBaselines();
  baselineHealth.observePresence(heardBaselines);
  const trusted = baselineHealth.trusted();
  epoch_us = sky.time_us;
  opened_us = clock.now_us;
  span_s = max(seconds(clock.now_us - lastFused_us), 0);

  const choosing = popcnt(trusted) >= 2 ? trusted : heardBaselines;
  const isolated = channelHealth.isolatedIn(sky);
  cycle.compareEpoch(sky, clock.now_us, choosing, isolated);
  folded = isFolding();
  if (!folded) forgetFormerSatellites();
  if (!separateClocks) lineDrift.beforeEpoch(span_s);
  estimate.attitudeCovariance(prior, cycle.age_s);
  prediction.check(prior, trusted);
  if (prediction.surprising) gyroDrift.onSurprise(prediction.error_rad, span_s, clock.now_us);
  watchBaselines();

  const sound = lockTest.soundAmong(sky, prediction.convincingBaselines & baselineHealth.trusted());
  held = heardBaselines != 0 && popcnt(sound) >= min(2, popcnt(heardBaselines));
  if (held) lockTest.probeIsolated(sky, sound, isolated);
  // Random phase convinces now and then, so a baseline that stands alone must have a clean record.
  // So must one whose line bias is about to be taken from this epoch.
  const unproven = !held ? sound : separateClocks ? 0 : offsets.unknownBaselines;
  fusedBaselines = sound & ~(unproven & ~baselineHealth.quiet());
  wanted = folded ? foldSatellites(sky, isolated) : chooseChannels(sky);
  cycle.openEpoch(wanted);
  const reserve = wanted == 0 ? FINISH_COST : LIGHT_TICK_RESERVE;
  if (stated.sparesSky() && work.covers(cycle.epochCost() + reserve)) resume(true);
  else cycle.fusePhases(GATE, NEXT_TICK_COST, 0);

  if (heardBaselines == 0) return Lock.UNTESTED;
  if (held) return Lock.HELD;
  const objections = popcnt(prediction.tested & ~prediction.phasesOn(sound));
  if (objections < PHASES_TO_OBJECT) return Lock.UNPREDICTABLE;
  return fusedBaselines != 0 ? Lock.SPLIT : Lock.BROKEN;
}

/** Before the time update, while the filter is still at the last tick. What is left after this is unused. */
export function resume(mayFuse: bool): void {
  const later = FINISH_COST + GYROS_COST + (wheels.known ? WHEELS_COST : 0);
  if (mayFuse) cycle.fusePhases(GATE, 0, stated.cost() + later);
  cycle.closeEpoch();
  finish();
}

/** A satellite is judged by its own phases, before they are lost in the folds. */
function foldSatellites(sky: Sky, isolated: i32): i32 {
  const foldPhases = cycle.foldEpoch(sky, fusedBaselines, isolated);
  for (let i = 0; i < sky.count && held; i++) {
    const sighting = sky.at(i);
    if (sighting.isSecond) continue;
    for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
      if (hasBit(sighting.tested & fusedBaselines, baseline))
        channelHealth.observe(sighting.prn, baseline, hasBit(sighting.passed, baseline));
    }
  }
  return foldPhases;
}

function chooseChannels(sky: Sky): i32 {
  const chosen = prediction.inliers & prediction.phasesOn(fusedBaselines);
  for (let channel = 0; channel < MAX_CHANNELS; channel++) {
    if (channels.sightings[channel] < 0) continue;
    const sighting = sky.at(channels.sightings[channel]);
    const shift = channel * MAX_BASELINES;
    sighting.tested = <u8>((prediction.tested >> shift) & ALL_BASELINES);
    sighting.passed = <u8>((prediction.inliers >> shift) & ALL_BASELINES);
    sighting.used = <u8>((chosen >> shift) & ALL_BASELINES);
  }
  return chosen;
}

function forgetFormerSatellites(): void {
  for (let channel = 0; channel < MAX_CHANNELS; channel++) {
    if (!hasBit(channels.restarted, channel)) continue;
    channelHealth.pardon(channels.prns[channel]);
    noiseLevel.restartChannel(channel);
    phaseReport.restartChannel(channel);
  }
}

function watchBaselines(): void {
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    const count = popcnt(prediction.tested & prediction.phasesOn(1 << baseline));
    baselineHealth.observeResiduals(baseline, prediction.misfits[baseline], count);
  }
}

function finish(): void {
  work.spend(FINISH_COST);
  for (let i = 0; i < PHASES; i++)
    if (phases.at(i).outcome == Outcome.FUSED) lastFused_us = opened_us;
  if (held && !folded) watchChannels();
  if (held) gyroDrift.onLockHeld();
  if (wanted != 0) watchModel();
  phaseReport.publish(epoch_us, wanted, GATE);
}

function watchChannels(): void {
  for (let i = 0; i < PHASES; i++) {
    if (!hasBit(prediction.tested & prediction.phasesOn(fusedBaselines), i)) continue;
    const outcome = hasBit(wanted, i) ? phases.at(i).outcome : Outcome.REJECTED;
    if (outcome == Outcome.UNUSED) continue;
    const prn = channels.prns[i / MAX_BASELINES];
    channelHealth.observe(prn, i % MAX_BASELINES, outcome == Outcome.FUSED);
  }
}

function watchModel(): void {
  if (!separateClocks) lineDrift.afterEpoch(clock.now_us);
  // A noisy baseline would pass for a drifting gyro.
  if ((fusedBaselines & ~baselineHealth.quiet()) == 0) gyroDrift.afterEpoch(clock.now_us);
  noiseLevel.observe(wanted, span_s);
}

export function transfer(): void {
  lastFused_us = archive.time(lastFused_us);
  // A checkpoint is never taken in the middle of an epoch, but may be restored in one.
  if (archive.pass == archive.Pass.LOAD) cycle.forgetEpoch();
}
