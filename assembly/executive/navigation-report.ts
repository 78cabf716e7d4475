import { onRoof } from "../config/parameters";
import { Apid, MAX_CHANNELS, MAX_SATELLITES, OrbitStatus } from "../generated/constants";
import { NavigationPacket } from "../generated/packets";
import * as outbox from "../link/outbox";
import { clearRecord } from "../math/arrays";
import { scratchRecord } from "../math/scratch";
import * as channels from "../navigation/channels";
import { EARTH_RATE_RAD_S, toEarthFixed } from "../navigation/earth";
import * as navigator from "../navigation/navigator";
import { sky } from "../navigation/navigator";
import * as orbit from "../navigation/orbit";
import * as fix from "../navigation/position-fix";

const report = scratchRecord<NavigationPacket>();

/** The orbit must still be at the epoch's time. */
export function publish(): void {
  clearRecord(report);
  report.time_us = sky.time_us;
  report.status = navigator.status;
  if (orbit.known) {
    describeOrbit();
    describeSky();
  }
  outbox.begin(Apid.NAVIGATION);
  report.write();
  outbox.end();
}

function describeOrbit(): void {
  const position = report.position_E_m;
  const velocity = report.velocity_E_m_s;
  if (onRoof) {
    position.copy(orbit.position_I);
  } else {
    toEarthFixed(position, orbit.position_I, sky.time_us);
    toEarthFixed(velocity, orbit.velocity_I, sky.time_us);
    velocity.x += EARTH_RATE_RAD_S * position.y;
    velocity.y -= EARTH_RATE_RAD_S * position.x;
  }
  report.ranges_used = navigator.status == OrbitStatus.FIXED ? fix.used : 0;
  report.clock_bias_m = navigator.clockBias_m;
  report.clock_drift_m_s = navigator.clockDrift_m_s;
  report.pdop = navigator.pdop;
}

function describeSky(): void {
  for (let i = 0; i < min(sky.count, MAX_SATELLITES); i++) {
    const record = report.sky.at(i);
    record.prn = sky.at(i).prn;
    navigator.dcm_NI.apply(record.los_N, sky.at(i).los_I);
    for (let channel = 0; channel < MAX_CHANNELS; channel++) {
      if (channels.prns[channel] == record.prn) record.channel = channel + 1;
    }
  }
}
