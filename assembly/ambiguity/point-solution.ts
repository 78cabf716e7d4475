// The least-squares attitude from one epoch's phases.
import { hasBiasMap, noiseIsFlat, parameters } from "../config/parameters";
import { MAX_BASELINES } from "../generated/constants";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { hasBit } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import { Sighting, Sky } from "../navigation/sky";
import * as biasMap from "../sensors/bias-map";
import { totalVariance_m2 } from "../sensors/phase-noise";
import { wrapToWavelength } from "../sensors/receiver";
import * as work from "./work";

const STEP_COST: i32 = 200;
const SATELLITE_COST: i32 = 220;
const NOISE_TABLE_COST: i32 = 70;
const BIAS_MAP_COST: i32 = 400;

/** Of the last step: the misfit after it, its degrees of freedom, and the attitude's covariance. */
export let chiSquare: f64 = 0;
export let freedom: i32 = 0;
export const covariance = Mat3.reserve();
/** Sine of the lowest elevation above the antenna plane. */
export let lowest: f64 = 0;

/** Square of the last step's length. */
export let step_rad2: f64 = 0;

/** Rows: baselines in I whose integers are settled. The others round to the attitude's prediction. */
export const pinned_I = Mat3.reserve();
let pinnedBaselines = 0;

const normal = Mat3.reserve();
const gradient = Vec3.reserve();

export function pin(baselines: i32): void {
  pinnedBaselines = baselines;
}

/** One Gauss-Newton step, on the given baselines and sightings. False if an axis is unseen. */
export function improve(q_BI: Quaternion, sky: Sky, baselines: i32, sightings: i32): bool {
  const dcm_BI = Mat3.reserve();
  const los_B = Vec3.reserve();
  work.spend(STEP_COST);
  q_BI.toDcm(dcm_BI);
  normal.clear();
  gradient.clear();
  chiSquare = 0;
  freedom = -3;
  lowest = 1;
  for (let i = 0; i < sky.count; i++) {
    const sighting = sky.at(i);
    const usable = baselines & sighting.baselines;
    if (usable == 0 || !hasBit(sightings, i)) continue;
    dcm_BI.apply(los_B, sighting.los_I);
    lowest = min(lowest, -los_B.z);
    addSatellite(sighting, usable, los_B);
  }
  if (!covariance.setPositiveInverse(normal)) return false;
  const correction = Vec3.reserve();
  covariance.apply(correction, gradient);
  chiSquare -= correction.dot(gradient);
  step_rad2 = correction.dot(correction);
  q_BI.turn(correction);
  return true;
}

/** With equal correlation ρ among k phases, the weight matrix is a multiple of I − c 1 1ᵀ. */
function addSatellite(sighting: Sighting, baselines: i32, los_B: Vec3): void {
  const bias_m = Vec3.reserve();
  const sensitivity = Vec3.reserve();
  const sensitivitySum = Vec3.reserve();
  work.spend(
    SATELLITE_COST + (noiseIsFlat ? 0 : NOISE_TABLE_COST) + (hasBiasMap ? BIAS_MAP_COST : 0),
  );
  biasMap.evaluate(bias_m, los_B);
  const rho = parameters.baseline_correlation;
  const weight = 1 / (totalVariance_m2(los_B) * (1 - rho));
  let residualSum_m: f64 = 0;
  sensitivitySum.clear();
  for (let i = 0; i < MAX_BASELINES; i++) {
    if (!hasBit(baselines, i)) continue;
    const baseline_B = parameters.baselines_B_m.row(i);
    const predicted_m = baseline_B.dot(los_B);
    const guide_m = hasBit(pinnedBaselines, i) ? pinned_I.row(i).dot(sighting.los_I) : predicted_m;
    const range_m = guide_m + wrapToWavelength(sighting.phase_m[i] - bias_m[i] - guide_m);
    const residual_m = range_m - predicted_m;
    sensitivity.setCross(baseline_B, los_B);
    addRow(sensitivity, residual_m, weight);
    sensitivitySum.setSum(sensitivitySum, sensitivity);
    residualSum_m += residual_m;
  }
  const phases = popcnt(baselines);
  addRow(sensitivitySum, residualSum_m, (-weight * rho) / (1 + (phases - 1) * rho));
  freedom += phases;
}

function addRow(sensitivity: Vec3, residual_m: f64, weight: f64): void {
  const weighted = weight * residual_m;
  normal.addOuter(sensitivity, weight);
  gradient.addScaled(sensitivity, weighted);
  chiSquare += weighted * residual_m;
}
