// The operating mode, and the request to the receiver that follows from it.
import { parameters } from "../config/parameters";
import { Apid, EventId, Mode, TICK_US } from "../generated/constants";
import { FixRequestPacket } from "../generated/packets";
import * as manoeuvre from "../health/manoeuvre";
import * as urgency from "../health/urgency";
import * as archive from "../link/archive";
import * as events from "../link/events";
import * as outbox from "../link/outbox";
import { microseconds, SECOND_US } from "../math/scalar";
import * as clock from "../sensors/clock";
import * as lock from "./lock";
import * as phaseTask from "./phase-task";

/** Coasting begins when two fixes in a row have brought no phase. */
const COAST_MARGIN_US: i64 = 3 * SECOND_US;

export let mode: Mode = Mode.ACQUIRE;

const request = FixRequestPacket.reserve();
/** The last epoch, or the last request that went unanswered. The next is counted from it. */
let anchor_us: i64 = 0;

export function forgetTime(): void {
  anchor_us = clock.now_us - (clock.now_us % SECOND_US);
  request.time_us = 0;
}

/** How long phase has been overdue; not above zero while it comes. */
export function coasted_us(): i64 {
  const silence_us = clock.now_us - phaseTask.lastFused_us;
  return silence_us - 2 * microseconds(parameters.gps_interval_s) - COAST_MARGIN_US;
}

export function update(): void {
  const coasting = coasted_us() > 0;
  const next = lock.isAcquiring() ? Mode.ACQUIRE : coasting ? Mode.COAST : Mode.TRACK;
  if (next != mode) events.raise(EventId.MODE_CHANGED, next);
  mode = next;
}

/** `epoch_us` is the time of the epoch that came in this tick, or 0. */
export function requestFix(epoch_us: i64): void {
  const urgent = mode == Mode.ACQUIRE || manoeuvre.active || urgency.wantsFixes(clock.now_us);
  const interval_us = urgent ? SECOND_US : microseconds(parameters.gps_interval_s);
  const overdue = request.time_us != 0 && clock.now_us >= request.time_us + SECOND_US;
  // An epoch that had to wait may come after the next one has been measured.
  const overtaken = request.time_us <= clock.now_us && request.time_us > epoch_us + TICK_US;
  if (epoch_us != 0 ? overtaken : overdue) anchor_us = request.time_us;
  else if (epoch_us != 0) anchor_us = epoch_us;

  const periods = max<i64>(clock.now_us - anchor_us, 0) / interval_us + 1;
  const next_us = anchor_us + periods * interval_us;
  // At one a second the next request cannot wait to see whether the last was answered.
  const lapsed = overdue || (interval_us == SECOND_US && clock.now_us >= request.time_us);
  const changed = next_us != request.time_us && (lapsed || clock.now_us < request.time_us);
  if (epoch_us == 0 && !changed && request.time_us != 0) return;
  request.time_us = next_us;
  outbox.begin(Apid.FIX_REQUEST);
  request.write();
  outbox.end();
}

export function transfer(): void {
  mode = archive.small(mode, Mode.COAST);
  request.time_us = archive.time(request.time_us);
  anchor_us = archive.time(anchor_us);
}
