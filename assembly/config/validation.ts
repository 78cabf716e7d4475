// Checks that need more than one parameter. Each value's own range is in its definition.
import { MAX_BASELINES } from "../generated/constants";
import { ParameterIndex, Parameters } from "../generated/parameters";
import { Mat3 } from "../math/mat3";
import { Vec3 } from "../math/vec3";

export const CONSISTENT: i32 = -1;

const TOLERANCE: f64 = 1e-3;
const MIN_MOMENT_KG_M2: f64 = 5e-5;
const MIN_BASELINE_M: f64 = 0.05 - TOLERANCE;
const MAX_BASELINE_M: f64 = 10 + TOLERANCE;
const MIN_BASELINE_SINE: f64 = 0.05;
const MIN_GYRO_VOLUME: f64 = 0.05;

const scratch = Mat3.reserve();
const inverse = Mat3.reserve();
const normal = Vec3.reserve();

/** The index of the first parameter that is not physically possible, or CONSISTENT. */
export function firstInconsistent(candidate: Parameters): i32 {
  if (!isInertia(candidate.inertia_kg_m2)) return ParameterIndex.INERTIA_KG_M2;
  if (!isGyroTriad(candidate.gyro_axes_B)) return ParameterIndex.GYRO_AXES_B;
  if (!isArray(candidate)) return ParameterIndex.BASELINES_B_M;
  if (abs(candidate.boresight_B.norm() - 1) > 1e-6) return ParameterIndex.BORESIGHT_B;
  return CONSISTENT;
}

function isInertia(inertia: Mat3): bool {
  const trace = inertia.trace();
  for (let i = 0; i < 3; i++) {
    if (inertia.at(i, i) < MIN_MOMENT_KG_M2) return false;
    for (let j = 0; j < 3; j++) {
      if (abs(inertia.at(i, j) - inertia.at(j, i)) > 1e-6 * trace) return false;
      scratch.put(i, j, -inertia.at(i, j));
    }
  }
  // No principal moment exceeds the sum of the other two: half the trace, less J, is not negative.
  scratch.addDiagonal((0.5 + TOLERANCE) * trace);
  return inverse.setPositiveInverse(inertia) && inverse.setPositiveInverse(scratch);
}

function isGyroTriad(axes_B: Mat3): bool {
  for (let i = 0; i < 3; i++) if (abs(axes_B.row(i).norm() - 1) > 10 * TOLERANCE) return false;
  return abs(inverse.setInverseTranspose(axes_B)) >= MIN_GYRO_VOLUME;
}

/** Every baseline is absent and disabled or of a usable length, and any two or more span a plane. */
function isArray(candidate: Parameters): bool {
  let spansPlane = false;
  let baselines = 0;
  for (let i = 0; i < MAX_BASELINES; i++) {
    const length_m = scratch.row(i).setUnit(candidate.baselines_B_m.row(i));
    const absent = length_m == 0 && candidate.baseline_enabled[i] == 0;
    if (!absent && (length_m < MIN_BASELINE_M || length_m > MAX_BASELINE_M)) return false;
    if (!absent) baselines++;
    for (let j = 0; j < i; j++) {
      normal.setCross(scratch.row(i), scratch.row(j));
      if (normal.norm() >= MIN_BASELINE_SINE) spansPlane = true;
    }
  }
  return spansPlane || baselines == 1;
}
