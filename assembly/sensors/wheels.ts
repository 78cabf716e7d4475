// The reaction wheels' momentum, from samples that may be late, uneven, noisy or missing.
//
// The filter is given a momentum that runs straight from tick to tick, along the line through the
// last two samples. Where that line proves to have been wrong, the next sample makes it up exactly, so
// no error of the samples adds up. `health/wheel-doubt.ts` admits the passing errors to the covariance.
import { inertia, inverseInertia, onRoof } from "../config/parameters";
import { Apid, TICK_US } from "../generated/constants";
import { WheelMomentumPacket } from "../generated/packets";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { SECOND_US, seconds } from "../math/scalar";
import { scratchRecord } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import * as clock from "./clock";

const MAX_AGE_US: i64 = 10 * SECOND_US;
/** Over less than this, the difference of two samples is mostly noise. */
const MIN_SPAN_S: f64 = 0.2;
/** The line is followed this far beyond the time when the next sample is due. Then it is level. */
const REACH_S: f64 = 2;
/** A sample that would change the body's rate by more than this must be borne out by the next. */
const WILD_RAD_S: f64 = 0.1;
/** Faster than this, a half-second step no longer follows a nutation. */
const MAX_NUTATION_RAD_S: f64 = 3;

/** A sample has come. Until then the spacecraft is taken to have no wheels. */
export let known: bool = false;
/** At the end of the last step, and its rate of change over that step. */
export const momentum_B = Vec3.reserve();
export const torque_B = Vec3.reserve();
/** How fast that momentum makes the body nutate. */
export let nutation_rad_s: f64 = 0;
/** By how much the momentum had been too low at the start of that step. */
export const missed_B = Vec3.reserve();
/** This tick's sample less the line that led up to it, if `isFresh`. */
export const surprise_B = Vec3.reserve();
export let isFresh: bool = false;
/** Between the last two samples. */
export let span_s: f64 = 0;

const sample_B = Vec3.reserve();
const slope_B = Vec3.reserve();
let sample_us: i64 = 0;
let wasWild = false;
/** The newest sample of this tick; its time is 0 if there is none. */
const arrived_B = Vec3.reserve();
let arrived_us: i64 = 0;

export function forget(): void {
  known = isFresh = wasWild = false;
  arrived_us = 0;
}

/** Samples may come in any order within a tick. */
export function accept(packet: WheelMomentumPacket): void {
  const time_us = packet.time_us;
  const age_us = clock.now_us - time_us;
  if (!clock.started) {
    events.packetLate(Apid.WHEEL_MOMENTUM, 0);
  } else if (time_us == arrived_us || (known && time_us == sample_us)) {
    events.packetDuplicate(Apid.WHEEL_MOMENTUM);
  } else if (age_us > MAX_AGE_US || age_us < -TICK_US || (known && time_us < sample_us)) {
    events.packetLate(Apid.WHEEL_MOMENTUM, seconds(age_us));
  } else if (time_us > arrived_us) {
    arrived_us = time_us;
    arrived_B.copy(packet.momentum_B_n_m_s);
  }
}

/** Each tick, before its steps: takes up the sample that has arrived. */
export function close(): void {
  isFresh = false;
  if (arrived_us != 0 && !onRoof) {
    if (known) follow();
    else begin();
  }
  arrived_us = 0;
}

/** The momentum was there before it was told of, so it has no reaction. */
function begin(): void {
  known = true;
  momentum_B.copy(arrived_B);
  slope_B.clear();
  span_s = seconds(TICK_US);
  adopt();
}

function follow(): void {
  const change_rad_s = scratchRecord<Vec3>();
  lineAt(surprise_B, arrived_us);
  surprise_B.setDifference(arrived_B, surprise_B);
  inverseInertia.apply(change_rad_s, surprise_B);
  wasWild = !wasWild && change_rad_s.largest() > WILD_RAD_S;
  const since_s = seconds(arrived_us - sample_us);
  if (wasWild || since_s < MIN_SPAN_S) return;
  isFresh = true;
  span_s = since_s;
  slope_B.setDifference(arrived_B, sample_B);
  slope_B.setScaled(slope_B, 1 / span_s);
  adopt();
}

function adopt(): void {
  sample_B.copy(arrived_B);
  sample_us = arrived_us;
}

function lineAt(out_B: Vec3, time_us: i64): void {
  const ahead_s = max(seconds(time_us - sample_us), -span_s - seconds(TICK_US));
  out_B.setScaledSum(sample_B, slope_B, min(ahead_s, min(span_s, REACH_S) + REACH_S));
}

/** Moves the momentum over a step. */
export function advance(interval_s: f64, end_us: i64): void {
  const start_B = torque_B;
  lineAt(start_B, end_us - <i64>nearest(interval_s * 1e6));
  missed_B.setDifference(start_B, momentum_B);
  lineAt(momentum_B, end_us);
  torque_B.setDifference(momentum_B, start_B);
  torque_B.setScaled(torque_B, 1 / interval_s);
  nutation_rad_s = sqrt(inertia.quadratic(momentum_B) / inertia.determinant());
}

export function areTooFast(): bool {
  return known && nutation_rad_s > MAX_NUTATION_RAD_S;
}

/** Since the newest sample was taken. */
export function age_s(): f64 {
  return seconds(clock.now_us - sample_us);
}

export function transfer(): void {
  known = archive.flag(known);
  wasWild = archive.flag(wasWild);
  archive.vector(momentum_B);
  archive.vector(sample_B);
  archive.vector(slope_B);
  sample_us = archive.time(sample_us);
  span_s = archive.within(span_s, 0, f64.MAX_VALUE);
}
