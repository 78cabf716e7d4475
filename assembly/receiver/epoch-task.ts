// Works on at most one epoch a tick: of one receiver with all the antennas, or of one on each.
import { Apid, Carrier, MAX_ANTENNAS, MAX_SIGHTLINES, OrbitStatus } from "../generated/constants";
import { ArrayEpochPacket } from "../generated/packets";
import * as events from "../link/events";
import { copyRecord } from "../math/arrays";
import * as locator from "../navigation/locator";
import { frequencyRatio, WAVELENGTH_M } from "../sensors/signals";
import { Antenna, Epoch, MASTER } from "./antennas";
import * as differences from "./differences";
import * as meeting from "./meeting";
import * as rangeModel from "./range-model";
import * as reports from "./reports";
import { admits } from "./setup";
import * as timing from "./timing";
import * as view from "./view";

const PHASE_BITS: i32 = 7;
/** With fewer, a fix takes long, and their second carriers are passed on too. */
const SPARSE_SATELLITES: i32 = 12;

const arrayEpoch = ArrayEpochPacket.reserve();
let waiting = false;

export function forget(): void {
  arrayEpoch.time_us = 0;
  waiting = false;
}

/** Such a receiver measures when it is asked to, so each of its epochs is wanted. */
export function acceptArrayEpoch(packet: ArrayEpochPacket): void {
  if (packet.time_us == arrayEpoch.time_us) {
    events.packetDuplicate(Apid.ARRAY_EPOCH);
  } else if (packet.time_us < arrayEpoch.time_us) {
    events.packetLate(Apid.ARRAY_EPOCH, 0);
  } else {
    if (waiting) events.packetOverflow(Apid.ARRAY_EPOCH);
    copyRecord(arrayEpoch, packet);
    waiting = true;
  }
}

export function run(now_us: i64): void {
  if (waiting) passOn();
  else if (meeting.choose(now_us)) combine(Antenna.numbered(MASTER).back(meeting.age));
  else return;
  waiting = false;
  reports.publishStatus(now_us);
}

function passOn(): void {
  view.open(arrayEpoch.time_us);
  for (let i = 0; i < MAX_SIGHTLINES; i++) {
    const one = arrayEpoch.satellites.at(i);
    if (one.valid == 0 || !admits(one.prn, one.cn0_db_hz)) continue;
    if (!view.add(one.prn, one.carrier, one.valid, one.pseudorange_m, one.range_rate_m_s)) continue;
    const sightline = view.sightlines.at(view.count - 1);
    sightline.valid = one.valid & PHASE_BITS;
    sightline.half_cycle = one.half_cycle & sightline.valid;
    sightline.phase_cyc.copy(one.phase_cyc);
  }
  view.locate();
  reports.publishSightlines(locator.receptionTime_us(arrayEpoch.time_us));
}

function combine(master: Epoch): void {
  view.open(timing.tagOf_us(MASTER, master));
  addSignals(master, false);
  if (view.count < SPARSE_SATELLITES) addSignals(master, true);
  view.locate();
  if (view.status != OrbitStatus.FIXED) timing.records.at(MASTER).untimed_epochs++;
  if (view.count > 0) align(master);
  if (meeting.isWanted)
    reports.publishSightlines(locator.receptionTime_us(timing.tagOf_us(MASTER, master)));
}

function addSignals(master: Epoch, second: bool): void {
  for (let i = 0; i < master.count; i++) {
    const signal = master.at(i);
    if ((signal.carrier == Carrier.B3I) != second) continue;
    const rate_m_s = (-WAVELENGTH_M * <f64>signal.doppler_hz) / frequencyRatio(signal.carrier);
    view.add(signal.prn, signal.carrier, signal.valid, signal.pseudorange_m, rate_m_s);
  }
}

function align(master: Epoch): void {
  rangeModel.prepare();
  timing.open(master);
  for (let antenna = 1; antenna < MAX_ANTENNAS; antenna++)
    if (meeting.meets(antenna, master)) differences.add(antenna, master);
}
