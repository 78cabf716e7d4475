// What decoding one message needs. It lies in the scratch block, which no packet uses meanwhile.
import { BROADCAST_ORBIT_PAYLOAD_BYTES } from "../../generated/constants";
import { BroadcastOrbitPacket, Tracking } from "../../generated/packets";
import { SCRATCH } from "../../math/scratch";

const PAGE_BYTES: usize = 32;

/** A subframe or a page of a navigation message, without its parity. */
export const PAGE: usize = SCRATCH;
export const tracking = changetype<Tracking>(PAGE + PAGE_BYTES);
export const ORBIT_PAYLOAD: usize = PAGE + PAGE_BYTES + offsetof<Tracking>();
export const orbit = changetype<BroadcastOrbitPacket>(
  (ORBIT_PAYLOAD + BROADCAST_ORBIT_PAYLOAD_BYTES + 7) & ~7,
);
