// Fuses one epoch's phases, a scalar at a time.
//
// A satellite's white noise is correlated across baselines (thesis 2.8). So each phase is first
// stripped of the noise that those already fused predict: for k of them and correlation ρ, that is
// c = ρ / (1 + (k − 1) ρ) times their sum, and it leaves a variance of σ² (1 − k ρ c).
import { parameters } from "../config/parameters";
import { F64_BYTES, Floats } from "../math/arrays";
import { sparseDot } from "../math/symmetric";
import * as covariance from "./covariance";
import { applyCorrection } from "./estimate";
import { Phase } from "./phase-model";
import { ATTITUDE, correlatedState, LENGTH, LINE_BIAS, RATE, STATES } from "./states";

const h = changetype<Floats>(memory.data(STATES * F64_BYTES));
/** The sum of this channel's fused rows, and of their residuals. */
const fusedRows = changetype<Floats>(memory.data(STATES * F64_BYTES));
let fusedResiduals_m: f64 = 0;
let fusedCount = 0;
let age_s: f64 = 0;

export let innovation_m: f64 = 0;
export let variance_m2: f64 = 0;

/** Until `closeEpoch`, the attitude states are those of the epoch: θ − age · δω. */
export function openEpoch(epochAge_s: f64): void {
  age_s = epochAge_s;
  shiftAttitude(-age_s);
}

export function closeEpoch(): void {
  shiftAttitude(age_s);
  applyCorrection(STATES);
}

function shiftAttitude(by_s: f64): void {
  if (by_s == 0) return;
  for (let i = 0; i < 3; i++) covariance.shear(ATTITUDE + i, RATE + i, by_s);
}

export function openChannel(): void {
  fusedRows.clear(STATES);
  fusedResiduals_m = 0;
  fusedCount = 0;
}

export function compare(phase: Phase, channel: i32, baseline: i32): void {
  const rho = parameters.baseline_correlation;
  const share: f64 = fusedCount == 0 ? 0 : rho / (1 + (fusedCount - 1) * rho);
  for (let i = 0; i < STATES; i++) h[i] = fusedRows[i] == 0 ? 0 : -share * fusedRows[i];
  addRow(h, phase, channel, baseline);
  const residual_m = phase.residual_m - share * fusedResiduals_m;
  const noise_m2 = phase.whiteVariance_m2 * (1 - fusedCount * rho * share);
  innovation_m = residual_m - sparseDot(h, covariance.correction, STATES);
  variance_m2 = covariance.project(h, STATES) + noise_m2;
}

/** Fuses the phase last compared. */
export function fuse(phase: Phase, channel: i32, baseline: i32): bool {
  if (!covariance.update(h, STATES, innovation_m, variance_m2)) return false;
  addRow(fusedRows, phase, channel, baseline);
  fusedResiduals_m += phase.residual_m;
  fusedCount++;
  return true;
}

function addRow(row: Floats, phase: Phase, channel: i32, baseline: i32): void {
  for (let i = 0; i < 3; i++) row[ATTITUDE + i] += phase[i];
  row[LINE_BIAS + baseline] = 1;
  row[correlatedState(channel, baseline)] = 1;
  row[LENGTH + baseline] = phase.lengthSensitivity;
}
