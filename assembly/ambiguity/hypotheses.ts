// Follows the best candidates from one epoch to the next.
//
// A hypothesis is the rotation, in inertial axes, from the filter's attitude to a candidate. The
// filter follows the gyros even before it knows the attitude, so the true hypothesis stays put from
// epoch to epoch while the false ones wander or stop fitting.
import * as archive from "../link/archive";
import { copyRecord, Table } from "../math/arrays";
import { Quaternion } from "../math/quaternion";
import { hasBit, ln, seconds } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";

const CAPACITY: i32 = 8;
/** Mean evidence is taken over this many epochs, so that a new geometry can outweigh the old. */
const MEMORY_EPOCHS: i32 = 8;
/** An epoch may miss the truth through one bad phase, so a hypothesis outlives a few misses. */
const MAX_MISSES: i32 = 3;
const MISS_PENALTY: f64 = 2;
const MISSED_LEAD: f64 = 4;
/** False candidates come and go in about this time. */
const LIFETIME_S: f64 = 20;
const MATCH_COST: i32 = 18;
/** The most that `closeEpoch` costs. */
export const CLOSE_COST: i32 = 2900;
const DRIFT_COST: i32 = 90;

/** The quaternion is the offset: candidate q_BI = filter's q_BI ⊗ offset. */
@unmanaged
export class Hypothesis extends Quaternion {
  /** Mean over the epochs that found it. */
  evidence: f64;
  /** What ranks it: that evidence, more for its age, and less for its misses. */
  standing: f64;
  since_us: i64;
  seen_us: i64;
  sightings: i32;
  /** Epochs in a row that have not found it. */
  misses: i32;
  /** Of its latest sighting: the 1σ over all axes, the common stretch of its lengths, and the variant. */
  sigma_rad: f64;
  stretch: f64;
  variant: i32;
  /** It was the leader of the last epoch, or continues that one. */
  led: bool;

  @inline static reserve(): Hypothesis {
    return changetype<Hypothesis>(memory.data(offsetof<Hypothesis>() + 7, 8));
  }

  get age_s(): f64 {
    return seconds(this.seen_us - this.since_us);
  }

  transfer(): void {
    archive.quaternion(this);
    this.evidence = archive.real(this.evidence);
    this.standing = archive.real(this.standing);
    this.since_us = archive.time(this.since_us);
    this.seen_us = archive.time(this.seen_us);
    this.sightings = archive.small(this.sightings, MEMORY_EPOCHS);
    this.misses = archive.small(this.misses, MAX_MISSES);
    this.variant = archive.small(this.variant);
    this.led = archive.flag(this.led);
  }
}

const BANK_BYTES: i32 = CAPACITY * ((offsetof<Hypothesis>() + 7) & ~7);
const earlier = changetype<Table<Hypothesis>>(memory.data(BANK_BYTES, 8));
const current = changetype<Table<Hypothesis>>(memory.data(BANK_BYTES, 8));
let earlierCount = 0;
let currentCount = 0;

let time_us: i64 = 0;
export let tolerance_rad: f64 = 0;
let wander_rad_s: f64 = 0;

/** Candidates in this epoch, whether or not the bank holds them. */
export let offered: i32 = 0;

export function forget(): void {
  currentCount = 0;
}

/** Candidates within `tolerance_rad` are the same; the filter's attitude wanders at the given rate. */
export function openEpoch(epoch_us: i64, tolerance: f64, wander: f64): void {
  time_us = epoch_us;
  tolerance_rad = tolerance;
  wander_rad_s = wander;
  for (let i = 0; i < currentCount; i++) copyRecord(earlier.at(i), current.at(i));
  earlierCount = currentCount;
  currentCount = offered = 0;
}

/** How far a hypothesis that was last seen then may have moved by this epoch. */
function reach_rad(seen_us: i64): f64 {
  return tolerance_rad + wander_rad_s * seconds(time_us - seen_us);
}

/** Takes a candidate with this epoch's evidence, sigma, stretch and variant filled in. */
export function offer(candidate: Hypothesis): void {
  work.spend(MATCH_COST * (earlierCount + currentCount + 1));
  offered++;
  candidate.since_us = candidate.seen_us = time_us;
  candidate.sightings = 1;
  candidate.misses = 0;
  candidate.led = false;
  // One that may continue an earlier hypothesis must not lose its place to a crowd of newcomers.
  let seniority: f64 = 0;
  for (let i = 0; i < earlierCount; i++) {
    const past = earlier.at(i);
    if (continues(candidate, past)) seniority = max(seniority, past.standing - past.evidence);
  }
  candidate.standing = candidate.evidence + seniority;

  for (let i = 0; i < currentCount; i++) {
    if (!isWithin(candidate, current.at(i), tolerance_rad)) continue;
    if (candidate.evidence > current.at(i).evidence) copyRecord(current.at(i), candidate);
    return;
  }
  keep(candidate);
}

/** Each earlier hypothesis, the best first, goes on in the best candidate within its reach, or is missed. */
export function closeEpoch(): void {
  const found = currentCount;
  work.spend((CLOSE_COST * (earlierCount + 1) * (found + 1)) / (CAPACITY + 1) ** 2);
  for (let i = 0; i < found; i++) current.at(i).standing = current.at(i).evidence;
  let waiting = (1 << earlierCount) - 1;
  let unclaimed = (1 << found) - 1;
  let missed = 0;
  for (let turn = 0; turn < earlierCount; turn++) {
    const index = bestOf(earlier, waiting);
    waiting &= ~(1 << index);
    let heirs = 0;
    for (let i = 0; i < found; i++)
      if (continues(current.at(i), earlier.at(index))) heirs |= unclaimed & (1 << i);
    if (heirs == 0) {
      missed |= 1 << index;
      continue;
    }
    const heir = bestOf(current, heirs);
    unclaimed &= ~(1 << heir);
    inherit(current.at(heir), earlier.at(index));
  }
  for (let i = 0; i < earlierCount; i++) {
    const past = earlier.at(i);
    past.standing -= MISS_PENALTY;
    if (hasBit(missed, i) && ++past.misses <= MAX_MISSES) keep(past);
  }
}

function inherit(heir: Hypothesis, past: Hypothesis): void {
  heir.sightings = min(past.sightings + 1, MEMORY_EPOCHS);
  heir.evidence = past.evidence + (heir.evidence - past.evidence) / heir.sightings;
  heir.since_us = past.since_us;
  heir.led = past.led;
  heir.standing = heir.evidence + ln(<f64>heir.sightings + max(heir.age_s, 0) / LIFETIME_S);
}

export function isEmpty(): bool {
  return currentCount == 0;
}

/** One that this epoch missed leads only while it stands far above all that the epoch found. */
export function leader(): Hypothesis {
  let fresh = 0;
  for (let i = 0; i < currentCount; i++) fresh |= (<i32>(current.at(i).misses == 0)) << i;
  const best = current.at(bestOf(current, (1 << currentCount) - 1));
  if (fresh == 0) return best;
  const bestFresh = current.at(bestOf(current, fresh));
  return best.standing > bestFresh.standing + MISSED_LEAD ? best : bestFresh;
}

export function crown(hypothesis: Hypothesis): void {
  for (let i = 0; i < currentCount; i++) current.at(i).led = current.at(i) == hypothesis;
}

/** Its evidence over the best rival of at least that age that this epoch found. */
export function lead(hypothesis: Hypothesis, age_s: f64): f64 {
  let least = f64.MAX_VALUE;
  for (let i = 0; i < currentCount; i++) {
    const rival = current.at(i);
    if (rival == hypothesis || rival.misses > 0 || rival.age_s < age_s) continue;
    least = min(least, hypothesis.evidence - rival.evidence);
  }
  return least;
}

/** Its evidence over the best rival that was last found by that variant, however long ago. */
export function leadOverVariant(hypothesis: Hypothesis, variant: i32): f64 {
  let least = f64.MAX_VALUE;
  for (let i = 0; i < currentCount; i++) {
    const rival = current.at(i);
    if (rival != hypothesis && rival.variant == variant)
      least = min(least, hypothesis.evidence - rival.evidence);
  }
  return least;
}

/** The rotation vector, in inertial axes, from one attitude or offset to a later one. */
export function driftBetween(drift_I: Vec3, before: Quaternion, after: Quaternion): void {
  const change = Quaternion.reserve();
  work.spend(DRIFT_COST);
  change.setInverse(before);
  change.setProduct(change, after);
  change.toRotation(drift_I);
}

function continues(candidate: Hypothesis, past: Hypothesis): bool {
  return isWithin(candidate, past, reach_rad(past.seen_us));
}

/** 1 − x²/8 stands for cos(x/2). */
function isWithin(a: Quaternion, b: Quaternion, angle_rad: f64): bool {
  return abs(a.dot(b)) >= 1 - 0.125 * angle_rad * angle_rad;
}

/** The index of the highest standing among those whose bits are set. */
function bestOf(bank: Table<Hypothesis>, bits: i32): i32 {
  let best = ctz(bits);
  for (let i = best + 1; i < CAPACITY; i++)
    if (hasBit(bits, i) && bank.at(i).standing > bank.at(best).standing) best = i;
  return best;
}

function keep(hypothesis: Hypothesis): void {
  if (currentCount < CAPACITY) {
    copyRecord(current.at(currentCount++), hypothesis);
    return;
  }
  let weakest = hypothesis;
  for (let i = 0; i < CAPACITY; i++) {
    if (current.at(i).standing < weakest.standing) weakest = current.at(i);
  }
  copyRecord(weakest, hypothesis);
}

export function transfer(): void {
  for (let i = 0; i < CAPACITY; i++) current.at(i).transfer();
  currentCount = archive.small(currentCount, CAPACITY);
}
