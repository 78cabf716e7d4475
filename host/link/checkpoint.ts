/** A checkpoint between its packets and its bytes. The bytes are what to store. */
import { LIMITS } from "./definitions/limits.js";
import type { Body, Command } from "./packets.js";

const PART_BYTES = LIMITS.CHECKPOINT_PART_BYTES;

/** Joins the parts of the latest checkpoint among them; null until all of its parts are there. */
export function joinCheckpoint(parts: readonly Body<"CheckpointPart">[]): Uint8Array | null {
  const latest = parts.at(-1);
  if (!latest) return null;
  const image = new Uint8Array(latest.parts * PART_BYTES);
  const seen = new Set<number>();
  for (const { time_us, part, data } of parts) {
    if (time_us !== latest.time_us || part >= latest.parts) continue;
    image.set(data, part * PART_BYTES);
    seen.add(part);
  }
  return seen.size === latest.parts ? image : null;
}

/**
 * The commands that stage a checkpoint and restore it. Five fit an otherwise empty inbox. The module
 * gives up orbit data of its own only for a checkpoint that it has accepted, so those parts go twice.
 */
export function checkpointLoad(image: Uint8Array): Command[] {
  const parts = Math.ceil(image.length / PART_BYTES);
  if (parts > LIMITS.MAX_CHECKPOINT_PARTS) {
    throw new RangeError(`${image.length} bytes are too many for a checkpoint`);
  }
  const writes = Array.from({ length: parts }, (_, part): Command => {
    const data = [...image.subarray(part * PART_BYTES, (part + 1) * PART_BYTES)];
    return { name: "WriteCheckpoint", body: { part, data } };
  });
  const restore: Command = { name: "RestoreCheckpoint", body: {} };
  const orbits = writes.slice(
    Math.floor(LIMITS.CHECKPOINT_ORBITS_AT / PART_BYTES),
    Math.ceil((LIMITS.CHECKPOINT_ORBITS_AT + LIMITS.CHECKPOINT_ORBIT_BYTES) / PART_BYTES),
  );
  return [...writes, restore, ...orbits, restore];
}
