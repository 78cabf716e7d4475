// The week, which RTCM's measurements lack. It comes from the clock, else from an epoch that had
// one, else from an ephemeris whose reference time is near the measurements' time of week.
import { SECOND_US } from "../../math/scalar";

export const WEEK_S: i32 = 604_800;
export const WEEK_US: i64 = 604_800 * SECOND_US;
export const WEEKS_PER_ERA: i32 = 1024;
/** The GPS week in which BeiDou's first began, and how far its time is behind. */
export const BEIDOU_FIRST_WEEK: i32 = 1356;
export const BEIDOU_LAG_US: i64 = 14 * SECOND_US;
/** With no other date, an ephemeris is put between April 2019 and November 2038. */
const ERA_FIRST_WEEK: i32 = 2048;
/** An ephemeris that is being broadcast has its reference time within this. */
const NEAR_US: i64 = 4 * 3600 * SECOND_US;
/** The end of the packets' range. */
const MAX_TIME_US: i64 = 4_000_000_000_000_000;

/** 0 until there is a date. */
let known_us: i64 = 0;
/** Until then: the last ephemeris's reference time, and the last measurements' time of week. */
let reference_us: i64 = 0;
let heard_us: i64 = -1;

export function set(time_us: i64): void {
  known_us = time_us;
}

export function isPossible(time_us: i64): bool {
  return time_us >= WEEK_US && time_us <= MAX_TIME_US;
}

/** The whole time for a time of week; 0 if the week is not known. */
export function date_us(ofWeek_us: i64): i64 {
  heard_us = ofWeek_us;
  settle();
  const time_us = known_us + fromNearest_us(ofWeek_us - known_us);
  return known_us != 0 && isPossible(time_us) ? time_us : 0;
}

/**
 * What to add to the week that an RTCM ephemeris states, given as a GPS week. Around a week's end,
 * some receivers state the week of the broadcast, and others that of the reference time.
 */
export function weekError(week: i32, ofWeek_us: i64): i32 {
  const stated_us = (ERA_FIRST_WEEK + (week % WEEKS_PER_ERA)) * WEEK_US + ofWeek_us;
  reference_us = stated_us;
  settle();
  if (known_us == 0 || (ofWeek_us > NEAR_US && ofWeek_us < WEEK_US - NEAR_US)) return 0;
  const error = ofWeek_us <= NEAR_US ? 1 : -1;
  const era_us = WEEKS_PER_ERA * WEEK_US;
  const miss_us = abs(stated_us + error * WEEK_US - known_us) + NEAR_US;
  return miss_us % era_us <= 2 * NEAR_US ? error : 0;
}

function settle(): void {
  if (known_us != 0 || reference_us == 0 || heard_us < 0) return;
  const since_us = fromNearest_us(heard_us - reference_us);
  if (abs(since_us) > NEAR_US) return;
  // The standard's week is that of the broadcast, which may be the one before the reference time's.
  const isEarly = (reference_us % WEEK_US) + since_us < 0;
  known_us = reference_us + since_us + (isEarly ? WEEK_US : 0);
}

/** What is left of a span after the nearest whole number of weeks. */
function fromNearest_us(span_us: i64): i64 {
  return (((span_us % WEEK_US) + WEEK_US + WEEK_US / 2) % WEEK_US) - WEEK_US / 2;
}
