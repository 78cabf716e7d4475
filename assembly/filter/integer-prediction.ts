// Once locked, the filter predicts the integers. This checks that prediction before any phase
// reaches the filter: a cheap three-state fit finds the attitude error that most phases agree on,
// which gives each its integer and marks the outliers.
import {
  baselineLength_m,
  isFolding,
  longestBaseline_m,
  separateClocks,
} from "../config/parameters";
import { MAX_BASELINES, MAX_CHANNELS } from "../generated/constants";
import { Mat3 } from "../math/mat3";
import { hasBit, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { WAVELENGTH_M } from "../sensors/signals";
import { P } from "./covariance";
import * as offsets from "./offsets";
import { Phase, PHASES, phases } from "./phase-model";
import { ATTITUDE, LENGTH, LINE_BIAS } from "./states";

/** Four sigmas. */
export const GATE: f64 = 16;
/** Predictions are safe to round at λ/8; with many phases to check each other, up to λ/4. */
const SAFE_FRACTION: f64 = 0.125;
const CHECKED_FRACTION: f64 = 0.25;
const PHASES_TO_CHECK: i32 = 8;
/** A baseline's phases are linear enough in the attitude error while length · angle² is below this. */
const MAX_CURVATURE_M: f64 = 0.004;
/** A fit that picks its own integers must explain all but this share of the phases. */
const PHASES_PER_OUTLIER: i32 = 8;
/** A loose fit may move the longest baseline this far, and must be this much better to count. */
const LOOSE_WAVELENGTHS: f64 = 0.2;
const LOOSE_PENALTY: f64 = 25;
/** Folded satellites have no estimate of their own correlated noise, which then mimics a turn more often. */
const FOLDED_LOOSE_PENALTY: f64 = 40;
const LOOSE_MISFIT_PER_PHASE: f64 = 1.8;
/** An outlier that comes first can lead a loose fit astray, so each starts at another channel. */
const LOOSE_FITS: i32 = 3;
const FIT_COST: i32 = 1070;

/** The estimate is not blamed for more than this of one baseline's misfit. */
const BAD_BASELINE_COST: f64 = 35;
/** Less than the gate, so that scattered outliers do not condemn their baseline. */
const OUTLIER_MISFIT: f64 = 10;

/** More random phases than this all pass the gate once in 300 times. */
const UNANIMOUS_PHASES: i32 = 4;

/** The attitude error that the phases show, in body axes. */
export const error_rad = Vec3.reserve();
/** It lies beyond what the covariance allows. */
export let surprising: bool = false;
/** Bit i: phase i can be rounded safely, and lies within the gate. */
export let inliers: i32 = 0;
/** Bit i: phase i was tested. */
export let tested: i32 = 0;
/** Bit i: it was tested, and on a trusted baseline. */
export let judged: i32 = 0;
/** Bit i: the phases of baseline i bear out the attitude. */
export let convincingBaselines: i32 = 0;
/** For each baseline, the sum of its squared residuals in sigmas. */
export const misfits = Vec3.reserve();

/** Row i: how line bias i goes with the attitude error, in m/rad; and the variance that is its own. */
const linked = Mat3.reserve();
const lineVariance_m2 = Vec3.reserve();
const lever = Vec3.reserve();

/** Of `error_rad`. */
const posterior = Mat3.reserve();

const trialError_rad = Vec3.reserve();
const trialCovariance = Mat3.reserve();
const trialCosts = Vec3.reserve();
let trialOutliers = 0;
/** Bit i: phase i is predicted well enough to round with no other to check it. */
let safe = 0;

/** Fits the phases of the trusted baselines, then tests all. Leaves each residual on its integer. */
export function check(prior: Mat3, trustedBaselines: i32): void {
  linkLineBiases(prior);
  chooseTestable(prior, phasesOn(trustedBaselines));
  const fitted = tested & phasesOn(trustedBaselines);
  const count = popcnt(fitted);
  trialCovariance.copy(prior);
  let bestCost = fit(fitted, 0);
  bestCost -= max(max(trialCosts.x, max(trialCosts.y, trialCosts.z)) - BAD_BASELINE_COST, 0);
  let credible = (fitted & ~safe) == 0 || trialOutliers <= count / PHASES_PER_OUTLIER;
  adoptTrial();
  surprising = false;

  const penalty = isFolding() ? FOLDED_LOOSE_PENALTY : LOOSE_PENALTY;
  for (let attempt = 0; attempt < LOOSE_FITS; attempt++) {
    // A loose fit leaves a misfit too, of hardly ever less than a half for each phase.
    if (count < PHASES_TO_CHECK || (credible && bestCost <= penalty + (count >> 1))) break;
    if (!work.covers(FIT_COST)) break;
    trialCovariance.copy(prior);
    trialCovariance.addDiagonal(square((LOOSE_WAVELENGTHS * WAVELENGTH_M) / longestBaseline_m));
    const misfit = fit(fitted, 2 * attempt);
    const cost = misfit + penalty;
    const close = misfit - GATE * trialOutliers <= LOOSE_MISFIT_PER_PHASE * count;
    if (cost >= bestCost || !close || trialOutliers > count / PHASES_PER_OUTLIER) continue;
    bestCost = cost;
    credible = surprising = true;
    adoptTrial();
  }
  if (!credible) {
    tested &= safe;
    error_rad.clear();
    posterior.copy(prior);
  }
  judged = tested & phasesOn(trustedBaselines);
  inliers = convincingBaselines = 0;
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) testBaseline(baseline);
}

function adoptTrial(): void {
  error_rad.copy(trialError_rad);
  posterior.copy(trialCovariance);
}

/** A bit for each phase on the given baselines. */
export function phasesOn(baselines: i32): i32 {
  let bits = 0;
  for (let channel = 0; channel < MAX_CHANNELS; channel++)
    bits |= baselines << (channel * MAX_BASELINES);
  return bits;
}

/** While the line biases are unknown the attitude is loose, but their errors nearly cancel in a phase. */
function linkLineBiases(prior: Mat3): void {
  const weight = Mat3.reserve();
  const cross = Vec3.reserve();
  linked.clear();
  lineVariance_m2.clear();
  if (separateClocks) return;
  weight.setInverseTranspose(prior);
  for (let i = 0; i < MAX_BASELINES; i++) {
    if (hasBit(offsets.unknownBaselines, i)) {
      linked.row(i).setScaled(offsets.meanSensitivity.row(i), -1);
      continue;
    }
    for (let axis = 0; axis < 3; axis++) cross[axis] = P.at(LINE_BIAS + i, ATTITUDE + axis);
    weight.apply(linked.row(i), cross);
    lineVariance_m2[i] = max(P.at(LINE_BIAS + i, LINE_BIAS + i) - linked.row(i).dot(cross), 0);
  }
}

/** Adds what the filter has yet to learn of its baseline to a phase's variance. */
function widen(phase: Phase, baseline: i32): void {
  const length_m2 = square(phase.lengthSensitivity) * P.at(LENGTH + baseline, LENGTH + baseline);
  phase.totalVariance_m2 += lineVariance_m2[baseline] + length_m2;
}

/** A phase's sensitivity to the attitude error and the line bias that goes with it. */
function leverOf(phase: Phase, baseline: i32): Vec3 {
  lever.setSum(phase, linked.row(baseline));
  return lever;
}

/** After `check`: what `error_rad` leaves of a phase's residual, squared and in sigmas. */
export function misfitOf(phase: Phase, baseline: i32): f64 {
  const rest_m = phase.wrapped(phase.residual_m - leverOf(phase, baseline).dot(error_rad));
  return square(rest_m) / phase.totalVariance_m2;
}

/** After `check`, for a phase that it has not seen: widens it, and says whether it can be rounded safely. */
export function follows(phase: Phase, baseline: i32): bool {
  const variance_m2 = posterior.quadratic(leverOf(phase, baseline));
  widen(phase, baseline);
  phase.totalVariance_m2 += variance_m2;
  const fraction = popcnt(judged) >= PHASES_TO_CHECK ? CHECKED_FRACTION : SAFE_FRACTION;
  return variance_m2 + lineVariance_m2[baseline] <= square(fraction * phase.wavelength_m);
}

/** How much of a phase's residual, or a fold's, is due to `error_rad`. */
export function explained_m(phase: Phase, baseline: i32): f64 {
  return phase.dot(error_rad) + phase.lineSensitivity * linked.row(baseline).dot(error_rad);
}

function chooseTestable(prior: Mat3, trustedPhases: i32): void {
  tested = safe = 0;
  let lost_rad2: f64 = 0;
  for (let i = 0; i < PHASES; i++) {
    const phase = phases.at(i);
    if (!phase.present) continue;
    const baseline = i % MAX_BASELINES;
    const turned_m2 = prior.quadratic(leverOf(phase, baseline));
    const sigma_cyc = sqrt(turned_m2 + lineVariance_m2[baseline]) / phase.wavelength_m;
    widen(phase, baseline);
    if (sigma_cyc <= SAFE_FRACTION) safe |= 1 << i;
    if (sigma_cyc <= CHECKED_FRACTION) tested |= 1 << i;
    else if (turned_m2 > square(CHECKED_FRACTION * phase.wavelength_m))
      lost_rad2 = max(lost_rad2, turned_m2 / square(baselineLength_m[baseline]));
  }
  if (lost_rad2 > 0) leaveOutCurved(lost_rad2);
  if (popcnt(tested & trustedPhases) < PHASES_TO_CHECK) tested = safe;
}

/** A phase that is blind to a large error in first order still has its square, which would be misread. */
function leaveOutCurved(error_rad2: f64): void {
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    if (baselineLength_m[baseline] * error_rad2 > MAX_CURVATURE_M)
      tested &= ~phasesOn(1 << baseline);
  }
  safe &= tested;
}

/** A scalar Kalman update for each phase within the gate. Each outlier costs the gate. */
function fit(fitted: i32, firstChannel: i32): f64 {
  work.spend(FIT_COST);
  const gain = Vec3.reserve();
  trialCosts.clear();
  trialOutliers = 0;
  trialError_rad.clear();
  for (let step = 0; step < PHASES; step++) {
    const i = (step + firstChannel * MAX_BASELINES) % PHASES;
    if (!hasBit(fitted, i)) continue;
    const phase = phases.at(i);
    trialCovariance.apply(gain, leverOf(phase, i % MAX_BASELINES));
    const weight = 1 / (gain.dot(lever) + phase.totalVariance_m2);
    const innovation_m = phase.wrapped(phase.residual_m - lever.dot(trialError_rad));
    const misfit = innovation_m * innovation_m * weight;
    trialCosts[i % MAX_BASELINES] += min(misfit, GATE);
    if (misfit > GATE) {
      trialOutliers++;
      continue;
    }
    trialError_rad.addScaled(gain, innovation_m * weight);
    trialCovariance.addOuter(gain, -weight);
  }
  return trialCosts.x + trialCosts.y + trialCosts.z;
}

/** A third of random phases fall inside the gate by chance, but not near its middle. */
function testBaseline(baseline: i32): void {
  let count = 0;
  let passed = 0;
  let misfit: f64 = 0;
  for (let i = baseline; i < PHASES; i += MAX_BASELINES) {
    if (!hasBit(tested, i)) continue;
    const phase = phases.at(i);
    const turned_m = leverOf(phase, baseline).dot(error_rad);
    const rest_m = phase.wrapped(phase.residual_m - turned_m);
    const ratio = (rest_m * rest_m) / phase.totalVariance_m2;
    phase.residual_m = turned_m + rest_m;
    count++;
    if (ratio > GATE) continue;
    inliers |= 1 << i;
    passed++;
    misfit += ratio;
  }
  misfits[baseline] = misfit + OUTLIER_MISFIT * (count - passed);
  const mostlyClose = passed > 0 && 3 * passed >= 2 * count && misfit <= 2 * passed + 8;
  const unanimous =
    passed == count && count > UNANIMOUS_PHASES + <i32>hasBit(offsets.unknownBaselines, baseline);
  if (mostlyClose || unanimous) convincingBaselines |= 1 << baseline;
}
