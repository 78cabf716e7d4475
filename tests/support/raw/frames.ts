/** The envelopes of UBX and RTCM 3. */
import { CRC24Q, field, remainder } from "./bit-text.js";

const CRC_OF_BYTE = Array.from({ length: 256 }, (_, byte) =>
  parseInt(remainder(field(byte, 8), CRC24Q, 24), 2),
);

export function ubxFrame(id: number, payload: Uint8Array): Buffer {
  const head = Buffer.of(0xb5, 0x62, 0x02, id, payload.length & 255, payload.length >> 8);
  const frame = Buffer.concat([head, payload, Buffer.alloc(2)]);
  let [a, b] = [0, 0];
  for (let at = 2; at < frame.length - 2; at++) b += a += frame[at];
  frame.set([a, b], frame.length - 2);
  return frame;
}

export function rtcmFrame(payload: Uint8Array): Buffer {
  const frame = Buffer.concat([
    Buffer.of(0xd3, payload.length >> 8, payload.length),
    payload,
    Buffer.alloc(3),
  ]);
  let crc = 0;
  for (let at = 0; at < frame.length - 3; at++)
    crc = ((crc << 8) & 0xffffff) ^ CRC_OF_BYTE[(crc >> 16) ^ frame[at]];
  frame.writeUIntBE(crc, frame.length - 3, 3);
  return frame;
}

export function payloadOf(frame: Buffer): Buffer {
  return frame[0] === 0xd3 ? frame.subarray(3, -3) : frame.subarray(6, -2);
}

/** A frame of the same kind around another payload. */
export function reframed(frame: Buffer, payload: Uint8Array): Buffer {
  return frame[0] === 0xd3 ? rtcmFrame(payload) : ubxFrame(frame[3], payload);
}

/** The sound frames of RTCM, and of UBX's class RXM. */
export function framesIn(log: Buffer): Buffer[] {
  const frames: Buffer[] = [];
  for (let at = 0; at + 6 <= log.length; at++) {
    const isUbx = log.readUIntBE(at, 3) === 0xb56202;
    if (!isUbx && (log[at] !== 0xd3 || log[at + 1] > 3)) continue;
    const frame = log.subarray(
      at,
      at + (isUbx ? 8 + log.readUInt16LE(at + 4) : 6 + log.readUInt16BE(at + 1)),
    );
    if (!reframed(frame, payloadOf(frame)).equals(frame)) continue;
    frames.push(frame);
    at += frame.length - 1;
  }
  return frames;
}

export function rtcmType(frame: Buffer): number {
  return frame[0] === 0xd3 ? frame.readUInt16BE(3) >> 4 : 0;
}
