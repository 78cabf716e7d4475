// Integer ambiguity resolution with no prior attitude: search each epoch's variants for candidates,
// and have the best of them judged.
import { isLone, longestBaseline_m, parameters, separateClocks } from "../config/parameters";
import { Wait } from "../generated/constants";
import * as archive from "../link/archive";
import { counters } from "../link/counters";
import { Quaternion } from "../math/quaternion";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { Sky } from "../navigation/sky";
import { WAVELENGTH_M } from "../sensors/signals";
import * as search from "./attitude-search";
import * as closure from "./closure";
import * as horizon from "./horizon";
import * as hypotheses from "./hypotheses";
import { Hypothesis } from "./hypotheses";
import * as pointSolution from "./point-solution";
import { COLUMNS } from "./point-solution";
import * as refit from "./refit";
import { Progress } from "./sphere-search";
import * as trial from "./trial";
import {
  expectLengths,
  expectStretch,
  likeliestStretch,
  MAX_SEARCHED,
  PLAIN_VARIANTS,
  Remedy,
  SATELLITES_TO_LOOSEN,
  SEARCHED_SKY_BYTES,
  UNKNOWN_LINE_BIASES,
  Variant,
} from "./variants";
import * as verdict from "./verdict";

/** Candidates with different integers lie at least a wavelength apart on the longest baseline. */
const SAME_CANDIDATE_WAVELENGTHS: f64 = 0.35;
/** Chance finds hundreds that fit worse than this. */
const LEAST_EVIDENCE: f64 = -6;
const AMPLE_EVIDENCE: f64 = 14;
/** About what each satellite's phases give by adding up, at the default noise. */
const CLOSURE_EVIDENCE: f64 = 1.9;
/** A remedy has this many epochs to find something. */
const REMEDY_EPOCHS: i32 = 2;
/** After an epoch's first variant, the others share this many ticks. */
const OPTIONAL_TICKS: i32 = 30;
/** They share fewer once there is a good candidate, and only its rivals are wanted. */
const RIVAL_TICKS: i32 = 12;
/** A leader that is still not proven after so many epochs may be false, and hide the need for a remedy. */
const PATIENT_EPOCHS: i32 = 16;
/** Remedies take long on three axes, where a promising leader is also seldom false. */
const PATIENT_EPOCHS_3D: i32 = 120;
/** A true leader gains evidence in that time. A remedy whose leader does not gives way to the next. */
const EXPECTED_GAIN: f64 = 5;
const RIVAL_LOUDNESS: f64 = 0.4;
const HASTY_EPOCHS: i32 = 3;
const NOISY_RATIO: f64 = 2.2;
const CANDIDATE_COST: i32 = 200;
/** Of one point solution. Three of those in a row must fit in a tick. */
const SOLUTION_COST: i32 = 15_000;
const STEP_COST: i32 = 1000;

export let searching: bool = false;
/** The epoch in hand, less the expected line biases. */
export const sky = changetype<Sky>(memory.data(SEARCHED_SKY_BYTES, 8));
export const lineBias_m = Vec3.reserve();
/** The filter's attitude at that epoch. */
export const q_BI_filter = Quaternion.reserve();

const variant = Variant.reserve();
const candidate = Hypothesis.reserve();
let index = 0;
let variantIsOpen = false;
let anySearched = false;
let exhausted = false;
let rivalsSearched = false;
let judging = false;
let bestEvidence: f64 = 0;
let bestNoiseRatio: f64 = 1;
let bestIndex = 0;
let satellites = 0;
let optionalTicks = 0;
let remedy: Remedy = Remedy.NONE;
let fruitlessEpochs = 0;

export function forget(): void {
  hypotheses.forget();
  verdict.forget();
  searching = false;
  remedy = Remedy.NONE;
  fruitlessEpochs = 0;
  expectStretch(1);
}

/** What the filter has learnt of the array, which the next epochs are expected to show. */
export function expectArray(lineBiasError_m: Vec3, lengthError_m: Vec3): void {
  lineBias_m.copy(lineBiasError_m);
  expectLengths(lengthError_m);
}

/** How many of a sky's satellites a search takes: at least eleven, and twelve of one system. */
export function room(epochSky: Sky): i32 {
  const left = SOLUTION_COST - pointSolution.solvingCost(epochSky, COLUMNS);
  return min(left / pointSolution.satelliteCost(epochSky, COLUMNS), MAX_SEARCHED);
}

/** With less than this, a tick might take the search no further. */
export function leastAllowance(): i32 {
  const satellites = sky.count * pointSolution.satelliteCost(sky, COLUMNS);
  return STEP_COST + 3 * (pointSolution.solvingCost(sky, COLUMNS) + satellites);
}

/** `q_BI` is the filter's attitude at the epoch, however wrong; its error grows at `wander_rad_s`. */
export function begin(epochSky: Sky, q_BI: Quaternion, wander_rad_s: f64): void {
  sky.copy(epochSky, room(epochSky));
  satellites = 0;
  for (let i = 0; i < sky.count; i++) {
    const sighting = sky.at(i);
    sighting.baselines &= ~sighting.halfCycle;
    sighting.phase_m.setDifference(sighting.phase_m, lineBias_m);
    if (sighting.baselines != 0) satellites++;
  }
  q_BI_filter.copy(q_BI);
  pointSolution.setHorizon(parameters.horizon_rad);
  horizon.openEpoch(sky);
  const tolerance_rad = (SAME_CANDIDATE_WAVELENGTHS * WAVELENGTH_M) / longestBaseline_m;
  hypotheses.openEpoch(sky.time_us, tolerance_rad, wander_rad_s);
  index = bestIndex = optionalTicks = 0;
  bestEvidence = LEAST_EVIDENCE;
  variantIsOpen = anySearched = exhausted = judging = false;
  variant.set(index, remedy, sky.count);
  searching = rivalsSearched = true;
  counters.searches++;
}

/** Searches until the tick's operations are spent. True once `verdict` has the epoch's. */
export function resume(priorSigma_rad: f64): bool {
  if (!judging) {
    const isOptional = index > <i32>separateClocks;
    if (
      isOptional &&
      ++optionalTicks > (bestEvidence < AMPLE_EVIDENCE ? OPTIONAL_TICKS : RIVAL_TICKS)
    )
      cutShort();
    while (!exhausted && work.covers(search.longestStep(sky, variant))) step();
    if (!exhausted || !work.covers(hypotheses.CLOSE_COST)) return false;
    hypotheses.closeEpoch();
    verdict.open(sky, q_BI_filter, remedy, rivalsSearched);
    judging = true;
  }
  if (!verdict.resume(sky, q_BI_filter, priorSigma_rad)) return false;

  searching = false;
  verdict.report.satellites = satellites;
  if (!anySearched || (verdict.report.waiting_for == Wait.FIT && !canLoosen()))
    verdict.report.waiting_for = Wait.SATELLITES;
  chooseRemedy();
  return true;
}

function cutShort(): void {
  if (!exhausted && index == UNKNOWN_LINE_BIASES) rivalsSearched = false;
  exhausted = true;
}

function canLoosen(): bool {
  return satellites >= SATELLITES_TO_LOOSEN;
}

function step(): void {
  if (!variantIsOpen) {
    const fitsClocks = separateClocks ? variant.freeOffsets : index == 0 || canLoosen();
    variantIsOpen = fitsClocks && search.open(sky, variant);
    if (variantIsOpen) anySearched = true;
  }
  const progress = variantIsOpen ? search.next(sky) : Progress.EXHAUSTED;
  if (progress == Progress.FOUND) offerCandidate();
  if (progress != Progress.EXHAUSTED) return;
  variantIsOpen = false;
  const wanted = bestEvidence < enoughEvidence() && (index + 1 < PLAIN_VARIANTS || canLoosen());
  exhausted = !wanted || !variant.set(++index, remedy, sky.count);
  // A rival to a good candidate must fit about as closely, and narrower gates make a far shorter search.
  // They miss one now and then, so a candidate that keeps waiting gets the full ones.
  if (index == UNKNOWN_LINE_BIASES && bestEvidence >= AMPLE_EVIDENCE && trial.epochs < HASTY_EPOCHS)
    variant.loudness = min(RIVAL_LOUDNESS * max(bestNoiseRatio, 0.1), 1);
}

/** So much makes the rest of the epoch's variants needless. */
function enoughEvidence(): f64 {
  if (variant.freeLengths && index == bestIndex) return verdict.HOPEFUL_EVIDENCE;
  // The baselines add up for rivals with unknown line biases too, and those must be looked for once.
  const mayHideRivals = index == 0 && !verdict.wasProven() && closure.find(sky.heardBaselines());
  return mayHideRivals ? verdict.NEEDED_EVIDENCE + CLOSURE_EVIDENCE * satellites : AMPLE_EVIDENCE;
}

function offerCandidate(): void {
  work.spend(CANDIDATE_COST);
  candidate.evidence = pointSolution.evidence() + refit.priorEvidence(variant);
  if (!(candidate.evidence > LEAST_EVIDENCE)) return;
  if (candidate.evidence > bestEvidence) {
    bestIndex = index;
    bestEvidence = candidate.evidence;
    bestNoiseRatio = pointSolution.chiSquare / max(pointSolution.freedom, 1);
  }
  candidate.sigma_rad = pointSolution.sigma_rad;
  candidate.stretch = search.stretch();
  candidate.variant = index;
  candidate.setInverse(q_BI_filter);
  candidate.setProduct(candidate, search.q_BI);
  hypotheses.offer(candidate);
}

/** The remedies take turns while nothing fits, and one that finds something is kept. */
function chooseRemedy(): void {
  const byRemedy = verdict.fix.variant >= PLAIN_VARIANTS;
  const patience = isLone ? PATIENT_EPOCHS : PATIENT_EPOCHS_3D;
  const isNew = verdict.report.epochs < patience;
  const hopeful = byRemedy
    ? verdict.isHopeful(EXPECTED_GAIN * min(<f64>verdict.report.epochs / patience, 1))
    : isNew && (!isLone ? verdict.isHopeful() : verdict.isPromising());
  if (hopeful) {
    fruitlessEpochs = 0;
    if (byRemedy) expectStretch(verdict.fix.stretch);
    // A plain search that finds noisy phases has been lucky, and would miss them in the next epoch.
    else remedy = trial.noiseRatio > NOISY_RATIO ? Remedy.NOISY : Remedy.NONE;
  } else if (remedy == Remedy.NONE || ++fruitlessEpochs >= REMEDY_EPOCHS) {
    fruitlessEpochs = 0;
    remedy = remedy == Remedy.VERY_NOISY ? Remedy.NOISY : remedy + 1;
  }
}

export function transfer(): void {
  remedy = archive.small(remedy, Remedy.VERY_NOISY);
  fruitlessEpochs = archive.small(fruitlessEpochs);
  expectStretch(archive.real(likeliestStretch));
  // A checkpoint is never taken during a search, but one may be under way when it is restored.
  if (archive.pass == archive.Pass.LOAD) searching = false;
}
