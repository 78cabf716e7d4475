// Holds the newest epoch, of either kind, until the GPS task takes it.
import { parameters } from "../config/parameters";
import { Apid, MAX_PRN, MAX_SATELLITES, MAX_SIGHTLINES, TICK_US } from "../generated/constants";
import { ReceiverEpochPacket, Sightline, SightlinesHead } from "../generated/packets";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { Envelope, spaceFor } from "../link/inbox";
import * as reader from "../link/reader";
import { copyRecord, Ints, Table } from "../math/arrays";
import { hasBit, seconds } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as clock from "./clock";

/** The filter can refer a measurement this far back, or forward, to its own time. */
const MAX_AGE_US: i64 = 2_500_000;
const MAX_LEAD_US: i64 = TICK_US;
const SWITCH_WORDS: i32 = 8;

/** A Sightline in half the room. A float holds the fraction of a cycle to ten nanometres. */
@unmanaged
class HeldSightline {
  private x: f32;
  private y: f32;
  private z: f32;
  private fraction1: f32;
  private fraction2: f32;
  private fraction3: f32;
  prn: u8;
  carrier: u8;
  valid: u8;
  halfCycle: u8;

  pack(sightline: Sightline): void {
    const cycles = sightline.phase_cyc;
    this.x = <f32>sightline.los_E.x;
    this.y = <f32>sightline.los_E.y;
    this.z = <f32>sightline.los_E.z;
    this.fraction1 = <f32>(cycles.x - nearest(cycles.x));
    this.fraction2 = <f32>(cycles.y - nearest(cycles.y));
    this.fraction3 = <f32>(cycles.z - nearest(cycles.z));
    this.prn = isSwitchedOff(sightline.prn) ? 0 : <u8>sightline.prn;
    this.carrier = <u8>sightline.carrier;
    this.valid = <u8>sightline.valid;
    this.halfCycle = <u8>sightline.half_cycle;
  }

  unpack(los_E: Vec3, phase_cyc: Vec3): void {
    los_E.set(this.x, this.y, this.z);
    phase_cyc.set(this.fraction1, this.fraction2, this.fraction3);
  }
}

const HEAD_BYTES: i32 = (offsetof<SightlinesHead>() + 7) & ~7;
const HELD_BYTES: i32 = HEAD_BYTES + MAX_SIGHTLINES * ((offsetof<HeldSightline>() + 7) & ~7);
const held: usize = memory.data(HELD_BYTES, 8);
if (<i32>offsetof<ReceiverEpochPacket>() > HELD_BYTES) ERROR("Too little room for an epoch");

/** The two kinds share their memory, and each begins with its time. */
export let hasSightlines: bool = false;
export const epoch = changetype<ReceiverEpochPacket>(held);
export const head = changetype<SightlinesHead>(held);
export const sightlines = changetype<Table<HeldSightline>>(held + HEAD_BYTES);
export let waiting: bool = false;
let arrived_us: i64 = 0;

/** A bit for each satellite number that a command has switched off. Those of GPS are a parameter. */
const switches = changetype<Ints>(memory.data(SWITCH_WORDS * sizeof<i32>(), 4));

export function switchSatellite(prn: i32, enabled: bool): void {
  switches[prn >> 5] = (switches[prn >> 5] & ~(1 << prn)) | ((<i32>!enabled) << prn);
}

function isSwitchedOff(prn: i32): bool {
  if (prn > MAX_PRN) return hasBit(switches[prn >> 5], prn & 31);
  return hasBit(<i32>(<u32>parameters.satellites_disabled), prn - 1);
}

export function forgetTime(): void {
  epoch.time_us = 0;
  waiting = false;
}

/** True if an epoch with that time is to be held in place of the last. */
function admit(apid: Apid, time_us: i64): bool {
  const age_us = clock.now_us - time_us;
  if (!clock.started) {
    events.packetLate(apid, 0);
  } else if (time_us == epoch.time_us) {
    events.packetDuplicate(apid);
  } else if (age_us > MAX_AGE_US || age_us < -MAX_LEAD_US || time_us < epoch.time_us) {
    events.packetLate(apid, seconds(age_us));
  } else {
    // One that has waited a tick for the last to be fused gives way without complaint.
    if (waiting && arrived_us == clock.now_us) events.packetOverflow(apid);
    arrived_us = clock.now_us;
    hasSightlines = apid == Apid.SIGHTLINES;
    return (waiting = true);
  }
  return false;
}

export function accept(incoming: ReceiverEpochPacket): void {
  if (!admit(Apid.RECEIVER_EPOCH, incoming.time_us)) return;
  copyRecord(epoch, incoming);
  let seen = 0;
  for (let i = 0; i < MAX_SATELLITES; i++) {
    const observation = epoch.satellites.at(i);
    const prn = observation.prn;
    if (prn == 0) continue;
    const weak = observation.cn0_db_hz != 0 && observation.cn0_db_hz < parameters.min_cn0_db_hz;
    if (weak || isSwitchedOff(prn) || hasBit(seen, prn - 1)) observation.prn = 0;
    else seen |= 1 << (prn - 1);
  }
}

/** False if a field is out of range. It is read twice, so that such a packet changes nothing. */
export function acceptSightlines(envelope: Envelope): bool {
  const sightline = spaceFor<Sightline>();
  const incoming = spaceFor<SightlinesHead>();
  envelope.readInto(incoming);
  const time_us = incoming.time_us;
  for (let i = 0; i < MAX_SIGHTLINES; i++) sightline.read();
  if (reader.faultAt != 0) return false;
  if (!admit(Apid.SIGHTLINES, time_us)) return true;
  envelope.readInto(head);
  for (let i = 0; i < MAX_SIGHTLINES; i++) {
    sightline.read();
    sightlines.at(i).pack(sightline);
  }
  return true;
}

/** True once for each epoch that is still young enough. */
export function take(): bool {
  if (!waiting) return false;
  waiting = false;
  const age_us = clock.now_us - epoch.time_us;
  if (age_us <= MAX_AGE_US) return true;
  events.packetLate(hasSightlines ? Apid.SIGHTLINES : Apid.RECEIVER_EPOCH, seconds(age_us));
  return false;
}

export function transfer(): void {
  epoch.time_us = archive.time(epoch.time_us);
  // At 1 Hz one may be waiting in every tick that has time for a checkpoint. It is not kept.
  archive.flag(false);
  if (archive.pass != archive.Pass.CHECK) waiting = false;
}

export function transferSwitches(): void {
  archive.words(switches, SWITCH_WORDS);
}

export function resetSwitches(): void {
  switches.clear(SWITCH_WORDS);
}
