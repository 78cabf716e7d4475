import {
  Apid,
  FIRST_TELEMETRY_APID,
  OUTBOX_BYTES,
  packetBytes,
  TELEMETRY_APIDS,
} from "../generated/constants";
import { Ints } from "../math/arrays";
import { SECOND_US } from "../math/scalar";
import * as archive from "./archive";
import {
  CRC_BYTES,
  LENGTH_BIAS,
  SECONDARY_HEADER_BIT,
  SEQUENCE_MASK,
  TELECOMMAND_BIT,
  UNSEGMENTED,
} from "./ccsds";
import { counters } from "./counters";
import { crc16 } from "./crc";
import * as writer from "./writer";

export const address: usize = memory.data(OUTBOX_BYTES);
const sequences = changetype<Ints>(memory.data(TELEMETRY_APIDS * sizeof<i32>()));

export let length: i32 = 0;
/** The time that goes into each packet's header. */
export let stamp_us: i64 = 0;

export function clear(): void {
  length = 0;
}

export function stamp(time_us: i64): void {
  stamp_us = time_us;
}

/** Starts a packet; its `write()` and then `end()` follow. The caps on each kind keep room for it. */
export function begin(apid: Apid): void {
  const slot = apid - FIRST_TELEMETRY_APID;
  writer.seek(address + length);
  writer.writeU16(SECONDARY_HEADER_BIT | apid);
  writer.writeU16(UNSEGMENTED | sequences[slot]);
  writer.writeU16(packetBytes(apid) - LENGTH_BIAS);
  writer.writeU32(<u32>(stamp_us / SECOND_US));
  writer.writeU16(<i32>(((stamp_us % SECOND_US) << 16) / SECOND_US));
  sequences[slot] = (sequences[slot] + 1) & SEQUENCE_MASK;
}

/** The same for a packet that goes on to the other module's inbox, and so has no time header. */
export function beginInput(apid: Apid, sequence: i32): void {
  writer.seek(address + length);
  writer.writeU16(TELECOMMAND_BIT | apid);
  writer.writeU16(UNSEGMENTED | (sequence & SEQUENCE_MASK));
  writer.writeU16(packetBytes(apid) - LENGTH_BIAS);
}

export function end(): void {
  const start = address + length;
  const written = <i32>(writer.position() - start);
  writer.writeU16(crc16(start, written));
  length += written + CRC_BYTES;
  counters.non_finite_outputs += writer.nonFinite;
}

export function hasRoom(apid: Apid): bool {
  return length + packetBytes(apid) <= OUTBOX_BYTES;
}

/** Each version of the checkpoint has the counts of the packets that it added in a place of its own. */
export function transfer(version: i32): void {
  const first = apidsUpTo(version - 1);
  for (let slot = first; slot < apidsUpTo(version); slot++)
    sequences[slot] = archive.word(sequences[slot]);
}

function apidsUpTo(version: i32): i32 {
  return version == 0 ? 0 : version == 1 ? 10 : version == 2 ? 12 : TELEMETRY_APIDS;
}
