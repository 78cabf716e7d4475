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
import * as archive from "../link/archive";
import { CRC_BYTES } from "../link/ccsds";
import { counters } from "../link/counters";
import { crc16 } from "../link/crc";
import * as events from "../link/events";
import * as reader from "../link/reader";
import * as writer from "../link/writer";
import { Bytes, clearRecord } from "../math/arrays";
import { SECOND_US, seconds } from "../math/scalar";
import * as clock from "../sensors/clock";
import { sinceReference_us } from "./gps-orbit";

export const enum Source {
  NONE,
  ALMANAC,
  EPHEMERIS,
}

const HALF_HOUR_US: i64 = 1800 * SECOND_US;
/** An ephemeris is first broadcast at the very start of its fit interval. */
const FIT_MARGIN_US: i64 = 600 * SECOND_US;

const ALMANAC_BYTES: i32 = ALMANAC_PAYLOAD_BYTES + CRC_BYTES;
const EPHEMERIS_BYTES: i32 = EPHEMERIS_PAYLOAD_BYTES + CRC_BYTES;
const STORE_BYTES: i32 = MAX_PRN * (ALMANAC_BYTES + EPHEMERIS_BYTES);

/** An empty slot is all zeros; a full one starts with its PRN. */
const slots: usize = memory.data(STORE_BYTES);

/** The elements that `select` chose. An almanac fills the fields that the two have in common. */
export const selected = EphemerisPacket.reserve();

function almanacSlot(prn: i32): usize {
  return slots + (prn - 1) * (ALMANAC_BYTES + EPHEMERIS_BYTES);
}

function ephemerisSlot(prn: i32): usize {
  return almanacSlot(prn) + ALMANAC_BYTES;
}

export function storeAlmanac(almanac: AlmanacPacket): void {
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

function isCurrent(ephemeris: EphemerisPacket, time_us: i64): bool {
  const reach_us = <i64>ephemeris.fit_interval_h * HALF_HOUR_US + FIT_MARGIN_US;
  return abs(sinceReference_us(ephemeris, time_us)) <= reach_us;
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
  const empty = record[0] == 0 && record[bytes - 1] == 0 && record[bytes - 2] == 0;
  if (empty) return false;
  reader.seek(slot);
  if (crc16(slot, bytes) == 0) return true;
  for (let i = 0; i < bytes; i++) record[i] = 0;
  counters.checksum_faults++;
  events.raise(EventId.ORBIT_DATA_CORRUPT, prn);
  return false;
}

export function transfer(): void {
  const bytes = changetype<Bytes>(slots);
  for (let i = 0; i < STORE_BYTES; i++) bytes[i] = archive.small(bytes[i]);
}
