// Holds the newest receiver epoch until the GPS task takes it.
import { parameters } from "../config/parameters";
import { Apid, MAX_SATELLITES, TICK_US } from "../generated/constants";
import { ReceiverEpochPacket } from "../generated/packets";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { copyRecord } from "../math/arrays";
import { hasBit, seconds } from "../math/scalar";
import * as clock from "./clock";

export const SPEED_OF_LIGHT_M_S: f64 = 299_792_458;
export const WAVELENGTH_M: f64 = SPEED_OF_LIGHT_M_S / 1575.42e6;

/** The filter can refer a measurement this far back, or forward, to its own time. */
const MAX_AGE_US: i64 = 2_500_000;
const MAX_LEAD_US: i64 = TICK_US;

export const epoch = ReceiverEpochPacket.reserve();
export let waiting: bool = false;

export function forgetTime(): void {
  epoch.time_us = 0;
  waiting = false;
}

export function accept(incoming: ReceiverEpochPacket): void {
  const age_us = clock.now_us - incoming.time_us;
  if (!clock.started) {
    events.packetLate(Apid.RECEIVER_EPOCH, 0);
  } else if (incoming.time_us == epoch.time_us) {
    events.packetDuplicate(Apid.RECEIVER_EPOCH);
  } else if (age_us > MAX_AGE_US || age_us < -MAX_LEAD_US || incoming.time_us < epoch.time_us) {
    events.packetLate(Apid.RECEIVER_EPOCH, seconds(age_us));
  } else {
    if (waiting) events.packetOverflow(Apid.RECEIVER_EPOCH);
    copyRecord(epoch, incoming);
    emptyUnusableSlots();
    waiting = true;
  }
}

/** True once for each epoch that is still young enough. */
export function take(): bool {
  if (!waiting) return false;
  waiting = false;
  const age_us = clock.now_us - epoch.time_us;
  if (age_us > MAX_AGE_US) events.packetLate(Apid.RECEIVER_EPOCH, seconds(age_us));
  return age_us <= MAX_AGE_US;
}

function emptyUnusableSlots(): void {
  let seen = 0;
  for (let i = 0; i < MAX_SATELLITES; i++) {
    const observation = epoch.satellites.at(i);
    if (observation.prn == 0) continue;
    const weak = observation.cn0_db_hz != 0 && observation.cn0_db_hz < parameters.min_cn0_db_hz;
    const disabled = hasBit(<i32>(<u32>parameters.satellites_disabled), observation.prn - 1);
    if (weak || disabled || hasBit(seen, observation.prn - 1)) observation.prn = 0;
    else seen |= 1 << (observation.prn - 1);
  }
}

/** What is left of a range after whole wavelengths, between plus and minus half of one. */
export function wrapToWavelength(range_m: f64): f64 {
  return range_m - WAVELENGTH_M * nearest(range_m * (1 / WAVELENGTH_M));
}

export function transfer(): void {
  epoch.time_us = archive.time(epoch.time_us);
  waiting = archive.flag(waiting);
}
