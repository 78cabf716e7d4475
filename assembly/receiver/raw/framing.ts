// Finds the messages that matter among a receiver's bytes. All else is passed over a byte at a time.
//
// A message that has lost bytes swallows the start of the next. So when a checksum fails, the search
// goes back to just after that message's first byte. No byte is gone back over twice, which bounds
// the work; and nothing depends on where the bytes were cut into packets.
import { RING_BYTES } from "./bits";
import { crc24Step } from "./parity";
import * as rawx from "./rawx";
import * as rtcm from "./rtcm";
import * as sfrbx from "./sfrbx";
import { Format, Stream } from "./stream";

const UBX_SYNC: i32 = 0xb5;
/** Both sync bytes, the class and the message's number, as one little-endian word. */
const RXM_RAWX: u64 = 0x1502_62b5;
const RXM_SFRBX: u64 = 0x1302_62b5;
const UBX_CHECK_BYTES: i32 = 2;
const RTCM_PREAMBLE: i32 = 0xd3;
const RTCM_FRAME_BYTES: i32 = 6;
/** Enough to tell a message's kind and length. It is the whole of UBX's header. */
const HEADER_BYTES: i32 = 6;

export function take(stream: Stream, address: usize, count: i32): void {
  const ring = stream.ring;
  for (let i = 0; i < count; i++) {
    const byte = <i32>load<u8>(address + i);
    if (stream.start == stream.end && !mayBegin(byte)) continue;
    store<u8>(ring + (stream.end++ & (RING_BYTES - 1)), byte);
    // Each step takes a byte or passes over one, and going back covers one ring at most, once.
    for (let steps = 0; steps < 4 * RING_BYTES && step(stream); steps++);
  }
  stream.counters.bytes += count;
}

function mayBegin(byte: i32): bool {
  return byte == UBX_SYNC || byte == RTCM_PREAMBLE;
}

/** False if it needs another byte. */
function step(stream: Stream): bool {
  const held = stream.end - stream.start;
  if (stream.format == Format.UNKNOWN) {
    if (held == 0 || (held < HEADER_BYTES && mayBegin(stream.byteAt(0)))) return false;
    if (!recognize(stream)) stream.start++;
    return true;
  }
  if (stream.taken == held) return false;
  addToCheck(stream, stream.byteAt(stream.taken));
  stream.taken++;
  if (stream.taken == stream.length) {
    finish(stream);
    return true;
  }
  if (stream.format == Format.RAWX) rawx.follow(stream);
  return stream.taken < held;
}

function recognize(stream: Stream): bool {
  const first = stream.byteAt(0);
  if (first == UBX_SYNC) {
    const kind = stream.numberAt(0, 4);
    const payloadBytes = <i32>stream.numberAt(4, 2);
    if (kind == RXM_RAWX && rawx.mayHave(payloadBytes)) stream.format = Format.RAWX;
    else if (kind == RXM_SFRBX && sfrbx.mayHave(payloadBytes)) stream.format = Format.SFRBX;
    else if (kind == RXM_RAWX || kind == RXM_SFRBX) stream.counters.damaged_messages++;
    stream.length = HEADER_BYTES + payloadBytes + UBX_CHECK_BYTES;
  } else if (first == RTCM_PREAMBLE) {
    const type = (stream.byteAt(3) << 4) | (stream.byteAt(4) >> 4);
    stream.length = RTCM_FRAME_BYTES + ((stream.byteAt(1) << 8) | stream.byteAt(2));
    if (stream.length <= RING_BYTES && rtcm.isWanted(type)) stream.format = Format.RTCM;
  }
  if (stream.format == Format.UNKNOWN) return false;
  stream.check = 0;
  // UBX leaves its sync bytes out of the checksum.
  stream.taken = stream.format == Format.RTCM ? 0 : 2;
  return true;
}

/** Both kinds of check end at zero over a sound message. UBX has two sums, and then their values. */
function addToCheck(stream: Stream, byte: u32): void {
  const left = stream.length - stream.taken;
  if (stream.format == Format.RTCM) {
    stream.check = crc24Step(stream.check, byte);
  } else if (left <= UBX_CHECK_BYTES) {
    stream.check ^= byte << (8 * (UBX_CHECK_BYTES - left));
  } else {
    const sum = (stream.check + byte) & 0xff;
    stream.check = ((stream.check + (sum << 8)) & 0xff00) | sum;
  }
}

function finish(stream: Stream): void {
  if (stream.check == 0 && decode(stream)) stream.counters.messages++;
  else stream.counters.damaged_messages++;
  stream.start += stream.length;
  stream.format = Format.UNKNOWN;
  if (stream.check == 0) return;
  const fresh = stream.start - stream.searched;
  // The places wrap, so only a small difference means anything.
  if (fresh <= 0 && fresh >= -RING_BYTES) return;
  stream.searched = stream.start;
  stream.start -= min<u32>(min<u32>(fresh, stream.length - 1), RING_BYTES);
}

/** False if the content is impossible, or fails a check of its own. */
function decode(stream: Stream): bool {
  if (stream.format == Format.RAWX) return rawx.finish(stream);
  if (stream.format == Format.SFRBX) return sfrbx.decode(stream);
  return rtcm.decode(stream, stream.length - RTCM_FRAME_BYTES);
}
