// Once locked, the filter predicts the integers. This checks that prediction before any phase
// reaches the filter: a cheap three-state fit finds the attitude error that most phases agree on,
// which gives each its integer and marks the outliers.
import { MAX_BASELINES, MAX_CHANNELS } from "../generated/constants";
import { Mat3 } from "../math/mat3";
import { hasBit, RAD_PER_DEG, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import { Phase, PHASES, phases } from "./phase-model";

/** Four sigmas. */
export const GATE: f64 = 16;
/** Predictions are safe to round at λ/8; with many phases to check each other, up to λ/4. */
const SAFE_FRACTION: f64 = 0.125;
const CHECKED_FRACTION: f64 = 0.25;
const PHASES_TO_CHECK: i32 = 8;
/** A fit that ignores the estimate has this far to roam, and must be this much better to count. */
const LOOSE_SIGMA_RAD: f64 = 1.5 * RAD_PER_DEG;
const LOOSE_PENALTY: f64 = 25;
/** An outlier that comes first can lead a loose fit astray, so each starts at another channel. */
const TIGHT_FITS: i32 = 1;
const LOOSE_FITS: i32 = 3;

/** The attitude error that the phases show, in body axes. */
export const error_rad = Vec3.reserve();
/** It lies beyond what the covariance allows. */
export let surprising: bool = false;
/** Bit i: phase i can be rounded safely, and lies within the gate. */
export let inliers: i32 = 0;
/** Bit i: phase i was tested. */
export let tested: i32 = 0;
/** Bit i: the phases of baseline i bear out the attitude. */
export let convincingBaselines: i32 = 0;
/** For each baseline, the sum of its squared residuals in sigmas, each clipped at the gate. */
export const misfits = Vec3.reserve();

const trialError_rad = Vec3.reserve();
const trialCovariance = Mat3.reserve();

/** Fits the phases of the trusted baselines, then tests all. Leaves each residual on its integer. */
export function check(prior: Mat3, trustedBaselines: i32): void {
  chooseTestable(prior, trustedBaselines);
  const fitted = tested & phasesOn(trustedBaselines);
  const count = popcnt(fitted);
  let bestCost = f64.MAX_VALUE;
  for (let attempt = 0; attempt < TIGHT_FITS + LOOSE_FITS; attempt++) {
    const loose = attempt >= TIGHT_FITS;
    if (loose && (count < PHASES_TO_CHECK || bestCost <= LOOSE_PENALTY)) break;
    trialCovariance.copy(prior);
    if (loose) trialCovariance.addDiagonal(square(LOOSE_SIGMA_RAD));
    const cost = fit(fitted, (2 * attempt) % MAX_CHANNELS) + (loose ? LOOSE_PENALTY : 0);
    if (cost >= bestCost) continue;
    bestCost = cost;
    surprising = loose;
    error_rad.copy(trialError_rad);
  }
  inliers = convincingBaselines = 0;
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) testBaseline(baseline);
}

/** A bit for each phase on the given baselines. */
export function phasesOn(baselines: i32): i32 {
  let bits = 0;
  for (let channel = 0; channel < MAX_CHANNELS; channel++)
    bits |= baselines << (channel * MAX_BASELINES);
  return bits;
}

function chooseTestable(prior: Mat3, trustedBaselines: i32): void {
  let trusted = 0;
  for (let i = 0; i < PHASES; i++) {
    if (phases.at(i).present && hasBit(trustedBaselines, i % MAX_BASELINES)) trusted++;
  }
  const fraction = trusted >= PHASES_TO_CHECK ? CHECKED_FRACTION : SAFE_FRACTION;
  tested = 0;
  for (let i = 0; i < PHASES; i++) {
    const phase = phases.at(i);
    if (!phase.present || prior.quadratic(phase) > square(fraction * phase.wavelength_m)) continue;
    tested |= 1 << i;
  }
}

/** A scalar Kalman update for each phase within the gate. Each outlier costs the gate. */
function fit(fitted: i32, firstChannel: i32): f64 {
  const gain = Vec3.reserve();
  let cost: f64 = 0;
  trialError_rad.clear();
  for (let step = 0; step < PHASES; step++) {
    const i = (step + firstChannel * MAX_BASELINES) % PHASES;
    if (!hasBit(fitted, i)) continue;
    const phase = phases.at(i);
    trialCovariance.apply(gain, phase);
    const weight = 1 / (gain.dot(phase) + phase.totalVariance_m2);
    const innovation_m = leftOver_m(phase, trialError_rad);
    const misfit = innovation_m * innovation_m * weight;
    cost += min(misfit, GATE);
    if (misfit > GATE) continue;
    trialError_rad.addScaled(gain, innovation_m * weight);
    trialCovariance.addOuter(gain, -weight);
  }
  return cost;
}

function leftOver_m(phase: Phase, attitudeError_rad: Vec3): f64 {
  return phase.wrapped(phase.residual_m - phase.dot(attitudeError_rad));
}

/** A third of random phases fall inside the gate by chance, but not near its middle. */
function testBaseline(baseline: i32): void {
  let count = 0;
  let passed = 0;
  let misfit: f64 = 0;
  for (let i = baseline; i < PHASES; i += MAX_BASELINES) {
    if (!hasBit(tested, i)) continue;
    const phase = phases.at(i);
    const explained_m = phase.dot(error_rad);
    const rest_m = phase.wrapped(phase.residual_m - explained_m);
    const ratio = (rest_m * rest_m) / phase.totalVariance_m2;
    phase.residual_m = explained_m + rest_m;
    count++;
    if (ratio > GATE) continue;
    inliers |= 1 << i;
    passed++;
    misfit += ratio;
  }
  misfits[baseline] = misfit + GATE * (count - passed);
  if (passed > 0 && 3 * passed >= 2 * count && misfit <= 2 * passed + 8) {
    convincingBaselines |= 1 << baseline;
  }
}
