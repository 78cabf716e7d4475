// Tells RTCM 3's messages apart.
import * as bits from "./bits";
import * as msm from "./msm";
import * as ephemerides from "./rtcm-ephemerides";
import { Stream } from "./stream";

const PAYLOAD_AT: i32 = 3;

export function isWanted(type: i32): bool {
  return msm.isMsm(type) || ephemerides.bitsOf(type) > 0;
}

/** Of a message whose CRC is right. False if its content is impossible. */
export function decode(stream: Stream, payloadBytes: i32): bool {
  bits.seek(stream.ring, stream.bitAt(PAYLOAD_AT));
  const type = <i32>bits.unsignedAt(bits.tell(), 12);
  if (msm.isMsm(type)) return msm.decode(stream, type, 8 * payloadBytes);
  return 8 * payloadBytes >= ephemerides.bitsOf(type) && ephemerides.decode(stream, type);
}
