// The order of the filter's steps. The flight executive and the covariance analysis both run these;
// the executive judges the measurements between a comparison and its fusing.
import { commissioning, isFolding, separateClocks } from "../config/parameters";
import { MAX_BASELINES, MAX_CHANNELS, Outcome } from "../generated/constants";
import * as events from "../link/events";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { hasBit, seconds, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import * as channels from "../navigation/channels";
import { Sky } from "../navigation/sky";
import * as alignment from "./alignment";
import * as covariance from "./covariance";
import { applyCorrection, correctionOf, q_BI } from "./estimate";
import * as fixUpdate from "./fix-update";
import * as foldBasis from "./fold-basis";
import * as folds from "./folds";
import * as gyroScale from "./gyro-scale";
import * as hearing from "./hearing";
import * as offsets from "./offsets";
import * as phaseModel from "./phase-model";
import { PHASES, phases } from "./phase-model";
import * as phaseUpdate from "./phase-update";
import * as slowStates from "./slow-states";
import * as stated from "./stated-values";
import { ATTITUDE, FAST_STATES, FOLDS } from "./states";
import * as timeUpdate from "./time-update";

/** What an epoch's first tick has left to do once the satellites are folded. */
const LATER_COST: i32 = 600;

/** The attitude at the epoch last compared, and how long before the tick that was. */
export const dcm_BI = Mat3.reserve();
export let age_s: f64 = 0;

/** q_BI ⊗ q_unfused is the attitude without the corrections of the epochs since this was last reset. */
export const q_unfused = Quaternion.reserve();
/** The sum of the gyros' corrections to the attitude, since the same reset. */
export const gyroCorrection_rad = Vec3.reserve();
/** Its phases are being fused, which may take until the start of the next tick. */
export let isOpen: bool = false;

/** A bit for each of them that has yet to be fused. */
let waiting = 0;
let lastChannel = 0;
let skyIsHeard = false;

/** Each tick, before the gyros. `nadir_I` is for the middle of the step. */
export function predict(interval_s: f64, control_B: Vec3, nadir_I: Vec3, gradient_s2: f64): void {
  if (!alignment.aligned) alignment.restartAttitude(0);
  timeUpdate.propagate(interval_s, control_B, nadir_I, gradient_s2);
  alignment.upkeep();
  if (commissioning) gyroScale.followRate(alignment.aligned);
}

/** Each tick, once the gyros are fused. */
export function applyGyros(): void {
  gyroCorrection_rad.setSum(gyroCorrection_rad, correctionOf(ATTITUDE));
  applyCorrection(FAST_STATES);
}

/** A search begins from the present estimate. */
export function resetCorrections(): void {
  q_unfused.setIdentity();
  gyroCorrection_rad.clear();
}

/** Between epochs, when the rate has changed by so much that the gyros' scale errors matter. */
export function coverRateChange(now_us: i64): void {
  catchUp(now_us);
  stated.weigh();
}

/** The most that `fuseFix` can cost, if it leaves the scale errors unweighed. */
export function fixCost(): i32 {
  return catchUpCost() + fixUpdate.cost() + stated.WEIGH_COST;
}

/** After the gyros. `error_rad` is the resolver's fix, of `fixAge_s` ago, less the estimate. */
export function fuseFix(error_rad: Vec3, fixAge_s: f64, now_us: i64): void {
  catchUp(now_us);
  fixUpdate.fuse(error_rad, fixAge_s);
  stated.weigh();
}

/** Just after an epoch: the measurements so far were noisier than they were taken to be, by this factor. */
export function discount(factor: f64): void {
  covariance.scale(factor);
  stated.weigh();
}

function catchUpCost(): i32 {
  return covariance.settleCost() + 9 * covariance.shearCost();
}

function catchUp(now_us: i64): void {
  slowStates.advanceTo(now_us);
  if (commissioning) gyroScale.moveReference();
}

/** No correlated noise is carried over to the next epoch's satellites. */
export function releaseChannels(): void {
  channels.release();
  foldBasis.forget();
}

/** The least that must be left for `compareEpoch`, one fit of the integers, and `openEpoch`. */
export function compareCost(sky: Sky): i32 {
  const perChannel = phaseModel.cost() + (isFolding() ? hearing.cost() + folds.satelliteCost() : 0);
  const folding = isFolding() ? folds.cost(0) : 0;
  return catchUpCost() + channels.cost(sky) + MAX_CHANNELS * perChannel + folding;
}

/**
 * Gives satellites their channels, and fills `phases` with their residuals. `barred` has a bit for each
 * sighting that may have none. When satellites are folded, the channels only serve to find the integers.
 */
export function compareEpoch(sky: Sky, now_us: i64, baselines: i32, barred: i32): void {
  const q_BI_epoch = Quaternion.reserve();
  age_s = seconds(now_us - sky.time_us);
  catchUp(now_us);
  if (separateClocks) slowStates.forgetClocks();
  timeUpdate.attitudeBefore(q_BI_epoch, age_s);
  q_BI_epoch.toDcm(dcm_BI);
  if (!isFolding() && foldBasis.isInUse()) releaseChannels();
  channels.select(sky, dcm_BI, baselines, barred);
  skyIsHeard = false;
  for (let channel = 0; channel < MAX_CHANNELS; channel++) compareChannel(sky, channel);
  offsets.remove();
}

function compareChannel(sky: Sky, channel: i32): void {
  const out = phaseModel.phasesOf(channel);
  if (channels.sightings[channel] < 0) {
    for (let i = 0; i < MAX_BASELINES; i++) out.at(i).present = false;
    return;
  }
  const sighting = sky.at(channels.sightings[channel]);
  const isNew = hasBit(channels.restarted, channel);
  const known = isNew || isFolding() ? phaseModel.NO_CHANNEL : channel;
  const variance_m2 = phaseModel.compare(out, sighting, known, dcm_BI);
  if (isFolding()) return;
  slowStates.channelVariance_m2.set(channel, variance_m2);
  if (isNew) slowStates.restartChannel(channel);
}

/** Tests every satellite's phases, once in an epoch. */
export function hearSky(sky: Sky): void {
  if (!skyIsHeard)
    hearing.listen(
      sky,
      dcm_BI,
      isFolding() ? folds.cost(0) + LATER_COST : 0,
      isFolding() ? folds.satelliteCost() : 0,
    );
  skyIsHeard = true;
}

/** Puts the folds of those baselines in the channels' place. Returns a bit for each of their phases. */
export function foldEpoch(sky: Sky, baselines: i32, barred: i32): i32 {
  hearSky(sky);
  for (let idle = FOLDS; idle < MAX_CHANNELS && !foldBasis.isInUse(); idle++)
    slowStates.restartChannel(idle);
  return folds.fold(sky, dcm_BI, baselines, barred);
}

/** From here until `closeEpoch` the filter must not be propagated, nor its estimate read. */
export function openEpoch(wanted: i32): void {
  waiting = wanted;
  lastChannel = phaseModel.NO_CHANNEL;
  isOpen = true;
  for (let i = 0; i < PHASES; i++) phases.at(i).outcome = Outcome.UNUSED;
  phaseUpdate.openEpoch(age_s);
}

/** The most that is left to do for the open epoch. */
export function epochCost(): i32 {
  return popcnt(waiting) * phaseUpdate.cost() + stated.cost();
}

/**
 * Fuses phases whose squared innovation is within `gate` variances, and gives each its outcome. It stops
 * when `epochCost` is down to `later`, or the tick would have fewer operations left than `reserve`.
 */
export function fusePhases(gate: f64, later: i32, reserve: i32): void {
  for (; waiting != 0; waiting &= waiting - 1) {
    if (epochCost() <= later || !work.covers(phaseUpdate.cost() + reserve)) return;
    fusePhase(ctz(waiting), gate);
  }
}

/** Phases that still wait go unused. */
export function closeEpoch(): void {
  applyEpoch();
  stated.weigh();
}

/** The same in the midst of other work, whose scratch memory the weighing would overwrite. */
export function abandonEpoch(): void {
  if (!isOpen) return;
  applyEpoch();
  stated.forget();
}

/** The open epoch fuses nothing more. */
export function dropPhases(): void {
  waiting = 0;
}

/** For a filter that has been replaced whole. */
export function forgetEpoch(): void {
  isOpen = false;
  covariance.clearCorrection();
}

function applyEpoch(): void {
  const q_IB = Quaternion.reserve();
  isOpen = false;
  phaseUpdate.closeEpoch();
  q_unfused.setProduct(q_BI, q_unfused);
  applyCorrection(covariance.size);
  q_IB.setInverse(q_BI);
  q_unfused.setProduct(q_IB, q_unfused);
}

/** All of it at once. */
export function fuseEpoch(wanted: i32, gate: f64): void {
  openEpoch(wanted);
  fusePhases(gate, 0, 0);
  closeEpoch();
}

function fusePhase(index: i32, gate: f64): void {
  const channel = index / MAX_BASELINES;
  const baseline = index % MAX_BASELINES;
  const phase = phases.at(index);
  if (channel != lastChannel) phaseUpdate.openChannel();
  lastChannel = channel;
  phaseUpdate.compare(phase, channel, baseline);
  const passed = square(phase.innovation_m) <= gate * phase.variance_m2;
  const fused = passed && phaseUpdate.fuse(phase, baseline == MAX_BASELINES - 1);
  if (passed && !fused) events.numericalFault();
  phase.outcome = fused ? Outcome.FUSED : Outcome.REJECTED;
}
