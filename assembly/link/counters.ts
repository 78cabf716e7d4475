import { HousekeepingPacket } from "../generated/packets";
import { clearRecord, Ints } from "../math/arrays";
import * as archive from "./archive";

/** The counters live in the packet that reports them. */
export const counters = HousekeepingPacket.reserve();

export function reset(): void {
  clearRecord(counters);
}

export function transfer(): void {
  // They are consecutive words, from `ticks` to the packet's end.
  const first: usize = offsetof<HousekeepingPacket>("ticks");
  const count = (<i32>offsetof<HousekeepingPacket>() - <i32>first) / 4;
  archive.words(changetype<Ints>(changetype<usize>(counters) + first), count);
}
