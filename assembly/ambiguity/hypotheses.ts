// Weighs the candidates of successive epochs against each other.
//
// A hypothesis is the rotation, in inertial axes, from the filter's attitude to a candidate. The
// filter follows the gyros even before it knows the attitude, so the true hypothesis stays put from
// epoch to epoch while the false ones wander or stop fitting. Merit is χ² saved against a ceiling;
// whatever the search did not find has, in that epoch, a merit of zero.
import * as archive from "../link/archive";
import { copyRecord, Table } from "../math/arrays";
import { Quaternion } from "../math/quaternion";
import { seconds } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";

const CAPACITY: i32 = 8;
/** Older epochs fade, so that evidence from a new geometry can outweigh them. */
const MEMORY_EPOCHS: i32 = 8;
const MATCH_COST: i32 = 18;
const DRIFT_COST: i32 = 90;

/** The quaternion is the offset: candidate q_BI = filter's q_BI ⊗ offset. */
@unmanaged
export class Hypothesis extends Quaternion {
  merit: f64;
  /** The part of that from the latest epoch. */
  freshMerit: f64;
  /** 1σ of the latest point solution, over all three axes. */
  sigma_rad: f64;
  seen_us: i64;
  /** Epochs in which it fitted well. */
  sightings: i32;
  /** It fitted well in the latest epoch. */
  fits: bool;

  transfer(): void {
    archive.quaternion(this);
    this.merit = archive.real(this.merit);
    this.freshMerit = archive.real(this.freshMerit);
    this.sigma_rad = archive.real(this.sigma_rad);
    this.seen_us = archive.time(this.seen_us);
    this.sightings = archive.small(this.sightings);
    this.fits = archive.flag(this.fits);
  }
}

const BANK_BYTES: i32 = CAPACITY * (offsetof<Hypothesis>() + 7);
const earlier = changetype<Table<Hypothesis>>(memory.data(BANK_BYTES));
const current = changetype<Table<Hypothesis>>(memory.data(BANK_BYTES));
let earlierCount = 0;
let currentCount = 0;
/** The most merit that a hypothesis outside the bank can have, and the same in this epoch alone. */
let earlierFloor: f64 = 0;
let floor: f64 = 0;
let freshFloor: f64 = 0;
/** Bit i: earlier hypothesis i was found again. */
let continued = 0;
let fading: f64 = 1;

let time_us: i64 = 0;
let tolerance_rad: f64 = 0;
let wander_rad_s: f64 = 0;

/** Epochs that the merits sum, up to MEMORY_EPOCHS. */
export let epochs: i32 = 0;

export function forget(): void {
  currentCount = epochs = 0;
  floor = 0;
}

/** Candidates within `tolerance_rad` are the same; the filter's attitude wanders at the given rate. */
export function openEpoch(epoch_us: i64, tolerance: f64, wander: f64): void {
  time_us = epoch_us;
  tolerance_rad = tolerance;
  wander_rad_s = wander;
  fading = epochs < MEMORY_EPOCHS ? 1 : 1 - 1 / <f64>MEMORY_EPOCHS;
  epochs = min(epochs + 1, MEMORY_EPOCHS);
  for (let i = 0; i < currentCount; i++) {
    copyRecord(earlier.at(i), current.at(i));
    earlier.at(i).merit *= fading;
  }
  earlierCount = currentCount;
  floor = earlierFloor = floor * fading;
  freshFloor = 0;
  currentCount = continued = 0;
}

/** Takes a candidate whose fresh merit, sigma and fit are filled in. */
export function offer(candidate: Hypothesis): void {
  work.spend(MATCH_COST * (earlierCount + currentCount));
  candidate.merit = earlierFloor;
  candidate.sightings = 0;
  candidate.seen_us = time_us;
  // Where the tolerance is wide, every candidate inherits the best past: that favours none.
  for (let i = 0; i < earlierCount; i++) {
    const past = earlier.at(i);
    const reach_rad = tolerance_rad + wander_rad_s * seconds(time_us - past.seen_us);
    if (!isWithin(candidate, past, reach_rad)) continue;
    continued |= 1 << i;
    candidate.merit = max(candidate.merit, past.merit);
    candidate.sightings = max(candidate.sightings, past.sightings);
  }
  candidate.merit += candidate.freshMerit;
  if (candidate.fits) candidate.sightings = min(candidate.sightings + 1, MEMORY_EPOCHS);

  for (let i = 0; i < currentCount; i++) {
    if (!isWithin(candidate, current.at(i), tolerance_rad)) continue;
    if (candidate.merit > current.at(i).merit) copyRecord(current.at(i), candidate);
    return;
  }
  keep(candidate);
}

/** Carries over the hypotheses that this epoch did not find. */
export function closeEpoch(): void {
  for (let i = 0; i < earlierCount; i++) {
    if (continued & (1 << i)) continue;
    earlier.at(i).freshMerit = 0;
    earlier.at(i).fits = false;
    keep(earlier.at(i));
  }
}

export function isEmpty(): bool {
  return currentCount == 0;
}

export function leader(): Hypothesis {
  let best = current.at(0);
  for (let i = 1; i < currentCount; i++) if (current.at(i).merit > best.merit) best = current.at(i);
  return best;
}

/** How much more merit it has than any rival, known or not: over all epochs, or in the latest. */
export function lead(hypothesis: Hypothesis, freshOnly: bool): f64 {
  let rival = freshOnly ? freshFloor : floor;
  for (let i = 0; i < currentCount; i++) {
    const other = current.at(i);
    if (other != hypothesis) rival = max(rival, freshOnly ? other.freshMerit : other.merit);
  }
  return (freshOnly ? hypothesis.freshMerit : hypothesis.merit) - rival;
}

/** The rotation vector, in inertial axes, from one offset to a later one. */
export function driftBetween(drift_I: Vec3, before: Quaternion, after: Quaternion): void {
  const change = Quaternion.reserve();
  work.spend(DRIFT_COST);
  change.setInverse(before);
  change.setProduct(change, after);
  change.toRotation(drift_I);
}

/** 1 − x²/8 stands for cos(x/2). */
function isWithin(a: Quaternion, b: Quaternion, angle_rad: f64): bool {
  return abs(a.dot(b)) >= 1 - 0.125 * angle_rad * angle_rad;
}

function keep(hypothesis: Hypothesis): void {
  if (currentCount < CAPACITY) {
    copyRecord(current.at(currentCount++), hypothesis);
    return;
  }
  let weakest = hypothesis;
  for (let i = 0; i < CAPACITY; i++) {
    if (current.at(i).merit < weakest.merit) weakest = current.at(i);
  }
  floor = max(floor, weakest.merit);
  freshFloor = max(freshFloor, weakest.freshMerit);
  copyRecord(weakest, hypothesis);
}

export function transfer(): void {
  for (let i = 0; i < CAPACITY; i++) current.at(i).transfer();
  currentCount = archive.small(currentCount, CAPACITY);
  floor = archive.real(floor);
  epochs = archive.small(epochs, MEMORY_EPOCHS);
}
