// Integer ambiguity resolution with no prior attitude: search each epoch, then accept a candidate
// only when it has fitted in more than one epoch and leads every rival by a wide margin.
import { longestBaseline_m, parameters } from "../config/parameters";
import { MAX_BASELINES } from "../generated/constants";
import * as archive from "../link/archive";
import { counters } from "../link/counters";
import { copyRecord } from "../math/arrays";
import { Quaternion } from "../math/quaternion";
import { chiSquareGate, seconds, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { Sky } from "../navigation/sky";
import { steadyVariance_m2 } from "../sensors/phase-noise";
import { WAVELENGTH_M } from "../sensors/receiver";
import * as search from "./attitude-search";
import * as hypotheses from "./hypotheses";
import { Hypothesis } from "./hypotheses";
import * as pointSolution from "./point-solution";
import { Progress } from "./sphere-search";

/** The lead in χ² that a fix needs: the odds against any one rival are then e¹⁰ to 1. */
const REQUIRED_LEAD: f64 = 20;
/** Odds of 400 to 1 against an attitude in which an antenna hears from below its horizon. */
const BELOW_HORIZON_PENALTY: f64 = 12;
const CEILING_ABOVE_GATE: f64 = 5;
/** Candidates with different integers lie at least a wavelength apart on the longest baseline. */
const SAME_CANDIDATE_WAVELENGTHS: f64 = 0.35;
const MAX_CARRIED_RAD: f64 = 0.25;
const ALL: i32 = -1;
const CANDIDATE_COST: i32 = 45;
const VERDICT_COST: i32 = 100;

export const enum Verdict {
  /** The search goes on in the next tick. */
  PENDING,
  /** Nothing fits the epoch better than chance could. */
  BARREN,
  /** `fix` is the leader, but it is not proven. */
  UNDECIDED,
  FIXED,
}

/** The leading hypothesis, after a verdict of UNDECIDED or FIXED. */
export const fix = changetype<Hypothesis>(memory.data(offsetof<Hypothesis>() + 7));
/** After FIXED: its lead, and how the offset moved over the `driftSpan_s` before it (0: unknown). */
export let fixLead: f64 = 0;
export const drift_I = Vec3.reserve();
export let driftSpan_s: f64 = 0;
export let searching: bool = false;

const sky = Sky.reserve();
const q_IB_filter = Quaternion.reserve();
const candidate = changetype<Hypothesis>(memory.data(offsetof<Hypothesis>() + 7));
/** 0 uses all phases; 1 to 3 leave out a baseline; the rest each leave out a satellite. */
let variant = 0;
let variantIsOpen = false;
let anyFits = false;
let previousEpoch_us: i64 = 0;
let epochSpacing_s: f64 = 1;
/** Consecutive epochs that each had a clear winner of their own. */
let clearEpochs = 0;
/** The filter could not carry a fix to the next epoch without being told the drift as well. */
let rateIsUnknown = false;
let sinHorizon: f64 = -1;

export function forget(): void {
  hypotheses.forget();
  searching = fix.fits = false;
  clearEpochs = 0;
}

/** `q_BI` is the filter's attitude at the epoch, however wrong; its error grows at `wander_rad_s`. */
export function begin(epochSky: Sky, q_BI: Quaternion, wander_rad_s: f64): void {
  sky.copy(epochSky);
  for (let i = 0; i < sky.count; i++) sky.at(i).baselines &= ~sky.at(i).halfCycle;
  q_IB_filter.setInverse(q_BI);
  sinHorizon = Math.sin(parameters.horizon_rad);
  const tolerance_rad = (SAME_CANDIDATE_WAVELENGTHS * WAVELENGTH_M) / longestBaseline_m;
  epochSpacing_s = max(seconds(sky.time_us - previousEpoch_us), 1e-3);
  previousEpoch_us = sky.time_us;
  rateIsUnknown = wander_rad_s * epochSpacing_s > MAX_CARRIED_RAD;
  hypotheses.openEpoch(sky.time_us, tolerance_rad, wander_rad_s);
  variant = 0;
  variantIsOpen = anyFits = false;
  searching = true;
  counters.searches++;
}

/** Searches until the epoch is done, or these operations or the tick's are spent. */
export function resume(operations: i32): Verdict {
  work.limit(operations);
  work.spend(search.longestStep(sky));
  while (work.remains()) {
    if (!variantIsOpen) variantIsOpen = openVariant();
    const progress = variantIsOpen ? search.next(sky) : Progress.EXHAUSTED;
    if (progress == Progress.FOUND) offerCandidate();
    if (progress != Progress.EXHAUSTED) continue;
    // Only when nothing fits all the phases is each baseline and satellite suspected in turn.
    if ((variant == 0 && anyFits) || variant == MAX_BASELINES + sky.count) return conclude();
    variant++;
    variantIsOpen = false;
  }
  return Verdict.PENDING;
}

function openVariant(): bool {
  if (variant == 0) return search.open(sky, ALL, ALL);
  if (variant <= MAX_BASELINES) return search.open(sky, ~(1 << (variant - 1)), ALL);
  return sky.count > 5 && search.open(sky, ALL, ~(1 << (variant - 1 - MAX_BASELINES)));
}

function offerCandidate(): void {
  work.spend(CANDIDATE_COST);
  const freedom = pointSolution.freedom;
  const penalty: f64 = pointSolution.lowest < sinHorizon ? BELOW_HORIZON_PENALTY : 0;
  const cost = pointSolution.chiSquare + penalty;
  candidate.freshMerit = chiSquareGate(freedom) + CEILING_ABOVE_GATE - cost;
  if (!(candidate.freshMerit > 0)) return;
  // About the 99.8th percentile of χ².
  candidate.fits = cost <= freedom + 4.2 * sqrt(<f64>freedom) + 5;
  candidate.sigma_rad = pointSolution.sigma_rad;
  candidate.setProduct(q_IB_filter, search.q_BI);
  hypotheses.offer(candidate);
  if (candidate.fits) anyFits = true;
}

function conclude(): Verdict {
  work.spend(VERDICT_COST);
  searching = false;
  hypotheses.closeEpoch();
  const leader = hypotheses.leader();
  if (hypotheses.isEmpty() || !leader.fits) {
    clearEpochs = 0;
    return Verdict.BARREN;
  }
  const complete = variant == 0;
  const freshLead = hypotheses.lead(leader, true);
  clearEpochs = complete && freshLead >= REQUIRED_LEAD ? clearEpochs + 1 : 0;
  fixLead = (hypotheses.lead(leader, false) / hypotheses.epochs) * independentEpochs();
  const ledThroughout = fixLead >= REQUIRED_LEAD && leader.sightings >= (complete ? 2 : 3);
  // Three clear epochs need no gyros to connect them, so a wild gyro cannot prevent a fix.
  const ledEachTime = clearEpochs >= (leader.sightings >= 2 ? 2 : 3);
  if (ledEachTime) fixLead = max(fixLead, freshLead);

  // The previous leader tells the drift only if it is known to be the same attitude.
  const followed = fix.fits && clearEpochs >= 2;
  driftSpan_s = followed ? seconds(leader.seen_us - fix.seen_us) : 0;
  if (followed) hypotheses.driftBetween(drift_I, fix, leader);
  copyRecord(fix, leader);
  if ((ledThroughout || ledEachTime) && (followed || !rateIsUnknown)) return Verdict.FIXED;
  return clearEpochs > 0 || leader.sightings >= 2 ? Verdict.UNDECIDED : Verdict.BARREN;
}

/** White noise averages out from one epoch to the next; the rest only as it decorrelates. */
function independentEpochs(): f64 {
  const MIDDLE_ELEVATION = 4;
  const n = <f64>hypotheses.epochs;
  const white_m2 = square(parameters.white_noise_m[MIDDLE_ELEVATION]);
  const correlated_m2 = square(parameters.correlated_noise_m[MIDDLE_ELEVATION]);
  const span = max(((n - 1) * epochSpacing_s) / parameters.correlated_tau_s, 1e-3);
  const remaining = max((2 * (span + Math.expm1(-span))) / (span * span), 1 / n);
  const steady_m2 = steadyVariance_m2();
  return (
    (white_m2 + correlated_m2 + steady_m2) / (white_m2 / n + correlated_m2 * remaining + steady_m2)
  );
}

export function transfer(): void {
  fix.transfer();
  previousEpoch_us = archive.time(previousEpoch_us);
  clearEpochs = archive.word(clearEpochs);
  // A checkpoint is never taken during a search, but one may be under way when it is restored.
  if (archive.pass == archive.Pass.LOAD) searching = false;
}
