// Sums the satellites' phases into four folds, which take the place of the channels in `phases`.
//
// A phase that is missing or has failed its gate is left out of the sums on its baseline. The folds'
// sensitivities are summed alike, so they stay exact. Their noise is then less than that of a whole
// fold, and the share of it that has gone counts as white.
import { MAX_BASELINES } from "../generated/constants";
import { clearRecord } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { hasBit, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { Sky } from "../navigation/sky";
import * as noise from "../sensors/phase-noise";
import * as covariance from "./covariance";
import { slowValue_m } from "./estimate";
import * as basis from "./fold-basis";
import { testimonies } from "./hearing";
import * as prediction from "./integer-prediction";
import * as offsets from "./offsets";
import { linearise, PHASES, phases, phasesOf } from "./phase-model";
import * as slowStates from "./slow-states";
import { correlatedState, FOLDS } from "./states";

const SATELLITE_COST: i32 = 290;
const STATE_COST: i32 = 100;
const FIXED_COST: i32 = 1600;
/** A fold with less of its weight left than this is not worth an update. */
const LEAST_SHARE: f64 = 0.05;

/** The most that `fold` can cost, for so many satellites. */
export function cost(satellites: i32): i32 {
  return FIXED_COST + STATE_COST * covariance.size + satelliteCost() * satellites;
}

export function satelliteCost(): i32 {
  return SATELLITE_COST + noise.cost();
}

/** After `hearing.listen`. Returns a bit for each of `phases` that is to be fused. */
export function fold(sky: Sky, dcm_BI: Mat3, baselines: i32, barred: i32): i32 {
  basis.build(sky, dcm_BI, barred);
  work.spend(cost(popcnt(basis.members)));
  slowStates.carryFolds(basis.T, basis.correlated_m2);
  for (let i = 0; i < PHASES; i++) clearRecord(phases.at(i));
  for (let i = 0; i < sky.count; i++)
    sky.at(i).used = hasBit(basis.members, i) ? sky.at(i).passed & (<u8>baselines) : 0;
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++)
    for (let group = 0; group <= sky.lastGroup; group++) addGroup(sky, group, baseline);
  let wanted = 0;
  for (let k = 0; k < FOLDS; k++) wanted |= finish(k, dcm_BI) << (k * MAX_BASELINES);
  return wanted;
}

/** Until `finish`, a fold's vector is its line of sight in I, and its variance the weight that it has. */
function addGroup(sky: Sky, group: i32, baseline: i32): void {
  const middle_I = Vec3.reserve();
  const los_I = Vec3.reserve();
  let middle_m: f64 = 0;
  let count = 0;
  middle_I.clear();
  for (let i = 0; i < sky.count && group > 0; i++) {
    if (!isUsed(sky, i, group, baseline)) continue;
    middle_I.setSum(middle_I, sky.at(i).los_I);
    middle_m += testimonies.at(i)[baseline];
    count++;
  }
  // Less their mean, a group's phases are free of its offset, whichever of them are missing.
  const share = 1 / <f64>max(count, 1);
  middle_I.setScaled(middle_I, share);
  middle_m *= share;
  for (let i = 0; i < sky.count; i++) {
    if (!isUsed(sky, i, group, baseline)) continue;
    los_I.setDifference(sky.at(i).los_I, middle_I);
    const rest_m = testimonies.at(i)[baseline] - middle_m;
    for (let k = 0; k < FOLDS; k++) {
      const sum = phasesOf(k).at(baseline);
      const weight = basis.column(k)[i] * basis.weights[i];
      sum.addScaled(los_I, weight);
      sum.residual_m += weight * rest_m;
      sum.variance_m2 += square(basis.column(k)[i]);
      if (group == 0) sum.lineSensitivity += weight;
    }
  }
}

function isUsed(sky: Sky, index: i32, group: i32, baseline: i32): bool {
  return <i32>sky.at(index).group == group && hasBit(sky.at(index).used, baseline);
}

/** Returns a bit for each baseline on which the fold has enough left. */
function finish(k: i32, dcm_BI: Mat3): i32 {
  const los_B = Vec3.reserve();
  let present = 0;
  let least: f64 = 1;
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    const sum = phasesOf(k).at(baseline);
    sum.present = sum.variance_m2 > LEAST_SHARE;
    if (!sum.present) continue;
    present |= 1 << baseline;
    least = min(least, sum.variance_m2);
    dcm_BI.apply(los_B, sum);
    linearise(sum, baseline, los_B);
    offsets.centreSensitivity(sum, baseline);
    const state_m = slowValue_m(correlatedState(k, baseline));
    sum.residual_m += prediction.explained_m(sum, baseline) - state_m;
  }
  const white_m2 = basis.white_m2 + (1 - least) * basis.correlated_m2;
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    const sum = phasesOf(k).at(baseline);
    sum.whiteVariance_m2 = white_m2;
    sum.totalVariance_m2 = white_m2 + basis.correlated_m2;
  }
  return present;
}
