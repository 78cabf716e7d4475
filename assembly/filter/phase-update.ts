// Fuses one epoch's phases, a scalar at a time.
//
// A satellite's white noise is correlated across baselines (thesis 2.8). The part that they share is
// made a state for as long as that satellite is fused, which leaves each phase a noise of its own.
import { parameters } from "../config/parameters";
import * as covariance from "./covariance";
import { h } from "./covariance";
import { Phase } from "./phase-model";
import { ATTITUDE, correlatedState, LENGTH, LINE_BIAS, RATE } from "./states";

/** Of multiplying by a phase's row, for each state. */
const ROW_COST: i32 = 12;

let channelIsNew = false;
let age_s: f64 = 0;

/** Until `closeEpoch`, the attitude states are those of the epoch: θ − age · δω. */
export function openEpoch(epochAge_s: f64): void {
  age_s = epochAge_s;
  shiftAttitude(-age_s);
}

/** The correction then waits for `applyCorrection`. */
export function closeEpoch(): void {
  shiftAttitude(age_s);
}

function shiftAttitude(by_s: f64): void {
  if (by_s == 0) return;
  for (let i = 0; i < 3; i++) covariance.shear(ATTITUDE + i, RATE + i, by_s);
}

export function openChannel(): void {
  channelIsNew = true;
}

/** The most that one phase costs. */
export function cost(): i32 {
  return covariance.updateCost(covariance.size + 1) + ROW_COST * (covariance.size + 3);
}

export function compare(phase: Phase, channel: i32, baseline: i32): void {
  const sharedNoise = covariance.size;
  const shared_m2 = parameters.baseline_correlation * phase.whiteVariance_m2;
  if (channelIsNew) {
    covariance.restart(sharedNoise, shared_m2);
    covariance.correction.set(sharedNoise, 0);
    channelIsNew = false;
  }
  h.clear();
  for (let i = 0; i < 3; i++) h.add(ATTITUDE + i, phase[i]);
  h.add(LENGTH + baseline, phase.lengthSensitivity);
  h.add(LINE_BIAS + baseline, phase.lineSensitivity);
  h.add(correlatedState(channel, baseline), 1);
  h.add(sharedNoise, 1);
  phase.innovation_m = phase.residual_m - h.dot(covariance.correction);
  phase.variance_m2 = covariance.project(sharedNoise + 1) + (phase.whiteVariance_m2 - shared_m2);
}

/** Fuses the phase last compared. After its channel's last, the shared noise is of no more use. */
export function fuse(phase: Phase, isLast: bool = false): bool {
  return covariance.update(covariance.size + <i32>!isLast, phase.innovation_m, phase.variance_m2);
}
