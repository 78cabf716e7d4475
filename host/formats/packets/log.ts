/** The packet log's layout, which its reader and writer share. docs/firmware.md describes it. */
import type { Exchange } from "../../link/processor.js";
import type { TruthSample } from "../samples.js";
import type { Scenario } from "../scenario/schema.js";

export const LOG_MAGIC = Buffer.from("IGPSPLOG");
export const LOG_VERSION = 2;
/** The same, without the receiver module. */
export const FIRST_LOG_VERSION = 1;
/** The magic, then the version. */
export const PREAMBLE_BYTES = LOG_MAGIC.length + 2;

/** A record is its kind (1 byte), its body's length (4), the body and a CRC-16 of all three. */
export const RECORD = { header: 1, configuration: 2, tick: 3, end: 4, receiver: 5 } as const;
export const RECORD_HEAD_BYTES = 5;
/** An exchange begins with its time (8 bytes) and the lengths of its inbox and outbox (2 each). */
export const EXCHANGE_HEAD_BYTES = 12;
/** Attitude, rate and gyro bias as doubles, NaN where unknown. */
export const TRUTH_BYTES = 8 * (4 + 3 + 3);

export interface LogHeader {
  /** The first tick is half a second after this. */
  start_us: number;
  /** For the report alone: the module is configured by the logged packets. */
  scenario: Scenario;
  /**
   * Of the ads.wasm that gave the outboxes. It is null if the processor did not know it, and absent
   * from the logs of the first release.
   */
  wasm_sha256?: string | null;
  /** The same for receiver.wasm, whether or not it flew. Absent in version 1. */
  receiver_wasm_sha256?: string | null;
}

/** One call of ads.wasm's `tick`. */
export interface LoggedTick {
  /** Null for a configuration tick, which runs before the clock starts. */
  time_us: number | null;
  inbox: Uint8Array;
  outbox: Uint8Array;
  /** The calls of receiver.wasm that came before, if it flies. Those before the last configure it. */
  receiver?: Exchange[];
  /** For scoring only. */
  truth: TruthSample | null;
}

export interface LogEnd {
  /** Configuration ticks included. */
  ticks: number;
  scheduler: Record<string, number>;
}
