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
import { CRC_BYTES, LENGTH_BIAS, SECONDARY_HEADER_BIT, SEQUENCE_MASK, UNSEGMENTED } from "./ccsds";
import { counters } from "./counters";
import { crc16 } from "./crc";
import * as writer from "./writer";

const VERSION_1_APIDS: i32 = 10;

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

export function end(): void {
  const start = address + length;
  const written = <i32>(writer.position() - start);
  writer.writeU16(crc16(start, written));
  length += written + CRC_BYTES;
  counters.non_finite_outputs += writer.nonFinite;
}

/** The checkpoint has the counts of version 1's packets in one place, and the others in another. */
export function transfer(): void {
  archive.words(sequences, VERSION_1_APIDS);
}

export function transferLater(): void {
  const later = changetype<Ints>(changetype<usize>(sequences) + VERSION_1_APIDS * sizeof<i32>());
  archive.words(later, 2);
}
