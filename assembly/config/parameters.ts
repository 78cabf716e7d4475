// The parameters in force, and what follows from them.
import {
  BIAS_MAP_TERMS,
  MAX_BASELINES,
  MAX_CHANNELS,
  NOISE_TABLE_POINTS,
} from "../generated/constants";
import { Parameters } from "../generated/parameters";
import { Mat3 } from "../math/mat3";
import { RAD_PER_DEG, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import { onRoof, setOnRoof } from "./frame";

/** The rate walk of a mount that was said to stand still, once it is seen to have moved. */
const MOVED_RATE_WALK: f64 = 0.02 * RAD_PER_DEG;

export const parameters = Parameters.reserve();

/**
 * The stated line biases, lengths and gyro calibration are doubted, and measured. Only the covariance
 * analysis, which asks what hardware as stated would give, flies the thesis's filter without that.
 */
export let commissioning: bool = true;

export function setCommissioning(on: bool): void {
  commissioning = on;
}

export { onRoof };
/** On the roof, said not to turn, and not yet seen to. */
export let standsStill: bool = false;
export let hasMoved: bool = false;
export let separateClocks: bool = false;
/** The array has only one baseline. It sees nothing about that one's direction, which is else zero. */
export let isLone: bool = false;
export const unseenAxis_B = Vec3.reserve();

/** On the roof it is the identity, so that the rate only walks. */
export const inertia = Mat3.reserve();
/** In principal axes: (Jy − Jz) / Jx, and so on in turn. */
export const eulerRatios = Vec3.reserve();
/** `accelerationNoise` about each gyro's axis. */
export const gyroAccelerationNoise = Vec3.reserve();
export const inverseInertia = Mat3.reserve();
export let inertiaIsDiagonal: bool = false;
/** Spectral density of angular acceleration, (rad/s²)²·s. */
export const accelerationNoise = Mat3.reserve();
/** Row i is the body rate that gyro i reads as 1 and the other two as 0. */
export const gyroDualAxes_B = Mat3.reserve();
export let gyrosAreOnAxes = false;
export const baselineLength_m = Vec3.reserve();
export let longestBaseline_m: f64 = 0;
/** Bit i: baseline i is enabled. */
export let enabledBaselines: i32 = 0;
export let hasBiasMap: bool = false;
/** Mean square of the largest bias map over the sphere. */
export let biasMapVariance_m2: f64 = 0;
export let noiseIsFlat: bool = true;
/** The antennas look along −z. */
export let looksUp: bool = true;

export function derive(): void {
  setOnRoof(parameters.rooftop != 0);
  separateClocks = parameters.separate_clocks != 0;
  inertia.copy(parameters.inertia_kg_m2);
  if (onRoof) for (let i = 0; i < 3; i++) inertia.row(i).setAxis(i);
  inverseInertia.setInverseTranspose(inertia);
  inertiaIsDiagonal = inertia.isDiagonal();
  setMoved(hasMoved);
  gyroDualAxes_B.setInverseTranspose(parameters.gyro_axes_B);
  gyrosAreOnAxes = parameters.gyro_axes_B.isDiagonal() && parameters.gyro_axes_B.trace() == 3;

  let baselines = 0;
  enabledBaselines = 0;
  biasMapVariance_m2 = 0;
  for (let i = 0; i < MAX_BASELINES; i++) {
    baselineLength_m[i] = parameters.baselines_B_m.row(i).norm();
    if (baselineLength_m[i] > 0 && baselines++ == 0)
      unseenAxis_B.setUnit(parameters.baselines_B_m.row(i));
    if (parameters.baseline_enabled[i] != 0) enabledBaselines |= 1 << i;
    biasMapVariance_m2 = max(biasMapVariance_m2, meanSquareOfBiasMap(i));
  }
  isLone = baselines == 1;
  if (!isLone) unseenAxis_B.clear();
  longestBaseline_m = max(baselineLength_m.x, max(baselineLength_m.y, baselineLength_m.z));
  hasBiasMap = biasMapVariance_m2 > 0;

  looksUp = parameters.boresight_B.z == -1;
  noiseIsFlat = true;
  for (let i = 1; i < NOISE_TABLE_POINTS; i++) {
    if (parameters.white_noise_m[i] != parameters.white_noise_m[0]) noiseIsFlat = false;
    if (parameters.correlated_noise_m[i] != parameters.correlated_noise_m[0]) noiseIsFlat = false;
  }
}

export function setMoved(moved: bool): void {
  hasMoved = moved;
  standsStill = isFixedMount() && !moved;
  let noise = onRoof ? parameters.rate_walk : parameters.torque_noise;
  if (isFixedMount() && moved) noise = MOVED_RATE_WALK;
  accelerationNoise.clear();
  for (let i = 0; i < 3; i++) accelerationNoise.addOuter(inverseInertia.row(i), square(noise));
  for (let i = 0; i < 3; i++) {
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    eulerRatios[i] = (inertia.at(j, j) - inertia.at(k, k)) / inertia.at(i, i);
    gyroAccelerationNoise[i] = accelerationNoise.quadratic(parameters.gyro_axes_B.row(i));
  }
}

/** The component of a vector along a gyro's axis. */
export function alongGyro(gyro: i32, v_B: Vec3): f64 {
  return gyrosAreOnAxes ? v_B[gyro] : parameters.gyro_axes_B.row(gyro).dot(v_B);
}

export function alongGyros(out: Vec3, v_B: Vec3): void {
  if (gyrosAreOnAxes) out.copy(v_B);
  else parameters.gyro_axes_B.apply(out, v_B);
}

/** The sine of a direction's angle above the antennas' ground plane. */
export function sinElevation(los_B: Vec3): f64 {
  return looksUp ? -los_B.z : parameters.boresight_B.dot(los_B);
}

/** With more satellites than the filter has states for, it fuses four sums of them. */
export function isFolding(): bool {
  return parameters.channels > MAX_CHANNELS;
}

function isFixedMount(): bool {
  return onRoof && parameters.rate_walk == 0;
}

/** Differs between any two configurations that do not have the same states. */
export function modelKind(): i32 {
  return (
    (<i32>onRoof) |
    ((<i32>isFixedMount()) << 1) |
    ((<i32>separateClocks) << 2) |
    ((<i32>isLone) << 3)
  );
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
