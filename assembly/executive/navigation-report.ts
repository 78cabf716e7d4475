// The orbit and the sky of an epoch, and what became of each satellite.
import { isFolding } from "../config/parameters";
import { testimonies } from "../filter/hearing";
import { Apid, MAX_BASELINES, MAX_SATELLITES } from "../generated/constants";
import { NavigationPacket, SkyReportPacket } from "../generated/packets";
import * as outbox from "../link/outbox";
import { clearRecord } from "../math/arrays";
import { hasBit } from "../math/scalar";
import { scratchRecord } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import * as channels from "../navigation/channels";
import * as locator from "../navigation/locator";
import * as navigator from "../navigation/navigator";
import { sky } from "../navigation/navigator";
import * as orbit from "../navigation/orbit";
import * as receiver from "../sensors/receiver";

const STEPS_PER_UNIT: f64 = 32767;
const STEPS_PER_M: f64 = 10_000;

/** The orbit must still be at the epoch's time. */
export function publish(): void {
  publishNavigation();
  if (receiver.hasSightlines || isFolding()) publishSky();
}

function publishNavigation(): void {
  const report = scratchRecord<NavigationPacket>();
  clearRecord(report);
  report.time_us = sky.time_us;
  report.status = navigator.status;
  if (orbit.known) {
    orbit.earthFixed(report.position_E_m, report.velocity_E_m_s, navigator.turn);
    report.ranges_used = navigator.rangesUsed;
    report.clock_bias_m = locator.clockBias_m;
    report.clock_drift_m_s = locator.clockDrift_m_s;
    report.pdop = locator.pdop;
  }
  for (let i = 0; i < min(sky.count, MAX_SATELLITES) && !sky.at(i).isSecond; i++) {
    const record = report.sky.at(i);
    record.prn = sky.at(i).prn;
    record.channel = channels.prnChannel(record.prn) + 1;
    findDirection(record.los_N, i);
  }
  outbox.begin(Apid.NAVIGATION);
  report.write();
  outbox.end();
}

function publishSky(): void {
  const report = scratchRecord<SkyReportPacket>();
  const los_N = Vec3.reserve();
  clearRecord(report);
  report.time_us = sky.time_us;
  // The second carriers come last, and are left out of both reports.
  for (let i = 0; i < sky.count && !sky.at(i).isSecond; i++) {
    const record = report.satellites.at(i);
    const sighting = sky.at(i);
    record.prn = sighting.prn;
    record.used = sighting.used;
    record.rejected = sighting.tested & ~sighting.passed;
    findDirection(los_N, i);
    for (let axis = 0; axis < 3; axis++)
      record.los_N.set(axis, steps(los_N[axis] * STEPS_PER_UNIT));
    for (let j = 0; j < MAX_BASELINES && isFolding(); j++)
      if (hasBit(sighting.tested, j))
        record.residual_dmm.set(j, steps(testimonies.at(i)[j] * STEPS_PER_M));
  }
  outbox.begin(Apid.SKY_REPORT);
  report.write();
  outbox.end();
}

function findDirection(los_N: Vec3, index: i32): void {
  navigator.dcm_NI.apply(los_N, sky.at(index).los_I);
  // Only Sightlines have other carriers, whose lines of sight are scaled.
  if (receiver.hasSightlines) los_N.setUnit(los_N);
}

function steps(value: f64): i32 {
  return abs(value) < STEPS_PER_UNIT + 0.5 ? <i32>nearest(value) : 0;
}
