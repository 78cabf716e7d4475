// When each receiver truly measured, in seconds from the master's instant.
//
// A pseudorange less the master's is the difference of their clocks, once the satellite's motion is
// taken out. That needs no second position fix, and the errors of orbit and air cancel in it.
import { MAX_ANTENNAS, PHASE_BIT, PSEUDORANGE_BIT } from "../generated/constants";
import { AntennaRecord } from "../generated/packets";
import { Table } from "../math/arrays";
import * as robust from "../math/robust";
import { hasBit, SECOND_US, seconds } from "../math/scalar";
import * as locator from "../navigation/locator";
import { frequencyRatio, SPEED_OF_LIGHT_M_S, WAVELENGTH_M } from "../sensors/signals";
import { Epoch, EPOCH_BYTES, MASTER } from "./antennas";
import { change_m } from "./range-model";
import * as view from "./view";

export const UNTIMED: f64 = f64.MAX_VALUE;
/** Well above what two receivers' pseudoranges differ by. */
const MAX_SPREAD_M: f64 = 300;
/** The model of the ranges reaches this far. */
const MAX_SPAN_US: i64 = 70 * SECOND_US;
const JUMP_M: f64 = 0.5e-3 * SPEED_OF_LIGHT_M_S;
/** But for their clocks' jumps, receivers measure at multiples of this. */
const GRID_MS: f64 = 10;
const MIN_PHASES: i32 = 4;
/** How much better the phases must fit without a step in time than with it. */
const DECISIVE_RATIO: f64 = 3;

@unmanaged
class Clock {
  /** The sum of the false steps so far, which is taken out of the tags. */
  falseSteps_us: i64;
}

export const records = changetype<Table<AntennaRecord>>(
  memory.data(MAX_ANTENNAS * ((offsetof<AntennaRecord>() + 7) & ~7), 8),
);
const clocks = changetype<Table<Clock>>(memory.data(MAX_ANTENNAS * offsetof<Clock>(), 8));
const anchors: usize = memory.data(MAX_ANTENNAS * EPOCH_BYTES, 8);
let master = changetype<Epoch>(0);
/** Of the epoch last timed: its clock less the master's. */
let clockDifference_m: f64 = 0;

/** The antenna's epoch that was last timed. */
function anchorOf(antenna: i32): Epoch {
  return changetype<Epoch>(anchors + antenna * EPOCH_BYTES);
}

export function forget(): void {
  for (let antenna = 0; antenna < MAX_ANTENNAS; antenna++) {
    anchorOf(antenna).tag_us = clocks.at(antenna).falseSteps_us = 0;
    anchorOf(antenna).count = 0;
  }
}

export function tagOf_us(antenna: i32, epoch: Epoch): i64 {
  return epoch.tag_us - clocks.at(antenna).falseSteps_us;
}

/** Starts an epoch, after `rangeModel.prepare`. It may correct the master's tag. */
export function open(epoch: Epoch): void {
  master = epoch;
  follow(MASTER, epoch);
}

/** The instant of an antenna's epoch, or UNTIMED. Any jump of its clock since the last is judged. */
export function follow(antenna: i32, epoch: Epoch): f64 {
  const record = records.at(antenna);
  const anchor = anchorOf(antenna);
  const instant_s = instantOf_s(antenna, epoch);
  const difference_m = clockDifference_m;
  if (instant_s == UNTIMED) {
    record.untimed_epochs++;
    return UNTIMED;
  }
  const isNear = abs(epoch.tag_us - anchor.tag_us) <= MAX_SPAN_US;
  const anchor_s = isNear ? instantOf_s(antenna, anchor) : UNTIMED;
  let false_ms: f64 = 0;
  if (anchor_s != UNTIMED) {
    const hasJumped = abs(difference_m - clockDifference_m) > JUMP_M;
    if (hasJumped || offGrid_ms(instant_s - anchor_s) != 0) record.clock_jumps++;
    false_ms = falseStep_ms(anchor, anchor_s, epoch, instant_s);
  }
  if (false_ms != 0) record.false_clock_jumps++;
  clocks.at(antenna).falseSteps_us += 1000 * <i64>false_ms;
  record.clock_bias_m = locator.clockBias_m + difference_m;
  anchor.copy(epoch);
  return instant_s - 1e-3 * false_ms;
}

/** The same for an epoch next to one that has been followed. Nothing is kept of it. */
export function beside(antenna: i32, epoch: Epoch, followed: Epoch, followed_s: f64): f64 {
  const instant_s = instantOf_s(antenna, epoch);
  if (instant_s == UNTIMED) return UNTIMED;
  return instant_s - 1e-3 * falseStep_ms(followed, followed_s, epoch, instant_s);
}

/** The tags give a first value. Its error is the clocks', and moves the ranges by some metres. */
function instantOf_s(antenna: i32, epoch: Epoch): f64 {
  const tagged_s = seconds(tagOf_us(antenna, epoch) - tagOf_us(MASTER, master));
  clockDifference_m = 0;
  if (epoch == master) return 0;
  for (let pass = 0; pass < 2; pass++) {
    const instant_s = tagged_s - clockDifference_m * (1 / SPEED_OF_LIGHT_M_S);
    robust.clear();
    for (let i = 0; i < view.count; i++) addRangeStep(i, epoch, instant_s);
    clockDifference_m = robust.median();
  }
  if (robust.count == 0 || !(robust.spread() <= MAX_SPREAD_M)) return UNTIMED;
  return tagged_s - clockDifference_m * (1 / SPEED_OF_LIGHT_M_S);
}

function addRangeStep(index: i32, epoch: Epoch, instant_s: f64): void {
  const own = signalIn(master, index, PSEUDORANGE_BIT);
  const other = signalIn(epoch, index, PSEUDORANGE_BIT);
  if (own < 0 || other < 0) return;
  const step_m = epoch.at(other).pseudorange_m - master.at(own).pseudorange_m;
  robust.add(step_m - change_m(index, instant_s));
}

/** Where an epoch has that measurement of a satellite in view, or -1. */
export function signalIn(epoch: Epoch, index: i32, bit: i32): i32 {
  const sightline = view.sightlines.at(index);
  const found = hasBit(view.doubted, index) ? -1 : epoch.find(sightline.prn, sightline.carrier);
  return found >= 0 && epoch.at(found).has(bit) ? found : -1;
}

/**
 * How a phase changed between two epochs, beyond the satellite's own motion; UNTIMED if one lacks it.
 * The receiver's clock is in every satellite's alike. The rest is the antenna's motion, air or a slip.
 */
export function phaseStep_m(index: i32, from: Epoch, from_s: f64, to: Epoch, to_s: f64): f64 {
  const before = signalIn(from, index, PHASE_BIT);
  const after = signalIn(to, index, PHASE_BIT);
  if (before < 0 || after < 0) return UNTIMED;
  const wavelength_m = WAVELENGTH_M / frequencyRatio(view.sightlines.at(index).carrier);
  const moved_m = change_m(index, to_s) - change_m(index, from_s);
  return (to.at(after).phase_cyc - from.at(before).phase_cyc) * wavelength_m - moved_m;
}

/** Leaves them in `robust`. */
export function gatherPhaseSteps(from: Epoch, from_s: f64, to: Epoch, to_s: f64): void {
  robust.clear();
  for (let i = 0; i < view.count; i++) {
    const step_m = phaseStep_m(i, from, from_s, to, to_s);
    if (step_m != UNTIMED) robust.add(step_m);
  }
}

function offGrid_ms(step_s: f64): f64 {
  const step_ms = 1000 * step_s;
  return nearest(step_ms - GRID_MS * nearest(step_ms * (1 / GRID_MS)));
}

/**
 * When a clock jumps, the tag and the pseudoranges together say that the receiver measured whole
 * milliseconds off its grid. Some say so although they kept to the grid. A millisecond moves each
 * range by up to 0.8 m, so the phases tell which it was. Returns the milliseconds that are false.
 */
function falseStep_ms(from: Epoch, from_s: f64, to: Epoch, to_s: f64): f64 {
  const off_ms = offGrid_ms(to_s - from_s);
  if (off_ms == 0 || !(abs(off_ms) <= GRID_MS)) return 0;
  gatherPhaseSteps(from, from_s, to, to_s);
  if (robust.count < MIN_PHASES) return 0;
  const asTold_m = robust.scatter();
  gatherPhaseSteps(from, from_s, to, to_s - 1e-3 * off_ms);
  return DECISIVE_RATIO * robust.scatter() < asTold_m ? off_ms : 0;
}
