// Weighted least squares for a vector and some clock terms: residual = clock − los · vector.
// It serves position and velocity alike. Taking out each clock's weighted means leaves a 3 × 3 problem.
import { IN_RECEIVER, MAX_SATELLITES, MAX_SIGHTLINES } from "../generated/constants";
import { Bytes, clearRecord, Table } from "../math/arrays";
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

/** GPS with QZSS, Galileo and BeiDou; the attitude module has only the first. */
export const CLOCKS: i32 = IN_RECEIVER ? 3 : 1;
export const MAX_ROWS: i32 = IN_RECEIVER ? MAX_SIGHTLINES : MAX_SATELLITES;
export const ROWS_BYTES: usize = MAX_ROWS * offsetof<RangeRow>();
export const rows = changetype<Table<RangeRow>>(SCRATCH);
/** Which clock is in each row's range. */
export const clockOf = changetype<Bytes>(memory.data(MAX_ROWS));

export const correction = Vec3.reserve();
export let used: i32 = 0;
/** Rows beyond the unknowns. */
export let freedom: i32 = 0;
/** Sum of the weighted squared residuals after the fit. */
export let misfit: f64 = 0;

/** For each clock: the weighted mean of its rows, and their total weight. */
const means = changetype<Table<RangeRow>>(memory.data(CLOCKS * offsetof<RangeRow>(), 8));
const normal = Mat3.reserve();
const covariance = Mat3.reserve();
const spread = Vec3.reserve();
let totalWeight: f64 = 0;
let sharesClock = false;

/** Every clock drifts alike, so rates have only one. */
export function shareClock(shared: bool): void {
  sharesClock = shared;
}

function meanOf(row: i32): RangeRow {
  return means.at(CLOCKS == 1 || sharesClock ? 0 : clockOf[row]);
}

/** After `solve`: a clock's term. One that no row has takes that of the first which has any. */
export function clock(index: i32 = 0): f64 {
  let mean = means.at(index);
  for (let i = 0; i < CLOCKS && mean.weight == 0; i++) mean = means.at(i);
  return mean.residual + mean.dot(correction);
}

/** False with fewer rows than unknowns, or if they do not determine the answer. */
export function solve(count: i32): bool {
  work.spend(SOLVE_COST + ROW_COST * count);
  findMeans(count);
  if (used < 4 || freedom < 0) return false;

  const gradient = Vec3.reserve();
  gradient.clear();
  normal.clear();
  misfit = 0;
  for (let i = 0; i < count; i++) {
    const row = rows.at(i);
    if (row.weight == 0) continue;
    const residual = row.residual - meanOf(i).residual;
    const weighted = row.weight * residual;
    spread.setDifference(meanOf(i), row);
    normal.addOuter(spread, row.weight);
    gradient.addScaled(spread, weighted);
    misfit += weighted * residual;
  }
  if (!covariance.setPositiveInverse(normal)) return false;
  covariance.apply(correction, gradient);
  misfit -= gradient.dot(correction);
  return true;
}

function findMeans(count: i32): void {
  for (let i = 0; i < CLOCKS; i++) clearRecord(means.at(i));
  used = 0;
  for (let i = 0; i < count; i++) {
    const row = rows.at(i);
    if (row.weight == 0) continue;
    const mean = meanOf(i);
    mean.addScaled(row, row.weight);
    mean.residual += row.weight * row.residual;
    mean.weight += row.weight;
    used++;
  }
  freedom = used - 3;
  totalWeight = 0;
  for (let i = 0; i < CLOCKS; i++) {
    const mean = means.at(i);
    if (mean.weight == 0) continue;
    mean.setScaled(mean, 1 / mean.weight);
    mean.residual /= mean.weight;
    totalWeight += mean.weight;
    freedom--;
  }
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
    const mean = meanOf(i);
    spread.setDifference(mean, row);
    const variance = 1 / row.weight - 1 / mean.weight - covariance.quadratic(spread);
    const left = row.residual - mean.residual - spread.dot(correction);
    const gain = square(left) / max(variance, 1e-12);
    if (gain > worstGain) {
      worstGain = gain;
      worst = i;
    }
  }
  return worst;
}
