// What the module sends: Sightlines for the attitude module, and its own status for the ground.
import { Apid, MAX_ANTENNAS, MAX_SIGHTLINES, OrbitStatus } from "../generated/constants";
import { ReceiverStatusPacket, Sightline, SightlinesHead } from "../generated/packets";
import { counters } from "../link/counters";
import * as outbox from "../link/outbox";
import { clearRecord, copyRecord } from "../math/arrays";
import { hasBit } from "../math/scalar";
import * as locator from "../navigation/locator";
import * as orbit from "../navigation/orbit";
import * as fix from "../navigation/position-fix";
import * as orbits from "./orbits";
import * as timing from "./timing";
import * as view from "./view";

/** The ends of the packet's ranges. */
const MAX_TIME_US: i64 = 4_000_000_000_000_000;
const MAX_DRIFT_M_S: f64 = 1e6;
const MAX_BIAS_M: f64 = 1e9;

let sequence = 0;

/** The orbit must still be at the epoch's time. */
export function publishSightlines(time_us: i64): void {
  const head = SightlinesHead.reserve();
  const empty = Sightline.reserve();
  clearRecord(head);
  head.time_us = max(0, min(time_us, MAX_TIME_US));
  head.status = view.status;
  if (view.status != OrbitStatus.UNKNOWN) {
    orbit.earthFixed(head.position_E_m, head.velocity_E_m_s, view.turn);
    head.ranges_used = view.status == OrbitStatus.FIXED ? fix.used : 0;
    head.clock_bias_m = max(-MAX_BIAS_M, min(locator.clockBias_m, MAX_BIAS_M));
    head.clock_drift_m_s = max(-MAX_DRIFT_M_S, min(locator.clockDrift_m_s, MAX_DRIFT_M_S));
    head.pdop = locator.pdop;
  }
  outbox.beginInput(Apid.SIGHTLINES, sequence++);
  head.write();
  for (let i = 0; i < MAX_SIGHTLINES; i++) {
    const sightline = i < view.count ? view.sightlines.at(i) : empty;
    if (hasBit(view.doubted, i)) sightline.valid = sightline.half_cycle = 0;
    sightline.write();
  }
  outbox.end();
}

export function publishStatus(now_us: i64): void {
  const status = ReceiverStatusPacket.reserve();
  status.time_us = now_us;
  status.orbits = orbits.count(false);
  status.orbits_rejected = orbits.count(true);
  for (let i = 0; i < 3; i++) status.system_clock_m.setComponent(i, view.systemClock_m[i]);
  for (let i = 0; i < MAX_ANTENNAS; i++) copyRecord(status.antennas.at(i), timing.records.at(i));
  status.packets_damaged = counters.packets_damaged;
  status.packets_refused = counters.packets_refused;
  status.packets_late = counters.packets_late;
  status.packets_duplicate = counters.packets_duplicate;
  status.packets_overflow = counters.packets_overflow;
  status.checksum_faults = counters.checksum_faults;
  status.non_finite_outputs = counters.non_finite_outputs;
  outbox.begin(Apid.RECEIVER_STATUS);
  status.write();
  outbox.end();
}
