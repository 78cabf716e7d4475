// The almanac and the broadcast ephemeris of each GPS satellite, kept as their packets' payloads.
// Each has a CRC, which is checked when it is used and, one satellite a tick, in the background.
import {
  ALMANAC_PAYLOAD_BYTES,
  Apid,
  EPHEMERIS_PAYLOAD_BYTES,
  EventId,
  MAX_PRN,
} from "../generated/constants";
import { AlmanacPacket, EphemerisPacket } from "../generated/packets";
import { CRC_BYTES } from "../link/ccsds";
import { counters } from "../link/counters";
import { crc16 } from "../link/crc";
import * as events from "../link/events";
import * as reader from "../link/reader";
import * as writer from "../link/writer";
import { Bytes, clearRecord } from "../math/arrays";
import { seconds } from "../math/scalar";
import * as clock from "../sensors/clock";
import { isCurrent, sinceReference_us } from "./broadcast-orbit";

export const enum Source {
  NONE,
  ALMANAC,
  EPHEMERIS,
}

const ALMANAC_BYTES: i32 = ALMANAC_PAYLOAD_BYTES + CRC_BYTES;
const EPHEMERIS_BYTES: i32 = EPHEMERIS_PAYLOAD_BYTES + CRC_BYTES;
const SATELLITE_BYTES: i32 = ALMANAC_BYTES + EPHEMERIS_BYTES;
const STORE_BYTES: i32 = MAX_PRN * SATELLITE_BYTES;

/** An empty slot is all zeros; a full one starts with its PRN. */
const slots: usize = memory.data(STORE_BYTES);
/** A bit for each slot that holds part of a checkpoint yet to be accepted, and so counts as empty. */
let staged: u64 = 0;

/** The elements that `select` chose. An almanac fills the fields that the two have in common. */
export const selected = EphemerisPacket.reserve();

function almanacSlot(prn: i32): usize {
  return slots + (prn - 1) * SATELLITE_BYTES;
}

function ephemerisSlot(prn: i32): usize {
  return almanacSlot(prn) + ALMANAC_BYTES;
}

/** The bit of the slot that holds a byte. */
function bitAt(address: usize): u64 {
  const offset = <i32>(address - slots);
  const isEphemeris = offset % SATELLITE_BYTES >= ALMANAC_BYTES;
  const slot: u64 = 2 * (offset / SATELLITE_BYTES) + <i32>isEphemeris;
  return 1 << slot;
}

export function storeAlmanac(almanac: AlmanacPacket): void {
  staged &= ~bitAt(almanacSlot(almanac.prn));
  writer.seek(almanacSlot(almanac.prn));
  almanac.write();
  writer.writeU16(crc16(almanacSlot(almanac.prn), ALMANAC_PAYLOAD_BYTES));
}

/** One that is stale or early does not displace one that is current. */
export function storeEphemeris(ephemeris: EphemerisPacket): void {
  const now_us = clock.now_us;
  if (clock.started && !isCurrent(ephemeris, now_us) && loadEphemeris(ephemeris.prn, now_us)) {
    events.packetLate(Apid.EPHEMERIS, seconds(sinceReference_us(ephemeris, now_us)));
    return;
  }
  staged &= ~bitAt(ephemerisSlot(ephemeris.prn));
  writer.seek(ephemerisSlot(ephemeris.prn));
  ephemeris.write();
  writer.writeU16(crc16(ephemerisSlot(ephemeris.prn), EPHEMERIS_PAYLOAD_BYTES));
}

/** A current ephemeris comes first, and has the last word on health. */
export function select(prn: i32, time_us: i64): Source {
  if (loadEphemeris(prn, time_us)) return selected.healthy ? Source.EPHEMERIS : Source.NONE;
  if (!open(almanacSlot(prn), ALMANAC_BYTES, prn)) return Source.NONE;
  clearRecord(selected);
  changetype<AlmanacPacket>(selected).read();
  selected.clock_reference_s = selected.reference_s;
  return reader.faultAt == 0 && selected.healthy != 0 ? Source.ALMANAC : Source.NONE;
}

/** Into `selected`. False unless there is one, and it is current. */
function loadEphemeris(prn: i32, time_us: i64): bool {
  if (!open(ephemerisSlot(prn), EPHEMERIS_BYTES, prn)) return false;
  selected.read();
  return reader.faultAt == 0 && isCurrent(selected, time_us);
}

export function verify(prn: i32): void {
  open(almanacSlot(prn), ALMANAC_BYTES, prn);
  open(ephemerisSlot(prn), EPHEMERIS_BYTES, prn);
}

/** Points the reader at a slot that is full and sound. One that is not sound is emptied. */
function open(slot: usize, bytes: i32, prn: i32): bool {
  const record = changetype<Bytes>(slot);
  if (isEmpty(slot, bytes) || (staged != 0 && (staged & bitAt(slot)) != 0)) return false;
  reader.seek(slot);
  if (crc16(slot, bytes) == 0) return true;
  for (let i = 0; i < bytes; i++) record[i] = 0;
  counters.checksum_faults++;
  events.raise(EventId.ORBIT_DATA_CORRUPT, prn);
  return false;
}

function isEmpty(slot: usize, bytes: i32): bool {
  const record = changetype<Bytes>(slot);
  return record[0] == 0 && record[bytes - 1] == 0 && record[bytes - 2] == 0;
}

/** The store as a checkpoint holds it. */
export function byteAt(offset: i32): i32 {
  return load<u8>(slots + offset);
}

/** Takes a checkpoint's byte, out of use. A record that is in use stays, unless `replacing`. */
export function stageByte(offset: i32, value: i32, replacing: bool): void {
  if (byteAt(offset) == value) return;
  const prn = offset / SATELLITE_BYTES + 1;
  const vacant =
    slots + offset < ephemerisSlot(prn)
      ? isEmpty(almanacSlot(prn), ALMANAC_BYTES)
      : isEmpty(ephemerisSlot(prn), EPHEMERIS_BYTES);
  const bit = bitAt(slots + offset);
  if (vacant || replacing) staged |= bit;
  if (staged & bit) store<u8>(slots + offset, value);
}

export function adoptStaged(): void {
  staged = 0;
}

export function discardStaged(): void {
  for (let at = slots; at < slots + STORE_BYTES && staged != 0; at++)
    if (staged & bitAt(at)) store<u8>(at, 0);
  staged = 0;
}
