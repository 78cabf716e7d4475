// The module's time. It comes from Clock packets, and one wild packet must not move it.
import { TICK_US } from "../generated/constants";
import { ClockPacket } from "../generated/packets";
import * as archive from "../link/archive";
import { SECOND_US } from "../math/scalar";

/** Longest run of missed ticks that the filter steps across. */
export const MAX_STEP_US: i64 = 4 * SECOND_US;
const AGREEMENT_US: i64 = 50_000;

export const enum Step {
  /** No time has been given yet. */
  NONE,
  FIRST,
  STEADY,
  /** No Clock packet came, so the usual period was assumed. */
  MISSING,
  /** The same, but a packet gave a time that cannot be believed unless the next tick repeats it. */
  DISPUTED,
  JUMP,
}

export let started: bool = false;
export let now_us: i64 = 0;
/** From the previous tick to this one. */
export let step_us: i64 = 0;
let gyroLatch_us: u32 = 0;
/** How far the previous tick's disputed time was from ours; 0 if there was none. */
let disputed_us: i64 = 0;

/** Missed ticks show on both clocks; a step of GPS time alone does not. */
export function isBelievable(clock: ClockPacket): bool {
  if (!started) return true;
  const step = clock.time_us - now_us;
  const gyroStep = <i64>(clock.gyro_clock_us - gyroLatch_us);
  if (abs(step - TICK_US) <= AGREEMENT_US) return true;
  return step > AGREEMENT_US && step <= MAX_STEP_US && abs(step - gyroStep) <= AGREEMENT_US;
}

export function advance(clock: ClockPacket): Step {
  if (isBelievable(clock)) return adopt(clock, started ? Step.STEADY : Step.FIRST);
  const offset_us = clock.time_us - (now_us + TICK_US);
  if (disputed_us != 0 && abs(offset_us - disputed_us) <= AGREEMENT_US) {
    return adopt(clock, Step.JUMP);
  }
  flywheel();
  disputed_us = offset_us;
  return Step.DISPUTED;
}

export function flywheel(): Step {
  if (!started) return Step.NONE;
  step_us = TICK_US;
  now_us += TICK_US;
  gyroLatch_us += TICK_US;
  disputed_us = 0;
  return Step.MISSING;
}

function adopt(clock: ClockPacket, step: Step): Step {
  step_us = started ? clock.time_us - now_us : TICK_US;
  now_us = clock.time_us;
  gyroLatch_us = clock.gyro_clock_us;
  disputed_us = 0;
  started = true;
  return step;
}

/** A reading of the gyros' counter, relative to now. The signed difference survives the wrap. */
export function gyroOffset_us(clock_us: u32): i32 {
  return <i32>(clock_us - gyroLatch_us);
}

export function transfer(): void {
  started = archive.flag(started);
  now_us = archive.time(now_us);
  gyroLatch_us = archive.word(gyroLatch_us);
  disputed_us = archive.time(disputed_us);
}
