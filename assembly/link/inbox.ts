// Finds the sound packets among a tick's bytes. After damage it resumes at the next sound header.
import { FIRST_TELEMETRY_APID, INBOX_BYTES, packetBytes } from "../generated/constants";
import { Table } from "../math/arrays";
import { EPOCH_SCRATCH, SCRATCH, SCRATCH_BYTES } from "../math/scratch";
import {
  APID_MASK,
  HEADER_BYTES,
  LENGTH_BIAS,
  SEQUENCE_MASK,
  TELECOMMAND_BIT,
  UNSEGMENTED,
} from "./ccsds";
import { crc16 } from "./crc";
import * as reader from "./reader";

const MAX_PACKETS: i32 = 128;
/** Overlapping false headers could otherwise have the same bytes checked hundreds of times. */
const MAX_FAILED_CRC_BYTES: i32 = 2 * INBOX_BYTES;

/** Where a sound packet lies. */
@unmanaged
export class Envelope {
  start: u32;
  apid: u16;
  sequence: u16;

  /** Reads the payload into a generated packet class. False if a field is out of range. */
  readInto<T>(packet: T): bool {
    reader.seek(this.start + HEADER_BYTES);
    packet.read();
    return reader.faultAt == 0;
  }

  /** After reading: the offset of the first field that was out of range, or 0. */
  faultOffset(): i32 {
    return reader.faultAt == 0 ? 0 : <i32>(reader.faultAt - this.start);
  }
}

export const address: usize = EPOCH_SCRATCH;
/** They lie at the end of the scratch block, and the packet in hand is read into its start. */
const ENVELOPES_AT: usize = SCRATCH_BYTES - offsetof<Envelope>() * MAX_PACKETS;
export const envelopes = changetype<Table<Envelope>>(SCRATCH + ENVELOPES_AT);
export let count: i32 = 0;
export let damagedRuns: i32 = 0;
export let damagedBytes: i32 = 0;
/** Sound packets beyond MAX_PACKETS. */
export let surplus: i32 = 0;

/** Room to read a packet into. Packets are handled one at a time, so all kinds share it. */
export function spaceFor<T>(): T {
  if (offsetof<T>() > ENVELOPES_AT) ERROR("The scratch block is too small for this packet");
  return changetype<T>(SCRATCH);
}

function headerWord(start: usize, index: i32): i32 {
  return reader.halfWordAt(start + 2 * index);
}

/** The length of the packet that this header announces, or 0 if it is no input of ours. */
function announcedBytes(start: usize): i32 {
  const apid = headerWord(start, 0) & APID_MASK;
  const bytes = apid < FIRST_TELEMETRY_APID ? packetBytes(apid) : 0;
  const sound =
    headerWord(start, 0) == (TELECOMMAND_BIT | apid) &&
    (headerWord(start, 1) & UNSEGMENTED) == UNSEGMENTED &&
    headerWord(start, 2) + LENGTH_BIAS == bytes;
  return sound ? bytes : 0;
}

export function scan(inboxBytes: u32): void {
  const length = <i32>min<u32>(inboxBytes, INBOX_BYTES);
  count = damagedRuns = damagedBytes = surplus = 0;
  let failedCrcBytes = 0;
  let inDamage = false;
  for (let at = 0; at < length;) {
    const start = address + at;
    const bytes = at + HEADER_BYTES <= length ? announcedBytes(start) : 0;
    if (bytes > 0 && at + bytes <= length && failedCrcBytes < MAX_FAILED_CRC_BYTES) {
      if (crc16(start, bytes) == 0) {
        note(start);
        inDamage = false;
        at += bytes;
        continue;
      }
      failedCrcBytes += bytes;
    }
    if (!inDamage) damagedRuns++;
    inDamage = true;
    damagedBytes++;
    at++;
  }
}

function note(start: usize): void {
  if (count == MAX_PACKETS) {
    surplus++;
    return;
  }
  const envelope = envelopes.at(count++);
  envelope.start = <u32>start;
  envelope.apid = <u16>(headerWord(start, 0) & APID_MASK);
  envelope.sequence = <u16>(headerWord(start, 1) & SEQUENCE_MASK);
}
