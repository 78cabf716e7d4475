import { CRC_BYTES } from "../../link/codec.js";
import { crc16 } from "../../link/crc.js";
import type { Exchange } from "../../link/processor.js";
import type { OutputFile } from "../output-folder.js";
import type { TruthSample } from "../samples.js";
import {
  EXCHANGE_HEAD_BYTES,
  LOG_MAGIC,
  LOG_VERSION,
  type LoggedTick,
  type LogHeader,
  PREAMBLE_BYTES,
  RECORD,
  RECORD_HEAD_BYTES,
  TRUTH_BYTES,
} from "./log.js";

const UNKNOWN = [NaN, NaN, NaN];

export class PacketLogWriter {
  private ticks: number = 0;

  constructor(
    private readonly file: OutputFile,
    header: LogHeader,
  ) {
    const preamble = Buffer.concat([LOG_MAGIC], PREAMBLE_BYTES);
    preamble.writeUInt16BE(LOG_VERSION, LOG_MAGIC.length);
    file.write(preamble);
    this.writeRecord(RECORD.header, [Buffer.from(JSON.stringify(header))]);
  }

  write(tick: LoggedTick): void {
    const { time_us, receiver = [], truth } = tick;
    for (const call of receiver) this.writeExchange(RECORD.receiver, time_us, call, null);
    this.writeExchange(time_us === null ? RECORD.configuration : RECORD.tick, time_us, tick, truth);
    this.ticks++;
  }

  /** A log without this last record is known to be cut short. */
  close(scheduler: object): void {
    this.writeRecord(RECORD.end, [Buffer.from(JSON.stringify({ ticks: this.ticks, scheduler }))]);
    this.file.close();
  }

  private writeExchange(
    kind: number,
    time_us: number | null,
    { inbox, outbox }: Exchange,
    truth: TruthSample | null,
  ): void {
    const head = Buffer.allocUnsafe(EXCHANGE_HEAD_BYTES);
    head.writeBigInt64BE(BigInt(time_us ?? 0));
    head.writeUInt16BE(inbox.length, 8);
    head.writeUInt16BE(outbox.length, 10);
    this.writeRecord(kind, [head, inbox, outbox, ...(truth ? [encodeTruth(truth)] : [])]);
  }

  private writeRecord(kind: number, body: Uint8Array[]): void {
    const record = Buffer.concat([
      Buffer.alloc(RECORD_HEAD_BYTES),
      ...body,
      Buffer.alloc(CRC_BYTES),
    ]);
    const crcAt = record.length - CRC_BYTES;
    record.writeUInt8(kind);
    record.writeUInt32BE(crcAt - RECORD_HEAD_BYTES, 1);
    record.writeUInt16BE(crc16(record, 0, crcAt), crcAt);
    this.file.write(record);
  }
}

function encodeTruth({ q_BN, omega_BI_B, gyro_bias_rad_s }: TruthSample): Buffer {
  const bytes = Buffer.allocUnsafe(TRUTH_BYTES);
  const values = [...q_BN, ...(omega_BI_B ?? UNKNOWN), ...(gyro_bias_rad_s ?? UNKNOWN)];
  values.forEach((value, index) => bytes.writeDoubleBE(value, 8 * index));
  return bytes;
}
