// Weighted least squares for a vector and a clock term: residual = clock − los · vector.
// It serves position and velocity alike. Taking out the weighted means leaves a 3 × 3 problem.
import { MAX_SATELLITES } from "../generated/constants";
import { Table } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { square } from "../math/scalar";
import { SCRATCH } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";

const SOLVE_COST: i32 = 75;
const ROW_COST: i32 = 40;

/** The vector is the line of sight. A weight of zero leaves the row out. */
@unmanaged
export class RangeRow extends Vec3 {
  residual: f64;
  weight: f64;
}

export const ROWS_BYTES: usize = MAX_SATELLITES * offsetof<RangeRow>();
export const rows = changetype<Table<RangeRow>>(SCRATCH);

export const correction = Vec3.reserve();
export let clock: f64 = 0;
export let used: i32 = 0;
/** Sum of the weighted squared residuals after the fit. */
export let misfit: f64 = 0;

const normal = Mat3.reserve();
const covariance = Mat3.reserve();
const meanLos = Vec3.reserve();
const spread = Vec3.reserve();
let totalWeight: f64 = 0;

/** False with fewer than four rows, or if they do not determine the answer. */
export function solve(count: i32): bool {
  work.spend(SOLVE_COST + ROW_COST * count);
  let meanResidual: f64 = 0;
  meanLos.clear();
  totalWeight = 0;
  used = 0;
  for (let i = 0; i < count; i++) {
    const row = rows.at(i);
    if (row.weight == 0) continue;
    meanLos.addScaled(row, row.weight);
    meanResidual += row.weight * row.residual;
    totalWeight += row.weight;
    used++;
  }
  if (used < 4) return false;
  meanLos.setScaled(meanLos, 1 / totalWeight);
  meanResidual /= totalWeight;

  const gradient = Vec3.reserve();
  gradient.clear();
  normal.clear();
  misfit = 0;
  for (let i = 0; i < count; i++) {
    const row = rows.at(i);
    if (row.weight == 0) continue;
    const residual = row.residual - meanResidual;
    const weighted = row.weight * residual;
    spread.setDifference(meanLos, row);
    normal.addOuter(spread, row.weight);
    gradient.addScaled(spread, weighted);
    misfit += weighted * residual;
  }
  if (!covariance.setPositiveInverse(normal)) return false;
  covariance.apply(correction, gradient);
  clock = meanResidual + meanLos.dot(correction);
  misfit -= gradient.dot(correction);
  return true;
}

/** Dilution of precision of the vector. */
export function dilution(): f64 {
  return sqrt((covariance.trace() * totalWeight) / used);
}

/** The row whose removal would lower the misfit most. */
export function worstRow(count: i32): i32 {
  work.spend(ROW_COST * count);
  let worst = 0;
  let worstGain: f64 = -1;
  for (let i = 0; i < count; i++) {
    const row = rows.at(i);
    if (row.weight == 0) continue;
    spread.setDifference(meanLos, row);
    const variance = 1 / row.weight - 1 / totalWeight - covariance.quadratic(spread);
    const gain = square(row.residual - clock + row.dot(correction)) / max(variance, 1e-12);
    if (gain > worstGain) {
      worstGain = gain;
      worst = i;
    }
  }
  return worst;
}
