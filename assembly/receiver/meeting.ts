// Which of the master's epochs to work on, and when. It goes by the time tags alone.
//
// An epoch is taken once it is asked for and the slaves have measured around it. A slave that is
// slower than the master is waited for, and one that has fallen silent is not.
import { MAX_ANTENNAS } from "../generated/constants";
import { hasBit, SECOND_US } from "../math/scalar";
import { Antenna, Epoch, MASTER } from "./antennas";
import { setup } from "./setup";

/** A receiver keeps its own time, so an epoch this early still answers a request. */
const EARLY_US: i64 = 250_000;
/** Over this, an antenna on a turntable moves by millimetres, and the orbits alone will do. */
export const SIMULTANEOUS_US: i64 = 25_000;
/** Over longer spans the satellites' clocks and the air wander by more than the phase noise. */
const MAX_REACH_US: i64 = 1_050_000;
/** An epoch arrives within the first. The filter still takes one that has waited for the second. */
const LATENCY_US: i64 = 750_000;
const MAX_WAIT_US: i64 = 1_600_000;
const MAX_AGE_US: i64 = 2_500_000;
/** A slave that is silent for this, and for more than two of its own intervals, has an outage. */
const OUTAGE_US: i64 = 10 * SECOND_US;
/** An epoch is timed this often even if none is asked for, so that no clock jump goes unseen. */
const TIMING_US: i64 = 20 * SECOND_US;
const NEVER_US: i64 = i64.MAX_VALUE;

const enum Readiness {
  READY,
  /** A slave's epoch may still come. */
  PENDING,
  /** A later epoch will have more slaves. */
  POOR,
}

/** Of the epoch that `choose` found: its age in the master's ring, and whether it answers a request. */
export let age: i32 = 0;
export let isWanted: bool = false;

/** The earliest request that is unanswered. The first epoch is wanted before any has been made. */
let requested_us: i64 = 0;
let decided_us: i64 = 0;
let taken_us: i64 = 0;
/** The first epoch that was passed over since one had all that was expected. */
let poorSince_us: i64 = NEVER_US;

export function forget(): void {
  requested_us = decided_us = taken_us = 0;
  poorSince_us = NEVER_US;
}

export function request(time_us: i64): void {
  requested_us = min(requested_us, time_us);
}

/** True if there is an epoch to work on. */
export function choose(now_us: i64): bool {
  const master = Antenna.numbered(MASTER);
  for (age = master.count - 1; age >= 0; age--) {
    const tag_us = master.back(age).tag_us;
    isWanted = tag_us >= requested_us - EARLY_US;
    const isDue = setup.baselines != 0 && tag_us - taken_us >= TIMING_US;
    if (tag_us <= decided_us || now_us - tag_us > MAX_AGE_US || !(isWanted || isDue)) continue;
    const readiness = readinessOf(master.back(age), now_us);
    if (readiness == Readiness.PENDING) return false;
    decided_us = tag_us;
    if (readiness == Readiness.POOR) continue;
    taken_us = tag_us;
    if (isWanted) requested_us = NEVER_US;
    return true;
  }
  return false;
}

/** Whether a slave has an epoch that belongs to this one of the master's, and not to a nearer one. */
export function meets(index: i32, epoch: Epoch): bool {
  const slave = Antenna.numbered(index);
  if (!hasBit(setup.baselines, index - 1) || slave.count == 0) return false;
  const interval_us = Antenna.numbered(MASTER).interval_us;
  // A slave's epoch midway between two of the master's belongs to both, not to neither.
  const overHalf_us = interval_us == 0 ? MAX_REACH_US : (51 * interval_us) / 100;
  return apart_us(slave, epoch) <= min(overHalf_us, MAX_REACH_US);
}

function apart_us(slave: Antenna, epoch: Epoch): i64 {
  return abs(slave.back(slave.nearest(epoch.tag_us)).tag_us - epoch.tag_us);
}

function readinessOf(epoch: Epoch, now_us: i64): Readiness {
  const masterInterval_us = Antenna.numbered(MASTER).interval_us;
  let met = setup.baselines == 0;
  let awaited = false;
  let patience_us = OUTAGE_US;
  for (let index = 1; index < MAX_ANTENNAS; index++) {
    const slave = Antenna.numbered(index);
    if (!hasBit(setup.baselines, index - 1) || slave.count == 0) continue;
    const silence_us = max(OUTAGE_US, (5 * slave.interval_us) / 2);
    if (epoch.tag_us - slave.back(0).tag_us > silence_us) continue;
    if (mayStillCome(slave, epoch, now_us)) return Readiness.PENDING;
    if (meets(index, epoch)) met = true;
    else if (slave.isSlowerThan((3 * masterInterval_us) / 2)) awaited = true;
    patience_us = max(patience_us, silence_us);
  }
  const isWhole = met && !awaited;
  poorSince_us = isWhole ? NEVER_US : min(poorSince_us, epoch.tag_us);
  const isOverdue = epoch.tag_us - poorSince_us > patience_us;
  return isWhole || isOverdue ? Readiness.READY : Readiness.POOR;
}

/** The slave has not measured at that instant or after it, and its next epoch is not yet overdue. */
function mayStillCome(slave: Antenna, epoch: Epoch, now_us: i64): bool {
  const newest_us = slave.back(0).tag_us;
  if (newest_us >= epoch.tag_us - SIMULTANEOUS_US) return false;
  const interval_us = slave.interval_us;
  const next_us = interval_us == 0 ? epoch.tag_us + MAX_WAIT_US : newest_us + interval_us;
  return now_us < min(max(next_us, epoch.tag_us) + LATENCY_US, epoch.tag_us + MAX_WAIT_US);
}
