// The parameters in force, and what follows from them.
import { BIAS_MAP_TERMS, MAX_BASELINES, NOISE_TABLE_POINTS } from "../generated/constants";
import { Parameters } from "../generated/parameters";
import { Mat3 } from "../math/mat3";
import { square } from "../math/scalar";
import { Vec3 } from "../math/vec3";

export const parameters = Parameters.reserve();

export const inverseInertia = Mat3.reserve();
/** Spectral density of angular acceleration, (rad/s²)²·s. */
export const accelerationNoise = Mat3.reserve();
/** Row i is the body rate that gyro i reads as 1 and the other two as 0. */
export const gyroDualAxes_B = Mat3.reserve();
export const baselineLength_m = Vec3.reserve();
export let longestBaseline_m: f64 = 0;
/** Bit i: baseline i is enabled. */
export let enabledBaselines: i32 = 0;
export let hasBiasMap: bool = false;
/** Mean square of the largest bias map over the sphere. */
export let biasMapVariance_m2: f64 = 0;
export let noiseIsFlat: bool = true;

export function derive(): void {
  inverseInertia.setInverseTranspose(parameters.inertia_kg_m2);
  accelerationNoise.clear();
  for (let i = 0; i < 3; i++) {
    accelerationNoise.addOuter(inverseInertia.row(i), square(parameters.torque_noise));
  }
  gyroDualAxes_B.setInverseTranspose(parameters.gyro_axes_B);

  enabledBaselines = 0;
  biasMapVariance_m2 = 0;
  for (let i = 0; i < MAX_BASELINES; i++) {
    baselineLength_m[i] = parameters.baselines_B_m.row(i).norm();
    if (parameters.baseline_enabled[i] != 0) enabledBaselines |= 1 << i;
    biasMapVariance_m2 = max(biasMapVariance_m2, meanSquareOfBiasMap(i));
  }
  longestBaseline_m = max(baselineLength_m.x, max(baselineLength_m.y, baselineLength_m.z));
  hasBiasMap = biasMapVariance_m2 > 0;

  noiseIsFlat = true;
  for (let i = 1; i < NOISE_TABLE_POINTS; i++) {
    if (parameters.white_noise_m[i] != parameters.white_noise_m[0]) noiseIsFlat = false;
    if (parameters.correlated_noise_m[i] != parameters.correlated_noise_m[0]) noiseIsFlat = false;
  }
}

/** A Schmidt-normalised harmonic of degree n has mean square 1 / (2n + 1). */
function meanSquareOfBiasMap(baseline: i32): f64 {
  const terms = parameters.bias_map_m.from(baseline * BIAS_MAP_TERMS);
  let sum: f64 = 0;
  for (let i = 0, degree = 0; i < BIAS_MAP_TERMS; i++) {
    if (i == (degree + 1) * (degree + 1)) degree++;
    if (terms[i] != 0) sum += square(terms[i]) / (2 * degree + 1);
  }
  return sum;
}

parameters.setDefaults();
derive();
