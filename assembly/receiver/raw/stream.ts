// What is kept of each receiver's bytes: the last kilobyte, the message in hand, and the counters.
import { MAX_ANTENNAS } from "../../generated/constants";
import { ReceiverTrafficPacket, Traffic } from "../../generated/packets";
import { Table } from "../../math/arrays";
import { RING_BYTES } from "./bits";

export const enum Format {
  UNKNOWN,
  RAWX,
  SFRBX,
  RTCM,
}

/** The counters live in the packet that reports them. */
export const traffic = ReceiverTrafficPacket.reserve();

@unmanaged
export class Stream {
  /** Of the epoch that is being gathered, or was last; and of the last sound RXM-RAWX. */
  tag_us: i64;
  rawxTag_us: i64;
  /** Places among the bytes that were stored, which wrap: their end, and the first byte of the message in hand. */
  end: i32;
  start: i32;
  /** The bytes before this have been searched twice, and are not searched again. */
  searched: i32;
  /** Of the message in hand: its whole length, the bytes that were taken, and their checksum. */
  length: i32;
  taken: i32;
  check: u32;
  format: Format;
  /** A byte for each system: the rank of the signal that the epoch has of it. */
  ranks: u32;
  antenna: u8;
  /** What the head of the RXM-RAWX in hand has shown. */
  rawxState: u8;
  /** Messages of the epoch have come, and its last one has not. */
  isGathering: bool;
  /** The receiver has reset its clock since the last epoch that was kept. */
  hasReset: bool;

  static numbered(antenna: i32): Stream {
    const stream = streams.at(antenna);
    stream.antenna = <u8>antenna;
    return stream;
  }

  get ring(): usize {
    return rings + <i32>this.antenna * RING_BYTES;
  }

  get counters(): Traffic {
    return traffic.receivers.at(this.antenna);
  }

  /** Offsets count from the start of the message in hand. */
  byteAt(offset: i32): i32 {
    return load<u8>(this.ring + ((this.start + offset) & (RING_BYTES - 1)));
  }

  /** As UBX has its numbers: the least significant byte first. */
  numberAt(offset: i32, bytes: i32): u64 {
    let value: u64 = 0;
    for (let i = bytes - 1; i >= 0; i--) value = (value << 8) | (<u64>this.byteAt(offset + i));
    return value;
  }

  /** The place of that byte in the ring, for `bits.seek`. */
  bitAt(offset: i32): i32 {
    return 8 * ((this.start + offset) & (RING_BYTES - 1));
  }
}

const rings: usize = memory.data(MAX_ANTENNAS * RING_BYTES, 8);
const streams = changetype<Table<Stream>>(
  memory.data(MAX_ANTENNAS * ((offsetof<Stream>() + 7) & ~7), 8),
);
