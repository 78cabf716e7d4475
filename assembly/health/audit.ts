// A second opinion on a lock that holds. The filter learns line biases, lengths and noise, and with
// them it could come to terms with a wrong attitude. So the resolver searches again, once the sky is
// good, after a fix that was only just proven and for as long as the phases are much noisier than stated.
import { SURE_EVIDENCE } from "../ambiguity/verdict";
import { isLone } from "../config/parameters";
import * as archive from "../link/archive";
import { SECOND_US } from "../math/scalar";
import { correlatedLevel, whiteLevel } from "../sensors/phase-noise";

const SUSPECT_LEVEL: f64 = 5;
const SATELLITES: i32 = 8;
const FIRST_AFTER_US: i64 = 30 * SECOND_US;
const AGAIN_AFTER_US: i64 = 300 * SECOND_US;
/** An audit that has found nothing in so many epochs is given up until the next. */
const MAX_SEARCHES: i32 = 8;

let unconfirmed = false;
let next_us: i64 = 0;
let searches = 0;

export function reset(): void {
  onFix(SURE_EVIDENCE, 0);
}

export function onFix(evidence: f64, now_us: i64): void {
  unconfirmed = evidence < SURE_EVIDENCE;
  next_us = now_us + FIRST_AFTER_US;
  searches = 0;
}

/** A lone baseline has too few phases for a search to tell more than the filter's own test does. */
export function wantsSearch(satellites: i32, now_us: i64): bool {
  if (now_us < next_us || satellites < SATELLITES || isLone) return false;
  return searches > 0 || unconfirmed || max(whiteLevel, correlatedLevel) > SUSPECT_LEVEL;
}

/** Takes whether a search found the filter's own attitude. True if the audit is over. */
export function conclude(confirmed: bool, now_us: i64): bool {
  if (confirmed) unconfirmed = false;
  else if (++searches < MAX_SEARCHES) return false;
  next_us = now_us + AGAIN_AFTER_US;
  searches = 0;
  return true;
}

export function transfer(): void {
  unconfirmed = archive.flag(unconfirmed);
  next_us = archive.time(next_us);
  searches = archive.small(searches, MAX_SEARCHES);
}
