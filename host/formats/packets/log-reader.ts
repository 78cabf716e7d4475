import { createReadStream } from "node:fs";
import { type FileHandle, open, stat } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { z } from "zod";
import { InputError } from "../../common/errors.js";
import { triple } from "../../common/vector.js";
import { CRC_BYTES } from "../../link/codec.js";
import { crc16 } from "../../link/crc.js";
import { type Exchange, INBOX_BYTES, type ModuleName } from "../../link/processor.js";
import { fileError } from "../file-errors.js";
import type { TruthSample } from "../samples.js";
import { parseScenario } from "../scenario/scenario.js";
import {
  EXCHANGE_HEAD_BYTES,
  FIRST_LOG_VERSION,
  LOG_MAGIC,
  LOG_VERSION,
  type LogEnd,
  type LoggedTick,
  type LogHeader,
  PREAMBLE_BYTES,
  RECORD,
  RECORD_HEAD_BYTES,
  TRUTH_BYTES,
} from "./log.js";

const SHA256 = z
  .string()
  .regex(/^[0-9a-f]{64}$/)
  .nullish();
const HEADER_SCHEMA = z.object({
  start_us: z.int().nonnegative(),
  scenario: z.unknown(),
  wasm_sha256: SHA256,
  receiver_wasm_sha256: SHA256,
});
const END_SCHEMA = z.object({ ticks: z.int(), scheduler: z.record(z.string(), z.number()) });
const CHUNK_BYTES = 1 << 18;
/** Keeps a damaged length from filling the memory. */
const MAX_BODY_BYTES = 1 << 24;
/** Likewise for the calls that configure the receiver module, of which a flight has a few. */
const MAX_RECEIVER_CALLS = 1024;

/** Goes by the first bytes. A pipe is never taken for a log, as looking would use them up. */
export async function isPacketLog(path: string): Promise<boolean> {
  try {
    if (!(await stat(path)).isFile()) return false;
    return LOG_MAGIC.equals(await buffer(createReadStream(path, { end: LOG_MAGIC.length - 1 })));
  } catch (error) {
    throw fileError(path, "read", error);
  }
}

/** Reads a log tick by tick, in constant memory. Damage and truncation are InputErrors. */
export class PacketLogReader {
  header!: LogHeader;
  /** Known once `next` has returned null. */
  end: LogEnd | null = null;
  private unread: Buffer = Buffer.alloc(0);
  private readBytes: number = 0;
  private ticks: number = 0;
  private clockStarted: boolean = false;

  private constructor(
    readonly path: string,
    private readonly file: FileHandle,
    private readonly fileBytes: number,
  ) {}

  static async open(path: string): Promise<PacketLogReader> {
    let file: FileHandle | undefined;
    try {
      file = await open(path);
      const reader = new PacketLogReader(path, file, (await file.stat()).size);
      await reader.readHeader();
      return reader;
    } catch (error) {
      await file?.close();
      throw fileError(path, "read", error);
    }
  }

  /** Null after the last tick. Configuration ticks come first. */
  async next(): Promise<LoggedTick | null> {
    if (this.end) return null;
    const receiver: Exchange[] = [];
    let { kind, body } = await this.readRecord();
    while (kind === RECORD.receiver && receiver.length < MAX_RECEIVER_CALLS) {
      const { inbox, outbox } = this.decodeExchange("receiver", body);
      receiver.push({ inbox, outbox });
      ({ kind, body } = await this.readRecord());
    }
    if (kind === RECORD.end && receiver.length === 0) return this.finish(body);
    this.clockStarted ||= kind === RECORD.tick || receiver.length > 0;
    if (kind !== (this.clockStarted ? RECORD.tick : RECORD.configuration)) {
      throw this.damaged(`a record of kind ${kind} is out of place`);
    }
    const tick = this.decodeExchange("ads", body);
    this.ticks++;
    return receiver.length > 0 ? { ...tick, receiver } : tick;
  }

  /** From 0 to 1. */
  progress(): number {
    return Math.min(1, this.readBytes / this.fileBytes);
  }

  close(): Promise<void> {
    return this.file.close();
  }

  private async readHeader(): Promise<void> {
    await this.fill(PREAMBLE_BYTES);
    if (!this.unread.subarray(0, LOG_MAGIC.length).equals(LOG_MAGIC)) {
      throw new InputError(`${this.path}: not a packet log, nor a folder with a recording`);
    }
    const version = (await this.take(PREAMBLE_BYTES)).readUInt16BE(LOG_MAGIC.length);
    if (version < FIRST_LOG_VERSION || version > LOG_VERSION) {
      throw new InputError(
        `${this.path}: a packet log of version ${version}; this program reads versions ${FIRST_LOG_VERSION} to ${LOG_VERSION}`,
      );
    }
    const { kind, body } = await this.readRecord();
    if (kind !== RECORD.header) throw this.damaged("it has no header");
    const header = this.decodeJson(HEADER_SCHEMA, body);
    this.header = { ...header, scenario: parseScenario(header.scenario, { origin: this.path }) };
  }

  private async finish(body: Buffer): Promise<null> {
    const end = this.decodeJson(END_SCHEMA, body);
    if (end.ticks !== this.ticks) throw this.damaged(`it should hold ${end.ticks} ticks`);
    if (await this.fill(1)) throw this.damaged("bytes follow its end");
    this.end = end;
    return null;
  }

  private decodeExchange(module: ModuleName, body: Buffer): LoggedTick {
    if (body.length < EXCHANGE_HEAD_BYTES) throw this.damaged("a record is too short");
    const time_us = Number(body.readBigInt64BE());
    const inboxBytes = body.readUInt16BE(8);
    const outboxAt = EXCHANGE_HEAD_BYTES + inboxBytes;
    const truthAt = outboxAt + body.readUInt16BE(10);
    const hasTruth = body.length === truthAt + TRUTH_BYTES;
    if (inboxBytes > INBOX_BYTES[module] || !(hasTruth || body.length === truthAt)) {
      throw this.damaged("a record's lengths are impossible");
    }
    return {
      time_us: this.clockStarted ? time_us : null,
      inbox: body.subarray(EXCHANGE_HEAD_BYTES, outboxAt),
      outbox: body.subarray(outboxAt, truthAt),
      truth: hasTruth ? decodeTruth(time_us, body.subarray(truthAt)) : null,
    };
  }

  private decodeJson<T>(schema: z.ZodType<T>, body: Buffer): T {
    try {
      return schema.parse(JSON.parse(body.toString()));
    } catch {
      throw this.damaged("a record does not hold the JSON that it should");
    }
  }

  private async readRecord(): Promise<{ kind: number; body: Buffer }> {
    const bodyBytes = (await this.fill(RECORD_HEAD_BYTES)) ? this.unread.readUInt32BE(1) : 0;
    if (bodyBytes > MAX_BODY_BYTES) throw this.damaged("a record is too long");
    const record = await this.take(RECORD_HEAD_BYTES + bodyBytes + CRC_BYTES);
    if (crc16(record) !== 0) throw this.damaged("a record fails its CRC");
    return { kind: record[0], body: record.subarray(RECORD_HEAD_BYTES, -CRC_BYTES) };
  }

  private async take(bytes: number): Promise<Buffer> {
    if (!(await this.fill(bytes))) {
      throw new InputError(`${this.path}: the log is cut short after ${this.ticks} ticks`);
    }
    const taken = this.unread.subarray(0, bytes);
    this.unread = this.unread.subarray(bytes);
    this.readBytes += bytes;
    return taken;
  }

  /** False if the file ends before that many bytes are at hand. */
  private async fill(bytes: number): Promise<boolean> {
    while (this.unread.length < bytes) {
      const { buffer, bytesRead } = await this.file.read({
        buffer: Buffer.allocUnsafe(CHUNK_BYTES),
      });
      if (bytesRead === 0) return false;
      this.unread = Buffer.concat([this.unread, buffer.subarray(0, bytesRead)]);
    }
    return true;
  }

  private damaged(cause: string): InputError {
    return new InputError(`${this.path}: the log is damaged after ${this.ticks} ticks: ${cause}`);
  }
}

function decodeTruth(time_us: number, bytes: Buffer): TruthSample {
  const value = (index: number): number => bytes.readDoubleBE(8 * index);
  const truth: TruthSample = { time_us, q_BN: [value(0), value(1), value(2), value(3)] };
  if (!Number.isNaN(value(4))) truth.omega_BI_B = triple((axis) => value(4 + axis));
  if (!Number.isNaN(value(7))) truth.gyro_bias_rad_s = triple((axis) => value(7 + axis));
  return truth;
}
