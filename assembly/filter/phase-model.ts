// Predicts the differential phases of one satellite (thesis 3.60 to 3.63).
import { baselineLength_m, parameters } from "../config/parameters";
import { MAX_BASELINES, MAX_CHANNELS, Outcome } from "../generated/constants";
import { Table } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { hasBit } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { Sighting } from "../navigation/sky";
import * as biasMap from "../sensors/bias-map";
import { correlatedVariance_m2, steadyVariance_m2, whiteVariance_m2 } from "../sensors/phase-noise";
import { WAVELENGTH_M } from "../sensors/signals";
import { slowValue_m } from "./estimate";
import { correlatedState, LENGTH, LINE_BIAS } from "./states";

export const PHASES: i32 = MAX_CHANNELS * MAX_BASELINES;

/** One phase against the estimate. The vector is its sensitivity to the attitude error, m/rad. */
@unmanaged
export class Phase extends Vec3 {
  /** Measured less predicted, less the nearest whole number of wavelengths. */
  residual_m: f64;
  /** Halved where the receiver warns of a half-cycle offset. */
  wavelength_m: f64;
  lengthSensitivity: f64;
  /** To the line bias: 1, but for a fold. */
  lineSensitivity: f64;
  whiteVariance_m2: f64;
  /** With the errors that the slow states model. */
  totalVariance_m2: f64;
  /** Once the filter has tried to fuse it. */
  innovation_m: f64;
  variance_m2: f64;
  outcome: Outcome;
  present: bool;

  wrapped(range_m: f64): f64 {
    return wrapTo(range_m, this.wavelength_m);
  }
}

export function wrapTo(range_m: f64, wavelength_m: f64): f64 {
  return range_m - wavelength_m * nearest(range_m / wavelength_m);
}

/** The phases of the channels, at 3 × channel + baseline. */
export const phases = changetype<Table<Phase>>(
  memory.data(PHASES * ((offsetof<Phase>() + 7) & ~7), 8),
);

export const NO_CHANNEL: i32 = -1;
const COMPARE_COST: i32 = 220;

export function cost(): i32 {
  return COMPARE_COST + biasMap.cost();
}

/** Fills three phases. Returns the variance of the correlated noise at that elevation. */
export function compare(out: Table<Phase>, sighting: Sighting, channel: i32, dcm_BI: Mat3): f64 {
  work.spend(COMPARE_COST);
  const los_B = Vec3.reserve();
  const mapped_m = Vec3.reserve();
  dcm_BI.apply(los_B, sighting.los_I);
  biasMap.evaluate(mapped_m, los_B);
  const white_m2 = whiteVariance_m2(los_B);
  const correlated_m2 = correlatedVariance_m2(los_B);
  const total_m2 = white_m2 + correlated_m2 + steadyVariance_m2();
  for (let i = 0; i < MAX_BASELINES; i++) {
    const phase = out.at(i);
    phase.present = hasBit(sighting.baselines, i);
    if (!phase.present) continue;
    const range_m = linearise(phase, i, los_B);
    phase.lineSensitivity = 1;
    phase.whiteVariance_m2 = white_m2;
    phase.totalVariance_m2 = total_m2;
    phase.wavelength_m = hasBit(sighting.halfCycle, i) ? 0.5 * WAVELENGTH_M : WAVELENGTH_M;

    let predicted_m = range_m + mapped_m[i] + slowValue_m(LINE_BIAS + i);
    predicted_m += phase.lengthSensitivity * slowValue_m(LENGTH + i);
    if (channel != NO_CHANNEL) predicted_m += slowValue_m(correlatedState(channel, i));
    phase.residual_m = phase.wrapped(sighting.phase_m[i] - predicted_m);
  }
  return correlated_m2;
}

/** Gives a phase its sensitivities to the attitude and the length. Returns its stated baseline's range. */
export function linearise(phase: Phase, baseline: i32, los_B: Vec3): f64 {
  const baseline_B = parameters.baselines_B_m.row(baseline);
  const range_m = baseline_B.dot(los_B);
  phase.setCross(baseline_B, los_B);
  phase.setScaled(phase, 1 + slowValue_m(LENGTH + baseline) / baselineLength_m[baseline]);
  phase.lengthSensitivity = range_m / baselineLength_m[baseline];
  return range_m;
}

export function phasesOf(channel: i32): Table<Phase> {
  return changetype<Table<Phase>>(phases.at(channel * MAX_BASELINES));
}
