// The receiver module's time, and whether an epoch that arrives fits it.
import { TICK_US } from "../generated/constants";
import * as events from "../link/events";
import { seconds } from "../math/scalar";

const MAX_AGE_US: i64 = 2_500_000;
const MAX_LEAD_US: i64 = TICK_US;

/** 0 until the first ReceiverClock. */
export let now_us: i64 = 0;
/** The call only brings bytes ahead of a tick, so the time is still that of the tick before. */
export let isBetweenTicks: bool = false;

export function set(time_us: i64, betweenTicks: bool): void {
  now_us = time_us;
  isBetweenTicks = betweenTicks;
}

export function isTimely(apid: i32, tag_us: i64): bool {
  const age_us = now_us + (isBetweenTicks ? TICK_US : 0) - tag_us;
  if (now_us != 0 && age_us <= MAX_AGE_US && age_us >= -MAX_LEAD_US) return true;
  events.packetLate(apid, seconds(age_us));
  return false;
}
