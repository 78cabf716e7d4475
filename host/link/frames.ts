/** The frames between the host and an image. host/firmware/boards/runtime/frames.c is the other end. */
import { CRC_BYTES } from "./codec.js";
import { crc16 } from "./crc.js";
import { LIMITS } from "./definitions/limits.js";

export const PROTOCOL_VERSION = 1;
export const FRAME = {
  QUERY: 0x01,
  START: 0x02,
  TICK: 0x03,
  RECEIVER_TICK: 0x04,
  RECEIVER_QUERY: 0x05,
  BOOT: 0x81,
  STATUS: 0x82,
  OUTBOX: 0x83,
  FAILURE: 0x84,
} as const;

export interface Frame {
  kind: number;
  /** An answer repeats its request's. */
  sequence: number;
  body: Buffer;
}

const [END, ESCAPE, ESCAPED_END, ESCAPED_ESCAPE] = [0xc0, 0xdb, 0xdc, 0xdd];
const HEAD_BYTES = 2;
/** No frame, in either direction, is longer than the one with the receiver module's inbox. */
const MAX_FRAME_BYTES = HEAD_BYTES + LIMITS.RECEIVER_INBOX_BYTES + CRC_BYTES;

export function encodeFrame(kind: number, sequence: number, body: Uint8Array): Buffer {
  const plain = Buffer.concat([Uint8Array.of(kind, sequence), body, Buffer.alloc(CRC_BYTES)]);
  const crcAt = plain.length - CRC_BYTES;
  plain.writeUInt16BE(crc16(plain, 0, crcAt), crcAt);

  const escaped = Buffer.allocUnsafe(2 * plain.length + 2);
  let at = 0;
  escaped[at++] = END;
  for (const byte of plain) {
    if (byte === END || byte === ESCAPE) escaped[at++] = ESCAPE;
    escaped[at++] = byte === END ? ESCAPED_END : byte === ESCAPE ? ESCAPED_ESCAPE : byte;
  }
  escaped[at++] = END;
  return escaped.subarray(0, at);
}

/** Cuts a stream into frames, however it arrives. */
export class FrameDecoder {
  private readonly plain: Buffer = Buffer.alloc(MAX_FRAME_BYTES);
  private bytes: number = 0;
  private escaped: boolean = false;

  /** The frames that this chunk completes, with null for each damaged one. */
  push(chunk: Uint8Array): (Frame | null)[] {
    const frames: (Frame | null)[] = [];
    for (const byte of chunk) {
      if (byte === END) {
        if (this.bytes > 0) frames.push(this.frame());
        this.bytes = 0;
      } else if (this.escaped || byte !== ESCAPE) {
        const value = !this.escaped ? byte : byte === ESCAPED_END ? END : ESCAPE;
        if (this.bytes < MAX_FRAME_BYTES) this.plain[this.bytes] = value;
        this.bytes++;
      }
      this.escaped = !this.escaped && byte === ESCAPE;
    }
    return frames;
  }

  private frame(): Frame | null {
    const { plain, bytes } = this;
    if (bytes < HEAD_BYTES + CRC_BYTES || bytes > MAX_FRAME_BYTES) return null;
    if (crc16(plain, 0, bytes) !== 0) return null;
    const body = Buffer.from(plain.subarray(HEAD_BYTES, bytes - CRC_BYTES));
    return { kind: plain[0], sequence: plain[1], body };
  }
}
