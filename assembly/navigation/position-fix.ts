// Position, velocity and clock from one epoch's pseudoranges and range rates.
import { IN_RECEIVER } from "../generated/constants";
import { F64_BYTES, Floats, Table } from "../math/arrays";
import { chiSquareGate, hasBit } from "../math/scalar";
import { SCRATCH, SCRATCH_BYTES } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import * as solver from "./range-solver";

/** From the Earth's centre the iteration needs five steps, and more after an exclusion. */
const MAX_STEPS: i32 = IN_RECEIVER ? 16 : 10;
/** A step this long leaves a linearisation error of 0.6 m. */
const CONVERGED_M: f64 = 5000;
/** Lines of sight from this far away misstate the velocity by 0.2 m/s. */
const SAME_SIGHT_M: f64 = 200;
/** For each row, of a step or an exclusion. */
const ROUND_COST: i32 = 90;
const MAX_EXCLUSIONS: i32 = IN_RECEIVER ? 4 : 2;
const MAX_DILUTION: f64 = 50;
const SIGHT_COST: i32 = 16;

/** One satellite's measurements, with its own clock taken out. A weight of zero means none. */
@unmanaged
export class Ranging {
  range_m: f64;
  rangeWeight: f64;
  rate_m_s: f64;
  rateWeight: f64;
}

const VECTORS_BYTES: usize = solver.MAX_ROWS * offsetof<Vec3>();
const POSITIONS_AT: usize = solver.ROWS_BYTES;
const VELOCITIES_AT: usize = POSITIONS_AT + VECTORS_BYTES;
const RANGINGS_AT: usize = VELOCITIES_AT + VECTORS_BYTES;
if (RANGINGS_AT + solver.MAX_ROWS * offsetof<Ranging>() > SCRATCH_BYTES)
  ERROR("Too little scratch memory");

export const satellites_I = changetype<Table<Vec3>>(SCRATCH + POSITIONS_AT);
export const satelliteVelocities_I = changetype<Table<Vec3>>(SCRATCH + VELOCITIES_AT);
export const rangings = changetype<Table<Ranging>>(SCRATCH + RANGINGS_AT);

export const position_I = Vec3.reserve();
export const velocity_I = Vec3.reserve();
/** Against each system's time. */
export const clocks_m = changetype<Floats>(memory.data(solver.CLOCKS * F64_BYTES, 8));
export let clockBias_m: f64 = 0;
export let clockDrift_m_s: f64 = 0;
export let pdop: f64 = 0;
/** Satellites in the last solutions. With four there is nothing to check one against. */
export let used: i32 = 0;
export let ratesUsed: i32 = 0;

/** Bit i: satellite i contradicted the rest, and was left out. */
export let excluded: i32 = 0;
/** The satellites of a solution that ran out of time. */
let cutShortWith = -1;

/**
 * Leaves out a few satellites that contradict the rest, as long as those can still be checked. From a guess
 * that is `near`, a wild range shows at once; from afar, only once the iteration has settled.
 */
export function solvePosition(count: i32, guess_I: Vec3, near: bool): bool {
  if (near || count != cutShortWith) {
    position_I.copy(guess_I);
    excluded = 0;
  }
  cutShortWith = -1;
  solver.shareClock(false);
  const steps = near ? 1 : MAX_STEPS;
  for (let step = 0; step < steps; step++) {
    if (isOutOfTime(count)) return false;
    linearise(count);
    if (!solver.solve(count)) return false;
    const settled = near || solver.correction.norm() < CONVERGED_M;
    if (settled && !excludeContradictions(count, !near)) return false;
    position_I.setSum(position_I, solver.correction);
    if (solver.correction.norm() < CONVERGED_M) {
      for (let i = 0; i < solver.CLOCKS; i++) clocks_m[i] = solver.clock(i);
      clockBias_m = clocks_m[0];
      pdop = solver.dilution();
      used = solver.used;
      return pdop <= MAX_DILUTION;
    }
  }
  return false;
}

/** Follows `solvePosition`, and reuses its lines of sight. */
export function solveVelocity(count: i32): bool {
  if (solver.correction.norm() > SAME_SIGHT_M) linearise(count);
  for (let i = 0; i < count; i++) {
    const row = solver.rows.at(i);
    row.residual = rangings.at(i).rate_m_s - row.dot(satelliteVelocities_I.at(i));
    row.weight = hasBit(excluded, i) ? 0 : rangings.at(i).rateWeight;
  }
  const byRange = excluded;
  solver.shareClock(true);
  if (!solver.solve(count) || !excludeContradictions(count, false)) {
    excluded = byRange;
    return false;
  }
  velocity_I.copy(solver.correction);
  clockDrift_m_s = solver.clock();
  ratesUsed = solver.used;
  return solver.dilution() <= MAX_DILUTION;
}

/** With twelve rows the loops' own caps are enough. With more, the next epoch goes on from here. */
function isOutOfTime(count: i32): bool {
  if (!IN_RECEIVER || work.covers(ROUND_COST * count)) return false;
  cutShortWith = count;
  return true;
}

function linearise(count: i32): void {
  work.spend(SIGHT_COST * count);
  for (let i = 0; i < count; i++) {
    const row = solver.rows.at(i);
    row.setDifference(satellites_I.at(i), position_I);
    row.residual = rangings.at(i).range_m - row.setUnit(row);
    row.weight = hasBit(excluded, i) ? 0 : rangings.at(i).rangeWeight;
  }
}

/** With `mayMove`, it stops at an exclusion that moves the answer too far for the linearisation. */
function excludeContradictions(count: i32, mayMove: bool): bool {
  for (let removed = popcnt(excluded); removed <= MAX_EXCLUSIONS; removed++) {
    if (solver.freedom == 0 || solver.misfit <= chiSquareGate(solver.freedom)) return true;
    if (removed == MAX_EXCLUSIONS || solver.freedom == 1 || isOutOfTime(count)) break;
    const worst = solver.worstRow(count);
    excluded |= 1 << worst;
    solver.rows.at(worst).weight = 0;
    if (!solver.solve(count)) break;
    if (mayMove && solver.correction.norm() >= CONVERGED_M) return true;
  }
  return false;
}
