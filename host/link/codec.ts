/** CCSDS space packets: primary header, a time header on telemetry, payload and CRC. */
import { crc16 } from "./crc.js";
import { PACKETS, type Packet, type PacketName } from "./packets.js";
import { payloadCodec, type PayloadCodec } from "./payload.js";
import { payloadBytes, type PacketDefinition } from "./schema.js";

export const PRIMARY_HEADER_BYTES = 6;
export const TIME_HEADER_BYTES = 6;
export const CRC_BYTES = 2;

/** In a packet's first two bytes. It is set in all that go into a module. */
export const TELECOMMAND_BIT = 0x1000;
const SECONDARY_HEADER_BIT = 0x0800;
const UNSEGMENTED = 0xc000;
const SEQUENCE_MASK = 0x3fff;

/** Bytes that are not a packet of this interface. */
export class PacketError extends Error {
  override readonly name: string = "PacketError";
}

export function payloadOffset({ role }: PacketDefinition): number {
  return PRIMARY_HEADER_BYTES + (role === "telemetry" ? TIME_HEADER_BYTES : 0);
}

export function packetBytes(definition: PacketDefinition): number {
  return payloadOffset(definition) + payloadBytes(definition.fields) + CRC_BYTES;
}

/** The header's first two bytes: version, type, secondary-header flag and APID. */
export function packetIdentity({ apid, role }: PacketDefinition): number {
  return apid | (role === "telemetry" ? SECONDARY_HEADER_BIT : TELECOMMAND_BIT);
}

interface Layout {
  name: PacketName;
  identity: number;
  payloadAt: number;
  bytes: number;
  codec: PayloadCodec;
}

const LAYOUTS = Object.entries(PACKETS).map(([name, definition]): Layout => ({
  name: name as PacketName,
  identity: packetIdentity(definition),
  payloadAt: payloadOffset(definition),
  bytes: packetBytes(definition),
  codec: payloadCodec(definition.fields),
}));
const BY_NAME = new Map(LAYOUTS.map((layout) => [layout.name, layout]));
const BY_IDENTITY = new Map(LAYOUTS.map((layout) => [layout.identity, layout]));

const SLAB_BYTES = 1 << 16;

/** Turns packets into bytes, and counts each kind's sequence. */
export class PacketEncoder {
  private readonly sequence = new Map<PacketName, number>();
  // Packets are cut from a slab: a buffer of its own for each would cost more than the encoding.
  private slab = new Uint8Array(SLAB_BYTES);
  private view = new DataView(this.slab.buffer);
  private used = 0;

  encode({ name, body }: Packet): Uint8Array {
    const layout = BY_NAME.get(name);
    if (!layout) throw new RangeError(`There is no packet named ${name}`);
    const start = this.reserve(layout.bytes);
    const crcAt = start + layout.bytes - CRC_BYTES;
    const count = this.sequence.get(name) ?? 0;
    this.view.setUint16(start, layout.identity);
    this.view.setUint16(start + 2, UNSEGMENTED | count);
    this.view.setUint16(start + 4, layout.bytes - PRIMARY_HEADER_BYTES - 1);
    layout.codec.write(this.view, start + layout.payloadAt, body);
    this.view.setUint16(crcAt, crc16(this.slab, start, crcAt));
    this.sequence.set(name, (count + 1) & SEQUENCE_MASK);
    return this.slab.subarray(start, start + layout.bytes);
  }

  private reserve(bytes: number): number {
    if (this.used + bytes > SLAB_BYTES) {
      this.slab = new Uint8Array(SLAB_BYTES);
      this.view = new DataView(this.slab.buffer);
      this.used = 0;
    }
    this.used += bytes;
    return this.used - bytes;
  }
}

/** Decodes packets that lie end to end. Throws a PacketError at the first that is not sound. */
export function decodePackets(bytes: Uint8Array): Packet[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const packets: Packet[] = [];
  for (let at = 0; at < bytes.length;) {
    const layout = checkFraming(bytes, view, at);
    const body = layout.codec.read(view, at + layout.payloadAt);
    packets.push({ name: layout.name, body } as Packet);
    at += layout.bytes;
  }
  return packets;
}

/** The length of the packet whose header lies at that byte, or 0 if it is no header of ours. */
export function announcedBytes(data: Uint8Array, at: number): number {
  if (at + PRIMARY_HEADER_BYTES > data.length) return 0;
  const stated = wordAt(data, at + 4) + PRIMARY_HEADER_BYTES + 1;
  return BY_IDENTITY.get(wordAt(data, at))?.bytes === stated ? stated : 0;
}

/** The module takes no packet that is not. */
export function isUnsegmented(packet: Uint8Array): boolean {
  return (wordAt(packet, 2) & UNSEGMENTED) === UNSEGMENTED;
}

export function sequenceCount(packet: Uint8Array): number {
  return wordAt(packet, 2) & SEQUENCE_MASK;
}

export function followsInSequence(earlier: number, later: number): boolean {
  return ((earlier + 1) & SEQUENCE_MASK) === later;
}

/** Of a telemetry packet. It is 0 before the module's clock starts. */
export function headerTime_s(packet: Uint8Array): number {
  return wordAt(packet, 6) * 2 ** 16 + wordAt(packet, 8) + wordAt(packet, 10) / 2 ** 16;
}

function wordAt(data: Uint8Array, at: number): number {
  return (data[at] << 8) | data[at + 1];
}

function checkFraming(bytes: Uint8Array, view: DataView, at: number): Layout {
  if (at + PRIMARY_HEADER_BYTES > bytes.length) throw faultAt(at, "the header is cut short");
  const layout = BY_IDENTITY.get(view.getUint16(at));
  if (!layout) throw faultAt(at, `no packet begins 0x${view.getUint16(at).toString(16)}`);
  const stated = view.getUint16(at + 4) + PRIMARY_HEADER_BYTES + 1;
  if (stated !== layout.bytes) {
    throw faultAt(at, `${layout.name} has ${layout.bytes} bytes, not ${stated}`);
  }
  if (at + stated > bytes.length) throw faultAt(at, `${layout.name} is cut short`);
  if (crc16(bytes, at, at + stated) !== 0) throw faultAt(at, `${layout.name} fails its CRC`);
  return layout;
}

function faultAt(at: number, cause: string): PacketError {
  return new PacketError(`At byte ${at}: ${cause}`);
}
