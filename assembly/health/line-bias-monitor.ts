// A line bias that moves would pull the attitude with it. When its corrections keep leaning one way
// it is given room to move, and the baseline stays in use for what its satellites say of each other.
import { parameters } from "../config/parameters";
import { P } from "../filter/covariance";
import { slowValue_m } from "../filter/estimate";
import { LINE_BIAS } from "../filter/states";
import { EventId, MAX_BASELINES } from "../generated/constants";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { clearRecord, Table } from "../math/arrays";
import { SECOND_US, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import { Cusum } from "./cusum";

const CUSUM_LIMIT: f64 = 8;
const SHIFT_M: f64 = 0.015;
const WANDER_M2_S: f64 = 1e-7;
const LOOSE_US: i64 = 300 * SECOND_US;
const NAMING_GATE: f64 = 25;
const CLEARING_GATE: f64 = 9;

@unmanaged
class Watch {
  looseUntil_us: i64;
  named: bool;
}

const watches = changetype<Table<Watch>>(memory.data(MAX_BASELINES * (offsetof<Watch>() + 7)));
const sums = changetype<Table<Cusum>>(memory.data(MAX_BASELINES * offsetof<Cusum>()));
const before_m = Vec3.reserve();
const varianceBefore_m2 = Vec3.reserve();

export function reset(): void {
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    clearRecord(watches.at(baseline));
    sums.at(baseline).clear();
  }
}

export function isSuspect(baseline: i32): bool {
  return watches.at(baseline).named;
}

/** The slow states must be current. `span_s` is the time since phase was last fused. */
export function beforeUpdate(span_s: f64, now_us: i64): void {
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    const state = LINE_BIAS + baseline;
    if (now_us < watches.at(baseline).looseUntil_us) {
      P.add(state, state, min(WANDER_M2_S * span_s, square(SHIFT_M)));
    }
    before_m[baseline] = slowValue_m(state);
    varianceBefore_m2[baseline] = P.at(state, state);
  }
}

export function afterUpdate(now_us: i64): void {
  let worst = 0;
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    const state = LINE_BIAS + baseline;
    const removed_m2 = varianceBefore_m2[baseline] - P.at(state, state);
    sums.at(baseline).add(slowValue_m(state) - before_m[baseline], removed_m2, now_us);
    if (sums.at(baseline).lean > sums.at(worst).lean) worst = baseline;
    judge(baseline, now_us);
  }
  if (sums.at(worst).lean < CUSUM_LIMIT) return;
  // One baseline's shift leans on all three, so all get room and the phases sort out whose it is.
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    P.add(LINE_BIAS + baseline, LINE_BIAS + baseline, square(SHIFT_M));
    watches.at(baseline).looseUntil_us = now_us + LOOSE_US;
    sums.at(baseline).clear();
  }
}

function judge(baseline: i32, now_us: i64): void {
  const watch = watches.at(baseline);
  const state = LINE_BIAS + baseline;
  const modelled_m2 = square(parameters.line_bias_sigma_m);
  const shift_m2 = square(slowValue_m(state));
  if (!watch.named && shift_m2 > NAMING_GATE * (P.at(state, state) + modelled_m2)) {
    watch.named = true;
    events.raise(EventId.BASELINE_BIAS_SHIFT, baseline + 1, slowValue_m(state));
  }
  if (!watch.named) return;
  if (shift_m2 > CLEARING_GATE * modelled_m2) watch.looseUntil_us = now_us + LOOSE_US;
  if (now_us < watch.looseUntil_us) return;
  watch.named = false;
  events.raise(EventId.BASELINE_READMITTED, baseline + 1);
}

export function transfer(): void {
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    const watch = watches.at(baseline);
    watch.looseUntil_us = archive.time(watch.looseUntil_us);
    watch.named = archive.flag(watch.named);
    sums.at(baseline).transfer();
  }
}
