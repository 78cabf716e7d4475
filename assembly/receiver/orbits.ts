// One broadcast orbit for each satellite of the four systems, and whether its pseudoranges bear it
// out. An orbit is kept as its packet's payload, with a CRC that is checked at each use.
import { Apid, BROADCAST_ORBIT_PAYLOAD_BYTES, EventId } from "../generated/constants";
import { BroadcastOrbitPacket, EphemerisPacket } from "../generated/packets";
import { CRC_BYTES } from "../link/ccsds";
import { counters } from "../link/counters";
import { crc16 } from "../link/crc";
import * as events from "../link/events";
import * as reader from "../link/reader";
import * as writer from "../link/writer";
import { seconds } from "../math/scalar";
import { isCurrent, sinceReference_us } from "../navigation/broadcast-orbit";
import { prnOf, System, systemOf } from "../sensors/signals";

/** Where each system's slots begin. They have 32, 36, 63 and 10 satellites. */
const GALILEO_AT: i32 = 32;
const BEIDOU_AT: i32 = GALILEO_AT + 36;
const QZSS_AT: i32 = BEIDOU_AT + 63;
const SLOTS: i32 = QZSS_AT + 10;
const NO_SLOT: i32 = -1;
const SLOT_BYTES: i32 = BROADCAST_ORBIT_PAYLOAD_BYTES + CRC_BYTES;
/** One wild pseudorange says nothing against an orbit, and one good one little for it. */
const EPOCHS_TO_CHANGE: i32 = 3;

const enum Worth {
  STALE,
  ALMANAC,
  CURRENT,
}

@unmanaged
class Standing {
  held: bool;
  rejected: bool;
  /** Epochs in a row that have spoken for the opposite of `rejected`. */
  objections: u8;
}

const payloads: usize = memory.data(SLOTS * SLOT_BYTES);
const standings: usize = memory.data(SLOTS * offsetof<Standing>());
const loaded = BroadcastOrbitPacket.reserve();

/** The orbit that `select` chose. The two packets differ only in their ranges. */
export const selected = changetype<EphemerisPacket>(loaded);

function standingAt(slot: i32): Standing {
  return changetype<Standing>(standings + slot * offsetof<Standing>());
}

export function isSatellite(system: System, prn: i32): bool {
  return prn >= 1 && prn <= firstSlot(system + 1) - firstSlot(system);
}

/** For a number that `isSatellite` allows. */
export function isHeld(satellite: i32): bool {
  return standingAt(slotOf(satellite)).held;
}

function slotOf(satellite: i32): i32 {
  const system = systemOf(satellite);
  const slot = firstSlot(system) + prnOf(satellite) - 1;
  return slot >= firstSlot(system) && slot < firstSlot(system + 1) ? slot : NO_SLOT;
}

function firstSlot(system: i32): i32 {
  if (system <= System.GALILEO) return system * GALILEO_AT;
  return system == System.BEIDOU ? BEIDOU_AT : system == System.QZSS ? QZSS_AT : SLOTS;
}

function crcOf(slot: i32): u32 {
  return reader.halfWordAt(payloads + (slot + 1) * SLOT_BYTES - CRC_BYTES);
}

/** An orbit gives way to one that is worth as much. `now_us` is 0 before the clock starts. */
export function accept(orbit: BroadcastOrbitPacket, now_us: i64): void {
  const slot = slotOf(orbit.prn);
  if (slot == NO_SLOT) {
    events.packetRefused(Apid.BROADCAST_ORBIT, 6);
    return;
  }
  const elements = changetype<EphemerisPacket>(orbit);
  const standing = standingAt(slot);
  const worth = worthOf(elements, now_us);
  const mayBeWorse = now_us != 0 && worth != Worth.CURRENT && !standing.rejected;
  if (mayBeWorse && load(orbit.prn) && worthOf(selected, now_us) > worth) {
    if (orbit.fit_interval_h > 0)
      events.packetLate(Apid.BROADCAST_ORBIT, seconds(sinceReference_us(elements, now_us)));
    return;
  }
  const formerCrc = crcOf(slot);
  writer.seek(payloads + slot * SLOT_BYTES);
  orbit.write();
  writer.writeU16(crc16(payloads + slot * SLOT_BYTES, BROADCAST_ORBIT_PAYLOAD_BYTES));
  standing.held = true;
  if (crcOf(slot) == formerCrc) return;
  standing.rejected = false;
  standing.objections = 0;
}

function worthOf(elements: EphemerisPacket, now_us: i64): Worth {
  if (elements.fit_interval_h == 0) return Worth.ALMANAC;
  return isCurrent(elements, now_us) ? Worth.CURRENT : Worth.STALE;
}

/** True if the satellite is healthy, and has an almanac or a current ephemeris. */
export function select(satellite: i32, time_us: i64): bool {
  if (!load(satellite) || selected.healthy == 0) return false;
  return worthOf(selected, time_us) != Worth.STALE;
}

/** Puts its orbit into `selected`, whatever its age and health. False if it has none. */
export function load(satellite: i32): bool {
  const slot = slotOf(satellite);
  if (slot == NO_SLOT || !standingAt(slot).held) return false;
  if (crc16(payloads + slot * SLOT_BYTES, SLOT_BYTES) != 0) {
    standingAt(slot).held = standingAt(slot).rejected = false;
    counters.checksum_faults++;
    events.raise(EventId.ORBIT_DATA_CORRUPT, satellite);
    return false;
  }
  reader.seek(payloads + slot * SLOT_BYTES);
  loaded.read();
  return reader.faultAt == 0;
}

/** These three are for a satellite that `select` has taken. */
export function isRejected(satellite: i32): bool {
  return standingAt(slotOf(satellite)).rejected;
}

export function isDoubted(satellite: i32): bool {
  return isRejected(satellite) || standingAt(slotOf(satellite)).objections > 0;
}

/** Takes what a fix made of the satellite's pseudorange. True if that is the first to speak against it. */
export function observe(satellite: i32, contradicted: bool, miss_m: f64): bool {
  const standing = standingAt(slotOf(satellite));
  const isFirst = contradicted && !isDoubted(satellite);
  standing.objections = contradicted == standing.rejected ? 0 : standing.objections + 1;
  if (<i32>standing.objections < EPOCHS_TO_CHANGE) return isFirst;
  standing.rejected = contradicted;
  standing.objections = 0;
  events.raise(contradicted ? EventId.ORBIT_REJECTED : EventId.ORBIT_READMITTED, satellite, miss_m);
  return false;
}

export function count(onlyRejected: bool): i32 {
  let sum = 0;
  for (let slot = 0; slot < SLOTS; slot++)
    if (onlyRejected ? standingAt(slot).rejected : standingAt(slot).held) sum++;
  return sum;
}
