// Checkpoints: all that the module remembers from one tick to the next, as one checksummed image.
//
//   "IGPS" | version (2) | length of the state (2) | state | CRC-32 of all before it (4)
//
// A restored module sends its image out just as the saved one did, so their outputs never differ.
import * as staging from "../config/staging";
import {
  Apid,
  CHECKPOINT_PART_BYTES,
  CommandStatus,
  EventId,
  MAX_CHECKPOINT_PARTS,
} from "../generated/constants";
import { CheckpointPartPacket } from "../generated/packets";
import * as archive from "../link/archive";
import { Pass } from "../link/archive";
import { crc32 } from "../link/crc";
import * as events from "../link/events";
import * as outbox from "../link/outbox";
import * as reader from "../link/reader";
import * as writer from "../link/writer";
import { Bytes } from "../math/arrays";
import * as clock from "../sensors/clock";
import { isStateSound, transferState } from "./saved-state";

const MAGIC: i32 = 0x49475053;
const VERSION: i32 = 1;
const HEADER_BYTES: i32 = 8;
const CRC_BYTES: i32 = 4;
const IMAGE_BYTES: i32 = MAX_CHECKPOINT_PARTS * CHECKPOINT_PART_BYTES;

const image: usize = memory.data(IMAGE_BYTES);
const outgoing = CheckpointPartPacket.reserve();
let saveRequested = false;
let restoreRequested = false;

export function requestSave(): CommandStatus {
  if (saveRequested || restoreRequested || outgoing.part < outgoing.parts)
    return CommandStatus.BUSY;
  saveRequested = true;
  return CommandStatus.ACCEPTED;
}

/** Saving and restoring share one buffer, so this cuts short an image that is being sent. */
export function stagePart(part: i32, data: Bytes): CommandStatus {
  if (restoreRequested) return CommandStatus.BUSY;
  saveRequested = false;
  outgoing.parts = outgoing.part = 0;
  const target = changetype<Bytes>(image + part * CHECKPOINT_PART_BYTES);
  for (let i = 0; i < CHECKPOINT_PART_BYTES; i++) target[i] = data[i];
  return CommandStatus.ACCEPTED;
}

/** Checks the staged image to its last value, so that loading it cannot fail half way. */
export function requestRestore(): CommandStatus {
  if (staging.isLoading()) return CommandStatus.BUSY;
  reader.seek(image);
  reader.readI32(MAGIC, MAGIC);
  const version = reader.readU16(1, 0xffff);
  const covered = HEADER_BYTES + reader.readU16(0, IMAGE_BYTES - HEADER_BYTES - CRC_BYTES);
  if (reader.faultAt != 0) return CommandStatus.CORRUPT;
  reader.seek(image + covered);
  if (reader.readU32(0, u32.MAX_VALUE) != crc32(image, covered)) return CommandStatus.CORRUPT;
  if (version > VERSION) return CommandStatus.UNSUPPORTED;

  archive.begin(Pass.CHECK, image + HEADER_BYTES);
  transferState();
  const whole = reader.faultAt == 0 && reader.position() == image + covered;
  if (!whole || !isStateSound()) return CommandStatus.CORRUPT;
  saveRequested = false;
  restoreRequested = true;
  return CommandStatus.ACCEPTED;
}

/** Loads an accepted image. True if it did: the tick then has nothing more to do. */
export function restoreIfRequested(): bool {
  if (!restoreRequested) return false;
  restoreRequested = false;
  events.raise(EventId.CHECKPOINT_RESTORED);
  archive.begin(Pass.LOAD, image + HEADER_BYTES);
  transferState();
  startSending(<i32>(reader.position() - image) + CRC_BYTES);
  return true;
}

/** Ends a tick. A save waits for one that is `atRest`: light on work, and with no search or load half done. */
export function service(atRest: bool): void {
  if (outgoing.part < outgoing.parts) sendPart();
  else if (saveRequested && atRest && !staging.isLoading()) save();
}

function save(): void {
  saveRequested = false;
  archive.begin(Pass.SAVE, image + HEADER_BYTES);
  transferState();
  const covered = <i32>(writer.position() - image);
  writer.seek(image);
  writer.writeI32(MAGIC);
  writer.writeU16(VERSION);
  writer.writeU16(covered - HEADER_BYTES);
  writer.seek(image + covered);
  writer.writeU32(crc32(image, covered));
  startSending(covered + CRC_BYTES);
}

function startSending(bytes: i32): void {
  outgoing.time_us = clock.now_us;
  outgoing.part = 0;
  outgoing.parts = (bytes + CHECKPOINT_PART_BYTES - 1) / CHECKPOINT_PART_BYTES;
  for (let i = bytes; i < outgoing.parts * CHECKPOINT_PART_BYTES; i++) store<u8>(image + i, 0);
}

function sendPart(): void {
  const source = changetype<Bytes>(image + outgoing.part * CHECKPOINT_PART_BYTES);
  for (let i = 0; i < CHECKPOINT_PART_BYTES; i++) outgoing.data.set(i, source[i]);
  outbox.begin(Apid.CHECKPOINT_PART);
  outgoing.write();
  outbox.end();
  outgoing.part++;
}
