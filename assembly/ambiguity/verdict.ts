// Whether the leading hypothesis is the attitude, and if not, what it is waiting for.
import { isLone, longestBaseline_m, separateClocks } from "../config/parameters";
import { MAX_BASELINES, Wait } from "../generated/constants";
import { AcquisitionPacket } from "../generated/packets";
import * as archive from "../link/archive";
import { clearRecord, copyRecord } from "../math/arrays";
import { Quaternion } from "../math/quaternion";
import { ln, seconds, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { Sky } from "../navigation/sky";
import { WAVELENGTH_M } from "../sensors/signals";
import * as hypotheses from "./hypotheses";
import { Hypothesis } from "./hypotheses";
import * as pointSolution from "./point-solution";
import * as refit from "./refit";
import { q_BI, Stage, variant } from "./refit";
import * as trial from "./trial";
import { ALL, length_m, Remedy, UNKNOWN_LINE_BIASES, Variant } from "./variants";

/** A chance of one in 100,000, divided by the tries. The sky makes a new try in this time. */
export const NEEDED_EVIDENCE: f64 = 11.5;
const TRY_S: f64 = 60;
/** Noise that keeps bringing up new leaders makes new tries too: one for this many of them. */
const TRIALS_PER_TRY: f64 = 4;
const MAX_TRIALS: i32 = 1_000_000;
/** One in 100 million leaves room for any error in that estimate. */
export const SURE_EVIDENCE: f64 = 18.4;
/** One in 250: worth doubting the filter for. One in 20, closure aside: worth searching for again. */
const PROMISING_EVIDENCE: f64 = 5.5;
export const HOPEFUL_EVIDENCE: f64 = 3;
/** Over a rival that has fitted for about as long. It counts once more with each `TRY_S`. */
const NEEDED_LEAD: f64 = 5;
/**
 * Under a narrow sky, unknown line biases pass for another attitude far more often than random phases
 * do. So one that takes them as expected needs this much over any that takes them as unknown.
 */
const NEEDED_LEAD_AS_STATED: f64 = 8;
/** Agreeing with the filter counts for no more than this, since the filter may be what is wrong. */
const MAX_AGREEMENT_EVIDENCE: f64 = 6;
const AGREEMENT_SIGMAS: f64 = 5;
/** A trial goes on while chance is this unlikely to have put another candidate in the leader's place. */
const MAX_CONFUSION: f64 = 0.01;
/** Attitudes that are each proven need no gyros to connect them, so a wild gyro cannot prevent a fix. */
const UNCONNECTED_EPOCHS: i32 = 3;
/** `refit` can find a length that is off by less than this. */
const NEAR_LENGTH_M: f64 = 0.03;
const MAX_RESIDUAL_M: f64 = WAVELENGTH_M / 8;
const JUDGE_COST: i32 = 300;

export const report = AcquisitionPacket.reserve();
/** The leader as last fitted. `refit` has its attitude at the epoch. */
export const fix = Hypothesis.reserve();
export let evidence: f64 = 0;
/** How its offset moved over the `driftSpan_s` before the epoch; 0 if that is unknown. */
export const drift_I = Vec3.reserve();
export let driftSpan_s: f64 = 0;

let stage: Stage = Stage.FAILED;
let continued = false;
/** The search for rivals with unknown line biases was not cut short. */
let searchedAll = false;
/** The evidence with nothing for the baselines' adding up, and with all of it. */
let bareEvidence: f64 = 0;
let wholeEvidence: f64 = 0;
let firstTry_us: i64 = 0;
let trials = 0;
/** The candidates of the epoch that gave the last fit. */
let formerOffered = 0;
/** Epochs in a row whose leader had enough evidence and no rival. */
let provenEpochs = 0;
/** What the trial takes to be unknown. */
let hadFreeOffsets = false;
let hadFreeLengths = false;
/** Fits that leave out different baselines can lie degrees apart, so they make different trials. */
let hadBaselines = ALL;

export function forget(): void {
  firstTry_us = fix.seen_us = 0;
  provenEpochs = trials = 0;
  evidence = 0;
  trial.restart();
}

/** The last epoch's leader lacked nothing but being found again. */
export function wasProven(): bool {
  return provenEpochs > 0;
}

/** Phases that are noisier still would not let the filter predict their integers. */
function isUsable(): bool {
  return report.epochs > 0 && (report.residual_m < MAX_RESIDUAL_M || trial.noiseRatio < 2);
}

export function isPromising(): bool {
  return isUsable() && evidence >= PROMISING_EVIDENCE;
}

/** `extra` is evidence that is asked for beyond the usual. */
export function isHopeful(extra: f64 = 0): bool {
  return isUsable() && bareEvidence >= HOPEFUL_EVIDENCE + extra;
}

/** After `hypotheses.closeEpoch`. A trial keeps its unknowns, unless single epochs now do better without. */
export function open(
  sky: Sky,
  q_BI_filter: Quaternion,
  remedy: Remedy,
  rivalsSearched: bool,
): void {
  searchedAll = rivalsSearched;
  if (firstTry_us == 0) firstTry_us = sky.time_us;
  clearRecord(report);
  report.time_us = sky.time_us;
  report.log10_chance_needed = -neededEvidence(0) * Math.LOG10E;
  report.waiting_for = Wait.FIT;
  stage = Stage.FAILED;
  if (hypotheses.isEmpty() || hypotheses.leader().misses > 0) return;

  const leader = hypotheses.leader();
  continued = leader.led && isUnmistakable(leader);
  variant.set(leader.variant, remedy, sky.count);
  let stretch = leader.stretch;
  const isNearLength = abs(stretch - 1) * longestBaseline_m < NEAR_LENGTH_M;
  if (continued && leader.evidence <= wholeEvidence && (hadFreeLengths || isNearLength)) {
    variant.freeOffsets = hadFreeOffsets;
    variant.freeLengths = hadFreeLengths;
    if (!hadFreeLengths) stretch = 1;
  }
  q_BI.setProduct(q_BI_filter, leader);
  pointSolution.pin(0);
  pointSolution.stretch.set(stretch, stretch, stretch);
  stage = Stage.FIT;
}

/**
 * Goes on while the tick's operations last, and is true once `report` is ready. `priorSigma_rad` is
 * that of the filter's attitude at the epoch, or 0 if it has none.
 */
export function resume(sky: Sky, q_BI_filter: Quaternion, priorSigma_rad: f64): bool {
  const loosest = Variant.reserve();
  loosest.freeOffsets = loosest.freeLengths = true;
  while (stage < Stage.DONE && work.covers(refit.STAGE_COST + pointSolution.stepCost(sky, loosest)))
    stage = refit.advance(stage, sky, NEEDED_EVIDENCE);
  if (stage == Stage.FAILED) {
    provenEpochs = 0;
    return true;
  }
  if (stage != Stage.DONE || !work.covers(JUDGE_COST + trial.cost(sky, variant))) return false;
  judge(hypotheses.leader(), sky, q_BI_filter, priorSigma_rad);
  return true;
}

function judge(leader: Hypothesis, sky: Sky, q_BI_filter: Quaternion, priorSigma_rad: f64): void {
  work.spend(JUDGE_COST);
  const sameUnknowns =
    variant.freeOffsets == hadFreeOffsets &&
    variant.freeLengths == hadFreeLengths &&
    variant.baselines == hadBaselines;
  if (!continued || !sameUnknowns) {
    trial.restart();
    trials = min(trials + 1, MAX_TRIALS);
  }
  const q_former = Quaternion.reserve();
  const former_us = fix.seen_us;
  q_former.copy(fix);
  noteFix(leader, q_BI_filter);
  weigh(sky, priorSigma_rad);

  const needed = neededEvidence(trial.age_s);
  const rivalled = hasRival(leader);
  provenEpochs = evidence >= needed && !rivalled ? min(provenEpochs + 1, UNCONNECTED_EPOCHS) : 0;
  const followed = trial.epochs >= 2 || (provenEpochs >= 2 && sameUnknowns);
  driftSpan_s = followed ? seconds(fix.seen_us - former_us) : 0;
  if (followed) hypotheses.driftBetween(drift_I, q_former, fix);
  const repeated = followed && (leader.sightings >= 2 || provenEpochs == UNCONNECTED_EPOCHS);
  const upsideDown = 2 * report.satellites_behind > sky.count && !isLone;

  report.log10_chance_needed = -needed * Math.LOG10E;
  if (!isPromising()) report.waiting_for = Wait.FIT;
  else if (upsideDown) report.waiting_for = Wait.HORIZON;
  else if (evidence < needed) report.waiting_for = Wait.EVIDENCE;
  else if (rivalled) report.waiting_for = Wait.RIVAL;
  else report.waiting_for = repeated ? Wait.NOTHING : Wait.REPEAT;
}

function hasRival(leader: Hypothesis): bool {
  if (hypotheses.lead(leader, 0.5 * trial.age_s) < NEEDED_LEAD / (1 + trial.age_s / TRY_S))
    return true;
  if (variant.freeOffsets || isLone || evidence >= SURE_EVIDENCE) return false;
  if (!searchedAll) return true;
  return hypotheses.leadOverVariant(leader, UNKNOWN_LINE_BIASES) < NEEDED_LEAD_AS_STATED;
}

/** The more tries there were before this trial began, the more evidence it needs. */
function neededEvidence(age_s: f64): f64 {
  const before_s = max(seconds(report.time_us - firstTry_us) - age_s, 0);
  return (
    NEEDED_EVIDENCE +
    ln(1 + max(before_s / TRY_S, (trials - 1) / TRIALS_PER_TRY) / max(age_s / TRY_S, 1))
  );
}

function noteFix(leader: Hypothesis, q_BI_filter: Quaternion): void {
  hypotheses.crown(leader);
  copyRecord(fix, leader);
  fix.setInverse(q_BI_filter);
  fix.setProduct(fix, q_BI);
  const noiseRatio = pointSolution.chiSquare / max(pointSolution.freedom, 1);
  fix.sigma_rad = pointSolution.sigma_rad * sqrt(max(noiseRatio, 1));
  formerOffered = hypotheses.offered;
  hadFreeOffsets = variant.freeOffsets;
  hadFreeLengths = variant.freeLengths;
  hadBaselines = variant.baselines;
}

function weigh(sky: Sky, priorSigma_rad: f64): void {
  const besides = refit.priorEvidence(variant) + agreementEvidence(priorSigma_rad);
  report.satellites_behind = pointSolution.behind;
  evidence = trial.add(q_BI, sky, variant, trials == 1) + besides;
  bareEvidence = trial.bareEvidence + besides;
  wholeEvidence = trial.wholeEvidence + besides;
  report.epochs = trial.epochs;
  report.residual_m = sqrt(trial.residual_m2);
  report.log10_chance = -evidence * Math.LOG10E;
  report.free_line_biases = <i32>(variant.freeOffsets && !separateClocks);
  if (variant.baselines != ALL) report.baseline_left_out = ctz(~variant.baselines) + 1;
  if (variant.sightings != ALL) report.prn_left_out = <u8>sky.at(ctz(~variant.sightings)).prn;
  for (let i = 0; i < MAX_BASELINES && variant.freeLengths; i++)
    report.length_m.setComponent(i, length_m[i] * pointSolution.stretch[i]);
}

/** The share of all attitudes, or of all directions of a lone baseline, that lie within an angle. */
function shareWithin(angle_rad: f64): f64 {
  return square(angle_rad) * (isLone ? 0.25 : angle_rad / (6 * Math.PI));
}

/**
 * Whether chance could hardly have put another candidate as near to the last fit as the leader is, or
 * half as far again. No other integers fit within the tolerance.
 */
function isUnmistakable(leader: Hypothesis): bool {
  const moved_rad = 2 * sqrt(max(1 - square(leader.dot(fix)), 0));
  const beyond = shareWithin(1.5 * moved_rad) - shareWithin(hypotheses.tolerance_rad);
  return max(hypotheses.offered, formerOffered) * beyond < MAX_CONFUSION;
}

function agreementEvidence(priorSigma_rad: f64): f64 {
  const reach_rad = AGREEMENT_SIGMAS * (priorSigma_rad + fix.sigma_rad);
  if (priorSigma_rad == 0 || 2 * fix.vector.norm() > reach_rad) return 0;
  return min(max(-ln(shareWithin(reach_rad)), 0), MAX_AGREEMENT_EVIDENCE);
}

export function transfer(): void {
  archive.quaternion(fix);
  fix.seen_us = archive.time(fix.seen_us);
  wholeEvidence = archive.real(wholeEvidence);
  firstTry_us = archive.time(firstTry_us);
  trials = archive.word(trials);
  formerOffered = archive.word(formerOffered);
  provenEpochs = archive.small(provenEpochs);
  hadFreeOffsets = archive.flag(hadFreeOffsets);
  hadFreeLengths = archive.flag(hadFreeLengths);
  hadBaselines = ~archive.small(~hadBaselines);
}
