/** Compares two processors' output byte for byte, and says where they first part. */
import { CRC_BYTES, packetBytes, payloadOffset, PRIMARY_HEADER_BYTES } from "./codec.js";
import { leafFields } from "./leaf-fields.js";
import { PACKETS, type PacketName } from "./packets.js";
import { payloadCodec } from "./payload.js";
import type { ModuleName } from "./processor.js";
import { packetAt } from "./scan.js";

export interface Difference {
  /** Offset in the outbox of the first byte that differs. */
  byte: number;
  /** Null where the expected outbox has no packet. */
  packet: PacketName | null;
  /** A path such as `gyros[1].innovation`, or `header`, `crc` or `length`. */
  field: string;
  expected: string;
  actual: string;
}

export interface Mismatch extends Difference {
  /** From 1, counting the configuration ticks. */
  tick: number;
  module: ModuleName;
}

export interface Comparison {
  /** Those that load the configuration included. */
  ticks: number;
  /** In which either module differed. */
  mismatched_ticks: number;
  first_mismatch: Mismatch | null;
}

export class Comparer {
  readonly result: Comparison = { ticks: 0, mismatched_ticks: 0, first_mismatch: null };
  private lastMismatchedTick: number = 0;

  /** A tick ends with its call of ads.wasm. Any calls of the receiver module come before that. */
  add(expected: Uint8Array, actual: Uint8Array, module: ModuleName = "ads"): void {
    const tick = this.result.ticks + 1;
    if (module === "ads") this.result.ticks = tick;
    if (tick === this.lastMismatchedTick || Buffer.compare(expected, actual) === 0) return;
    this.lastMismatchedTick = tick;
    this.result.mismatched_ticks++;
    this.result.first_mismatch ??= { tick, module, ...firstDifference(expected, actual) };
  }
}

export function describeMismatch(mismatch: Mismatch): string {
  const { tick, module, packet, field, expected, actual } = mismatch;
  return `tick ${tick}, ${packet ?? "outbox"} ${field}: expected ${expected}, got ${actual}, from ${module}.wasm`;
}

/** The expected outbox gives the layout, so the actual one may be any bytes at all. */
function firstDifference(expected: Uint8Array, actual: Uint8Array): Difference {
  let byte = 0;
  while (byte < expected.length && expected[byte] === actual[byte]) byte++;

  const { packet, start } = packetAround(expected, byte);
  const { field, at, bytes, show } = packet ? partAt(packet, byte - start) : rawPart(byte - start);
  const [from, to] = [start + at, start + at + bytes];
  if (to > Math.min(expected.length, actual.length)) {
    const [wanted, got] = [expected, actual].map(({ length }) => `${length} bytes in the outbox`);
    return { byte, packet, field: "length", expected: wanted, actual: got };
  }
  const [wanted, got] = [expected, actual].map((outbox) => show(outbox.subarray(from, to)));
  return { byte, packet, field, expected: wanted, actual: got };
}

function packetAround(
  outbox: Uint8Array,
  byte: number,
): { packet: PacketName | null; start: number } {
  let start = 0;
  for (let found = packetAt(outbox, start); found; found = packetAt(outbox, start)) {
    if (byte < start + found.bytes) return { packet: found.packet.name, start };
    start += found.bytes;
  }
  return { packet: null, start };
}

interface Part {
  field: string;
  at: number;
  bytes: number;
  show: (bytes: Uint8Array) => string;
}

function partAt(name: PacketName, offset: number): Part {
  const definition = PACKETS[name];
  const payloadAt = payloadOffset(definition);
  if (offset < PRIMARY_HEADER_BYTES) return rawPart(0, PRIMARY_HEADER_BYTES, "header");
  if (offset < payloadAt) {
    return rawPart(PRIMARY_HEADER_BYTES, payloadAt - PRIMARY_HEADER_BYTES, "time header");
  }
  for (const { path, at, bytes, field } of leafFields(definition.fields, payloadAt)) {
    if (offset >= at + bytes) continue;
    const codec = payloadCodec({ value: field });
    const show = (raw: Uint8Array): string => {
      const { value } = codec.read(new DataView(raw.buffer, raw.byteOffset), 0) as {
        value: number | string;
      };
      return `${value} (${hex(raw)})`;
    };
    return { field: path, at, bytes, show };
  }
  return rawPart(packetBytes(definition) - CRC_BYTES, CRC_BYTES, "crc");
}

function rawPart(at: number, bytes: number = 1, field: string = "byte"): Part {
  return { field, at, bytes, show: hex };
}

function hex(bytes: Uint8Array): string {
  return `0x${Buffer.from(bytes).toString("hex")}`;
}
