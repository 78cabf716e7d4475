// On a square, one baseline is the sum of the other two, and so are its phases: at any attitude, true
// or false. That they add up shows that the antennas work, but hardly that an attitude is right.
import { MAX_BASELINES } from "../generated/constants";
import { hasBit, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import { WAVELENGTH_M } from "../sensors/signals";
import { baselines_B_m, length_m, Variant } from "./variants";

/** All that closing counts for: one in ten sets of unknown line biases adds up by chance. */
const EVIDENCE: f64 = 2.3;
/** Residuals beyond this multiple of the expected variance show that something is not as stated. */
const QUIET_RATIO: f64 = 1.8;
const TOLERANCE_M: f64 = WAVELENGTH_M / 8;

/** After `find`: a bit for each of the two baselines that make up the third. */
export let pair: i32 = 0;
/** The whole multiples of the baselines that sum to nothing. */
const multiples = Vec3.reserve();

/** It counts only for hardware that seems as stated. `noiseRatio` is the residuals' over the expected. */
export function evidence(noiseRatio: f64, variant: Variant): f64 {
  return variant.freeOffsets || variant.freeLengths || noiseRatio > QUIET_RATIO ? 0 : EVIDENCE;
}

/** Whether one of the three baselines is made of whole multiples of the other two. */
export function find(baselines: i32): bool {
  const normal = Vec3.reserve();
  const rest_m = Vec3.reserve();
  for (let k = 0; k < MAX_BASELINES; k++)
    if (!hasBit(baselines, k) || length_m[k] == 0) return false;
  for (let k = MAX_BASELINES - 1; k >= 0; k--) {
    const i = (k + 1) % MAX_BASELINES;
    const j = (k + 2) % MAX_BASELINES;
    normal.setCross(baselines_B_m.row(i), baselines_B_m.row(j));
    const area2 = normal.dot(normal);
    if (area2 < square(TOLERANCE_M * length_m[i])) continue;
    rest_m.setCross(baselines_B_m.row(k), baselines_B_m.row(j));
    multiples[i] = nearest(rest_m.dot(normal) / area2);
    rest_m.setCross(baselines_B_m.row(i), baselines_B_m.row(k));
    multiples[j] = nearest(rest_m.dot(normal) / area2);
    multiples[k] = -1;
    baselines_B_m.applyTransposed(rest_m, multiples);
    pair = ~(1 << k);
    if (rest_m.dot(rest_m) < square(TOLERANCE_M)) return true;
  }
  return false;
}

/** Takes out of a satellite's phases the part of their residuals that does not add up. */
export function close(phase_m: Vec3, residual_m: Vec3): void {
  phase_m.addScaled(multiples, -multiples.dot(residual_m) / multiples.dot(multiples));
}
