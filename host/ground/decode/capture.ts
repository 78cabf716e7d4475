/** The packets in a file: a packet log, or bytes as a ground system captured them. */
import { US_PER_S } from "../../common/constants.js";
import { announcedBytes, headerTime_s, PRIMARY_HEADER_BYTES } from "../../link/codec.js";
import { PACKETS, type Packet } from "../../link/packets.js";
import type { Exchange } from "../../link/processor.js";
import { type FoundPacket, packetAt, scanPackets } from "../../link/scan.js";
import { fileError } from "../../formats/file-errors.js";
import { type OnProgress, streamBytes } from "../../formats/text.js";
import { PacketLogReader } from "../../formats/packets/log-reader.js";

export interface CapturedPacket {
  packet: Packet;
  bytes: Uint8Array;
  /** From telemetry's header, or else of the logged tick. Null before the clock starts. */
  gps_time_s: number | null;
}

/** What a tick, or a stretch of a raw file, holds. */
export interface Batch {
  packets: CapturedPacket[];
  /** Bytes that belong to no sound packet. */
  skipped_bytes: number;
}

/** Each call's inbox, then its outbox. A log that is not whole ends in an InputError. */
export async function* loggedPackets(file: string, onProgress?: OnProgress): AsyncGenerator<Batch> {
  const log = await PacketLogReader.open(file);
  try {
    for (let tick = await log.next(); tick; tick = await log.next()) {
      const time_s = tick.time_us === null ? null : tick.time_us / US_PER_S;
      const calls = tick.receiver ?? [];
      for (const call of calls) yield* receiverBatches(call, call === calls.at(-1) ? time_s : null);
      for (const box of [tick.inbox, tick.outbox]) yield batchOf(box, scanPackets(box), time_s);
      onProgress?.(log.progress());
    }
  } finally {
    await log.close();
  }
}

/** Of its outbox only the telemetry counts here: the rest comes again in the other module's inbox. */
function receiverBatches({ inbox, outbox }: Exchange, time_s: number | null): Batch[] {
  const [taken, sent] = [inbox, outbox].map((box) => batchOf(box, scanPackets(box), time_s));
  const packets = sent.packets.filter(({ packet }) => PACKETS[packet.name].role === "telemetry");
  return [taken, { ...sent, packets }];
}

/** Packets may lie end to end, or among other bytes such as a recorder's own headers. */
export async function* rawPackets(file: string, onProgress?: OnProgress): AsyncGenerator<Batch> {
  let rest: Uint8Array = new Uint8Array();
  try {
    for await (const chunk of streamBytes(file, onProgress)) {
      const data = Buffer.concat([rest, chunk]);
      const { found, end } = scanWhileWhole(data);
      rest = data.subarray(end);
      yield batchOf(data.subarray(0, end), found, null);
    }
  } catch (error) {
    throw fileError(file, "read", error);
  }
  yield batchOf(rest, scanPackets(rest), null);
}

/** Stops where a packet may begin whose last bytes are yet to come. */
function scanWhileWhole(data: Uint8Array): { found: FoundPacket[]; end: number } {
  const found: FoundPacket[] = [];
  let at = 0;
  while (at + Math.max(announcedBytes(data, at), PRIMARY_HEADER_BYTES) <= data.length) {
    const next = packetAt(data, at);
    if (next) found.push(next);
    at += next?.bytes ?? 1;
  }
  return { found, end: at };
}

function batchOf(data: Uint8Array, found: Iterable<FoundPacket>, tick_s: number | null): Batch {
  const batch: Batch = { packets: [], skipped_bytes: data.length };
  for (const { packet, at, bytes: length } of found) {
    const bytes = data.subarray(at, at + length);
    const isTelemetry = PACKETS[packet.name].role === "telemetry";
    const gps_time_s = isTelemetry ? headerTime_s(bytes) || null : tick_s;
    batch.packets.push({ packet, bytes, gps_time_s });
    batch.skipped_bytes -= length;
  }
  return batch;
}
