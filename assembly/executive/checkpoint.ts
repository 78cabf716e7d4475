// Checkpoints: all that the module remembers from one tick to the next, as one checksummed image.
// A restored module sends its image out just as the saved one did, so their outputs never differ.
import * as staging from "../config/staging";
import {
  Apid,
  CHECKPOINT_ORBIT_BYTES,
  CHECKPOINT_ORBITS_AT,
  CHECKPOINT_PART_BYTES,
  CommandStatus,
  EventId,
} from "../generated/constants";
import { CheckpointPartPacket } from "../generated/packets";
import * as archive from "../link/archive";
import { Pass } from "../link/archive";
import * as events from "../link/events";
import * as outbox from "../link/outbox";
import * as reader from "../link/reader";
import * as writer from "../link/writer";
import { Bytes } from "../math/arrays";
import { scratchRecord } from "../math/scratch";
import * as work from "../math/work";
import * as clock from "../sensors/clock";
import * as image from "./checkpoint-image";
import { buffer, BUFFER_BYTES } from "./checkpoint-image";
import { isStateSound, transferState } from "./saved-state";

const MAGIC: i32 = 0x49475053;
const VERSION: i32 = 3;
const HEADER_BYTES: i32 = 8;
const CRC_BYTES: i32 = 4;
/** A pass over the state has no arithmetic, but takes as long as this much. */
export const PASS_COST: i32 = 7000;

/** After an accepted `requestRestore`: the parts whose orbit data differ from those in use. */
export let partsInConflict: i32 = 0;

/** A save lacked only the time. At 1 Hz it never gets any, unless the next epoch gives way. */
export let wantsRoom: bool = false;

let saveRequested = false;
let restoreRequested = false;
/** Of the image that is being sent: its time, its bytes in the buffer, and the next of its parts. */
let saved_us: i64 = 0;
let bufferBytes = 0;
let part = 0;
let parts = 0;

export function requestSave(): CommandStatus {
  if (saveRequested || restoreRequested || part < parts) return CommandStatus.BUSY;
  saveRequested = true;
  return CommandStatus.ACCEPTED;
}

/** Saving and restoring share one buffer, so this cuts short an image that is being sent. */
export function stagePart(index: i32, data: Bytes): CommandStatus {
  if (restoreRequested) return CommandStatus.BUSY;
  saveRequested = false;
  parts = part = 0;
  image.writePart(index, data);
  return CommandStatus.ACCEPTED;
}

/** Checks the staged image to its last value, so that loading it cannot fail half way. */
export function requestRestore(): CommandStatus {
  if (staging.isLoading()) return CommandStatus.BUSY;
  reader.seek(buffer);
  reader.readI32(MAGIC, MAGIC);
  const version = reader.readU16(1, 0xffff);
  const covered = HEADER_BYTES + reader.readU16(0, 0xffff) - CHECKPOINT_ORBIT_BYTES;
  if (reader.faultAt != 0 || covered < CHECKPOINT_ORBITS_AT) return CommandStatus.CORRUPT;
  if (covered + CRC_BYTES > BUFFER_BYTES)
    return version > VERSION ? CommandStatus.UNSUPPORTED : CommandStatus.CORRUPT;
  reader.seek(buffer + covered);
  if (reader.readU32(0, u32.MAX_VALUE) != image.crc32(covered)) return CommandStatus.CORRUPT;
  if (version > VERSION) return CommandStatus.UNSUPPORTED;

  archive.begin(Pass.CHECK, buffer + HEADER_BYTES, version);
  transferState();
  const whole = reader.faultAt == 0 && reader.position() == buffer + covered;
  if (!whole || !isStateSound()) return CommandStatus.CORRUPT;
  saveRequested = false;
  restoreRequested = true;
  partsInConflict = image.adoptOrbits();
  return CommandStatus.ACCEPTED;
}

/** Loads an accepted image. True if it did: the tick then has nothing more to do. */
export function restoreIfRequested(): bool {
  if (!restoreRequested) return false;
  restoreRequested = false;
  events.raise(EventId.CHECKPOINT_RESTORED);
  archive.begin(Pass.LOAD, buffer + HEADER_BYTES, archive.version);
  transferState();
  parts = part = 0;
  if (partsInConflict == 0) startSending(<i32>(reader.position() - buffer) + CRC_BYTES);
  return true;
}

/** Ends a tick. A save waits for one with time to spare, and no epoch, search or load half done. */
export function service(atRest: bool): void {
  const isDue = part >= parts && saveRequested && atRest && !staging.isLoading();
  wantsRoom = isDue && !work.covers(PASS_COST);
  if (part < parts) sendPart();
  else if (isDue && !wantsRoom) save();
}

function save(): void {
  saveRequested = false;
  archive.begin(Pass.SAVE, buffer + HEADER_BYTES, VERSION);
  transferState();
  image.noteOrbits();
  const covered = <i32>(writer.position() - buffer);
  writer.seek(buffer);
  writer.writeI32(MAGIC);
  writer.writeU16(VERSION);
  writer.writeU16(covered - HEADER_BYTES + CHECKPOINT_ORBIT_BYTES);
  writer.seek(buffer + covered);
  writer.writeU32(image.crc32(covered));
  startSending(covered + CRC_BYTES);
}

function startSending(bytes: i32): void {
  saved_us = clock.now_us;
  bufferBytes = bytes;
  part = 0;
  parts = (bytes + CHECKPOINT_ORBIT_BYTES + CHECKPOINT_PART_BYTES - 1) / CHECKPOINT_PART_BYTES;
}

/** Orbit data that have changed since the save no longer belong to it, so it is made again. */
function sendPart(): void {
  if (!outbox.hasRoom(Apid.CHECKPOINT_PART)) return;
  if (!image.isInStore(part)) {
    parts = part = 0;
    saveRequested = true;
    return;
  }
  const packet = scratchRecord<CheckpointPartPacket>();
  packet.time_us = saved_us;
  packet.part = part;
  packet.parts = parts;
  image.readPart(packet.data, part++, bufferBytes);
  outbox.begin(Apid.CHECKPOINT_PART);
  packet.write();
  outbox.end();
}
