// The epoch in hand: its satellites, the position that they give, and their directions from there.
import { onRoof } from "../config/frame";
import { Carrier, EventId, MAX_SIGHTLINES, OrbitStatus } from "../generated/constants";
import { Sightline } from "../generated/packets";
import * as events from "../link/events";
import { clearRecord, F64_BYTES, Floats, Ints, Table } from "../math/arrays";
import { hasBit, square } from "../math/scalar";
import * as broadcast from "../navigation/broadcast-orbit";
import { EarthTurn } from "../navigation/earth";
import * as work from "../math/work";
import * as locator from "../navigation/locator";
import * as orbit from "../navigation/orbit";
import * as fix from "../navigation/position-fix";
import * as solver from "../navigation/range-solver";
import { System, systemOf } from "../sensors/signals";
import * as orbits from "./orbits";

/** What a tick may spend on the orbits and the fix, and one orbit's share of that. */
const FIX_OPERATIONS: i32 = 34_000;
const ORBIT_COST: i32 = 450;

/** Five sigmas. */
const MISS_GATE: f64 = 25;
/** With fewer satellites, a clock of their own would leave their ranges unchecked. */
const RANGES_FOR_A_CLOCK: i32 = 3;

export const sightlines = changetype<Table<Sightline>>(
  memory.data(MAX_SIGHTLINES * ((offsetof<Sightline>() + 7) & ~7), 8),
);
/** Of each satellite's clock. */
export const clockDrifts = changetype<Floats>(memory.data(MAX_SIGHTLINES * F64_BYTES, 8));
export let count: i32 = 0;
export let status: OrbitStatus = OrbitStatus.UNKNOWN;
/** Bit i: satellite i may not be where its orbit says, so its line of sight cannot be used. */
export let doubted: i32 = 0;
/** From I to E at the epoch. */
export const turn = EarthTurn.reserve();
/** The receiver's clock against each system's time, as of the last fix that had the system. */
export const systemClock_m = changetype<Floats>(memory.data(solver.CLOCKS * F64_BYTES, 8));

/** What each pseudorange would weigh in the fix, were its orbit not rejected. */
const weights = changetype<Floats>(memory.data(MAX_SIGHTLINES * F64_BYTES, 8));
let tag_us: i64 = 0;

export function open(epochTag_us: i64): void {
  tag_us = epochTag_us;
  locator.open(tag_us);
  count = 0;
}

/** False if it is there already, has no orbit or finds no room. Else it is the last of `sightlines`. */
export function add(prn: i32, carrier: Carrier, valid: i32, range_m: f64, rate_m_s: f64): bool {
  const isSecond = carrier == Carrier.B3I;
  for (let i = 0; i < count; i++)
    if (sightlines.at(i).prn == prn && (sightlines.at(i).carrier == Carrier.B3I) == isSecond)
      return false;
  if (count == MAX_SIGHTLINES || !orbits.select(prn, tag_us)) return false;
  const index = count++;
  locator.addSatellite(index, orbits.selected, valid, range_m, rate_m_s);
  clockDrifts[index] = broadcast.clockDrift;
  weights[index] = isSecond ? 0 : fix.rangings.at(index).rangeWeight;
  if (isSecond || orbits.isRejected(prn))
    fix.rangings.at(index).rangeWeight = fix.rangings.at(index).rateWeight = 0;
  const sightline = sightlines.at(index);
  clearRecord(sightline);
  sightline.prn = prn;
  sightline.carrier = carrier;
  return true;
}

/** Fixes the position, or coasts. With neither, the view is left empty. */
export function locate(): void {
  assignClocks();
  work.grant(FIX_OPERATIONS - ORBIT_COST * count);
  const fixed = locator.update(count);
  if (orbit.known && !onRoof && !isPlausible()) orbit.forget();
  status = !orbit.known ? OrbitStatus.UNKNOWN : fixed ? OrbitStatus.FIXED : OrbitStatus.COASTING;
  if (!orbit.known) count = 0;
  turn.set(locator.receptionTime_us(tag_us));
  doubted = 0;
  for (let i = 0; i < count; i++) {
    const los = sightlines.at(i).los_E;
    los.setDifference(fix.satellites_I.at(i), orbit.position_I);
    const distance_m = los.setUnit(los);
    if (!onRoof) turn.toEarthFixed(los, los);
    if (fixed) judge(i, distance_m);
    if (orbits.isDoubted(sightlines.at(i).prn) || (fixed && hasBit(fix.excluded, i)))
      doubted |= 1 << i;
  }
}

/** A velocity that comes from two positions has had no check, and nor has a long coast. */
function isPlausible(): bool {
  const position = orbit.position_I;
  return (
    locator.isPlausiblePosition(position) && locator.isPlausibleOrbit(position, orbit.velocity_I)
  );
}

/** QZSS keeps GPS time. */
function timeScaleOf(index: i32): i32 {
  const system = systemOf(sightlines.at(index).prn);
  return system == System.QZSS ? System.GPS : system;
}

/** A receiver delays each system's signals differently. Systems with few satellites share a clock. */
function assignClocks(): void {
  const ranges = changetype<Ints>(memory.data(solver.CLOCKS * sizeof<i32>(), 4));
  ranges.clear(solver.CLOCKS);
  for (let i = 0; i < count; i++)
    if (fix.rangings.at(i).rangeWeight > 0) ranges[timeScaleOf(i)] += 1;
  let fullest = 0;
  for (let scale = 1; scale < solver.CLOCKS; scale++)
    if (ranges[scale] > ranges[fullest]) fullest = scale;
  for (let i = 0; i < count; i++) {
    const scale = timeScaleOf(i);
    solver.clockOf.set(i, ranges[scale] >= RANGES_FOR_A_CLOCK ? scale : fullest);
  }
}

function judge(index: i32, distance_m: f64): void {
  if (weights[index] == 0) return;
  const prn = sightlines.at(index).prn;
  const clock_m = fix.clocks_m[solver.clockOf[index]];
  const miss_m = fix.rangings.at(index).range_m - distance_m - clock_m;
  systemClock_m[timeScaleOf(index)] = clock_m;
  const contradicted = square(miss_m) * weights[index] > MISS_GATE;
  if (orbits.observe(prn, contradicted, miss_m)) events.raise(EventId.RANGE_EXCLUDED, prn, miss_m);
}
