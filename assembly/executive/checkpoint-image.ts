// The bytes of a checkpoint, which are not all in one place.
//
//   "IGPS" | version (2) | length (2) | state… | orbit data | …state | CRC-32 of all before it (4)
//
// The state has a buffer, in which it is frozen for sending or checked before loading. The orbit data
// would double that buffer, so they go straight out of the orbit store and into its vacant slots. Of
// them the image keeps only each part's share of the CRC.
import {
  CHECKPOINT_ORBITS_AT,
  CHECKPOINT_PART_BYTES,
  CHECKPOINT_ORBIT_BYTES as ORBIT_BYTES,
} from "../generated/constants";
import { crc32Step } from "../link/crc";
import { Bytes, Ints } from "../math/arrays";
import * as orbitStore from "../navigation/orbit-store";

/** Header, state and CRC. */
export const BUFFER_BYTES: i32 = 15144;

const ORBITS_END: i32 = CHECKPOINT_ORBITS_AT + ORBIT_BYTES;
const FIRST_ORBIT_PART: i32 = CHECKPOINT_ORBITS_AT / CHECKPOINT_PART_BYTES;
const LAST_ORBIT_PART: i32 = (ORBITS_END - 1) / CHECKPOINT_PART_BYTES;

export const buffer: usize = memory.data(BUFFER_BYTES);
/** For each part, the CRC from zero of the orbit data in it. */
const shares = changetype<Ints>(memory.data((LAST_ORBIT_PART + 1) * sizeof<i32>(), 4));
/** The image was restored over other orbit data, which the same parts replace if they come again. */
let mayReplaceOrbits = false;

/** Where a part's orbit data begin and end in the image. They are equal if it has none. */
function orbitsFrom(part: i32): i32 {
  return min(max(part * CHECKPOINT_PART_BYTES, CHECKPOINT_ORBITS_AT), ORBITS_END);
}

function orbitsTo(part: i32): i32 {
  return orbitsFrom(part + 1);
}

function isOrbitByte(at: i32): bool {
  return at >= CHECKPOINT_ORBITS_AT && at < ORBITS_END;
}

function inBuffer(at: i32): i32 {
  return at < CHECKPOINT_ORBITS_AT ? at : at - ORBIT_BYTES;
}

function storedShare(part: i32): u32 {
  let crc: u32 = 0;
  for (let at = orbitsFrom(part); at < orbitsTo(part); at++)
    crc = crc32Step(crc, orbitStore.byteAt(at - CHECKPOINT_ORBITS_AT));
  return crc;
}

/** Takes the orbit data in use as the image's. */
export function noteOrbits(): void {
  mayReplaceOrbits = false;
  orbitStore.discardStaged();
  for (let part = FIRST_ORBIT_PART; part <= LAST_ORBIT_PART; part++)
    shares[part] = storedShare(part);
}

/** Whether the store has what the image has in that part. */
export function isInStore(part: i32): bool {
  return part > LAST_ORBIT_PART || <u32>shares[part] == storedShare(part);
}

/** Puts the staged orbit data to use. Returns in how many parts the store had others, and kept them. */
export function adoptOrbits(): i32 {
  let conflicts = 0;
  orbitStore.adoptStaged();
  for (let part = FIRST_ORBIT_PART; part <= LAST_ORBIT_PART; part++)
    if (!isInStore(part)) conflicts++;
  mayReplaceOrbits = conflicts > 0;
  return conflicts;
}

/** Of the image whose buffer holds so many bytes before the CRC. A CRC is linear, so shares add. */
export function crc32(bufferBytes: i32): u32 {
  const bytes = changetype<Bytes>(buffer);
  let crc: u32 = 0xffffffff;
  for (let at = 0; at < CHECKPOINT_ORBITS_AT; at++) crc = crc32Step(crc, bytes[at]);
  for (let part = FIRST_ORBIT_PART; part <= LAST_ORBIT_PART; part++) {
    for (let at = orbitsFrom(part); at < orbitsTo(part); at++) crc = crc32Step(crc, 0);
    crc ^= shares[part];
  }
  for (let at = CHECKPOINT_ORBITS_AT; at < bufferBytes; at++) crc = crc32Step(crc, bytes[at]);
  return ~crc;
}

/** Beyond the buffer's first `bufferBytes` the image is zeros. */
export function readPart(data: Bytes, part: i32, bufferBytes: i32): void {
  for (let i = 0; i < CHECKPOINT_PART_BYTES; i++) {
    const at = part * CHECKPOINT_PART_BYTES + i;
    if (isOrbitByte(at)) data[i] = orbitStore.byteAt(at - CHECKPOINT_ORBITS_AT);
    else data[i] = inBuffer(at) < bufferBytes ? load<u8>(buffer + inBuffer(at)) : 0;
  }
}

export function writePart(part: i32, data: Bytes): void {
  const start = part * CHECKPOINT_PART_BYTES;
  if (part <= LAST_ORBIT_PART) {
    let share: u32 = 0;
    for (let at = orbitsFrom(part); at < orbitsTo(part); at++)
      share = crc32Step(share, data[at - start]);
    if (share != <u32>shares[part]) mayReplaceOrbits = false;
    shares[part] = share;
  }
  for (let i = 0; i < CHECKPOINT_PART_BYTES; i++) {
    const at = start + i;
    if (isOrbitByte(at)) orbitStore.stageByte(at - CHECKPOINT_ORBITS_AT, data[i], mayReplaceOrbits);
    else if (inBuffer(at) < BUFFER_BYTES) store<u8>(buffer + inBuffer(at), data[i]);
  }
}
