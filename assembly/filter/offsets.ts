// Phases that share an unknown offset, which must be taken out before they can be rounded.
//
// With a receiver on each antenna, every baseline has one that is new at every epoch. The line-bias
// states stand for it: restarted each epoch, with a variance so wide that only the differences between
// satellites reach the attitude. With one receiver, it is the line bias of a baseline that no fix used.
import { separateClocks } from "../config/parameters";
import { MAX_BASELINES } from "../generated/constants";
import { Mat3 } from "../math/mat3";
import { square } from "../math/scalar";
import { WAVELENGTH_M, wrapToWavelength } from "../sensors/signals";
import { P } from "./covariance";
import { slow_m } from "./estimate";
import { Phase, PHASES, phases } from "./phase-model";
import { FAST_STATES, LINE_BIAS } from "./states";
import { UNKNOWN_LINE_BIAS_M } from "./unknowns";

/** With fewer, a wrong offset could not be told from a right one. */
export const MIN_PHASES: i32 = 3;
export const REACH_M: f64 = 0.25 * WAVELENGTH_M;

/** Of the last epoch: a bit for each baseline with an unknown offset, and its phases' mean sensitivity. */
export let unknownBaselines: i32 = 0;
export const meanSensitivity = Mat3.reserve();

export function isUnknown(baseline: i32): bool {
  const variance_m2 = P.at(LINE_BIAS + baseline, LINE_BIAS + baseline);
  return separateClocks || variance_m2 >= square(UNKNOWN_LINE_BIAS_M);
}

/** Takes a first value of each unknown offset out of the residuals. */
export function remove(): void {
  unknownBaselines = 0;
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    if (!isUnknown(baseline)) continue;
    unknownBaselines |= 1 << baseline;
    const anchor = mostTypical(baseline);
    if (anchor >= 0) centre(baseline, phases.at(anchor).residual_m);
    else for (let i = baseline; i < PHASES; i += MAX_BASELINES) phases.at(i).present = false;
  }
}

/** The phase, sure of its half cycle, that the others lie closest to; -1 if there are too few. */
function mostTypical(baseline: i32): i32 {
  let best = -1;
  let bestSpread_m = f64.MAX_VALUE;
  let count = 0;
  for (let i = baseline; i < PHASES; i += MAX_BASELINES) {
    if (!phases.at(i).present) continue;
    count++;
    if (phases.at(i).wavelength_m != WAVELENGTH_M) continue;
    let spread_m: f64 = 0;
    for (let j = baseline; j < PHASES; j += MAX_BASELINES) {
      const other = phases.at(j);
      if (j != i && other.present)
        spread_m += min(abs(deviation_m(other, phases.at(i).residual_m)), REACH_M);
    }
    if (spread_m < bestSpread_m) best = i;
    bestSpread_m = min(bestSpread_m, spread_m);
  }
  return count >= MIN_PHASES ? best : -1;
}

function deviation_m(phase: Phase, offset_m: f64): f64 {
  return phase.wrapped(phase.residual_m - offset_m);
}

function centre(baseline: i32, anchor_m: f64): void {
  const sensitivity = meanSensitivity.row(baseline);
  let sum_m: f64 = 0;
  let count = 0;
  sensitivity.clear();
  for (let i = baseline; i < PHASES; i += MAX_BASELINES) {
    const phase = phases.at(i);
    if (!phase.present || square(deviation_m(phase, anchor_m)) > square(REACH_M)) continue;
    sum_m += deviation_m(phase, anchor_m);
    sensitivity.setSum(sensitivity, phase);
    count++;
  }
  const offset_m = anchor_m + sum_m / count;
  sensitivity.setScaled(sensitivity, 1 / <f64>count);
  slow_m[LINE_BIAS + baseline - FAST_STATES] = wrapToWavelength(
    slow_m[LINE_BIAS + baseline - FAST_STATES] + offset_m,
  );
  for (let i = baseline; i < PHASES; i += MAX_BASELINES) {
    const phase = phases.at(i);
    if (!phase.present) continue;
    phase.residual_m = deviation_m(phase, offset_m);
    centreSensitivity(phase, baseline);
  }
}

/** With separate clocks, a turn that moves all of a baseline's phases alike passes for clock offset. */
export function centreSensitivity(phase: Phase, baseline: i32): void {
  if (separateClocks) phase.addScaled(meanSensitivity.row(baseline), -phase.lineSensitivity);
}
