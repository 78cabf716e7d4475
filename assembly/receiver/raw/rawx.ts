// UBX-RXM-RAWX: one epoch of a u-blox receiver. It may be eight times as long as the ring, so each
// measurement is taken as it comes, into a draft that is kept only if the checksum is right.
import {
  Carrier,
  HALF_CYCLE_BIT,
  LOST_LOCK_BIT,
  PHASE_BIT,
  PSEUDORANGE_BIT,
  RANGE_RATE_BIT,
} from "../../generated/constants";
import { hasBit } from "../../math/scalar";
import { System } from "../../sensors/signals";
import * as calendar from "./calendar";
import * as gathering from "./gathering";
import { Stream } from "./stream";
import { isGeostationary, NO_SYSTEM, PAYLOAD_AT, systemOfGnssId } from "./ubx";
import { tracking } from "./workspace";

const HEAD_BYTES: i32 = 16;
const BLOCK_BYTES: i32 = 32;
const MAX_BLOCKS: i32 = 255;

/** Offsets in the payload's head. */
const enum Head {
  TIME_OF_WEEK = 0,
  WEEK = 8,
  COUNT = 11,
  STATUS = 12,
}

/** Offsets in one measurement's block. */
const enum Block {
  PSEUDORANGE = 0,
  PHASE = 8,
  DOPPLER = 16,
  GNSS_ID = 20,
  PRN = 21,
  SIGNAL_ID = 22,
  LOCK_TIME = 24,
  CN0 = 26,
  PHASE_SIGMA = 28,
  STATUS = 30,
}

const CLOCK_RESET: i32 = 2;
const PSEUDORANGE_VALID: i32 = 1;
const PHASE_VALID: i32 = 2;
const HALF_CYCLE_RESOLVED: i32 = 4;
const LONGEST_LOCK_MS: i32 = 64_500;
/** In steps of 0.004 cycles. A loop that is noisier than this slips without saying so. */
const MAX_PHASE_SIGMA: i32 = 5;
/** Bit i: BeiDou's signal i is on that carrier. */
const B1I_SIGNALS: i32 = 0x003;
const B1C_SIGNALS: i32 = 0x060;
const B3I_SIGNALS: i32 = 0x410;
const NO_CARRIER: i32 = -1;

/** What `stream.rawxState` says of the message in hand. */
const enum State {
  IMPOSSIBLE,
  /** The receiver has no measurements yet, or no date. */
  IDLE,
  MEASURING,
}

export function mayHave(payloadBytes: i32): bool {
  const blockBytes = payloadBytes - HEAD_BYTES;
  return blockBytes >= 0 && blockBytes % BLOCK_BYTES == 0 && blockBytes <= MAX_BLOCKS * BLOCK_BYTES;
}

/** After each byte. */
export function follow(stream: Stream): void {
  const pastHead = stream.taken - PAYLOAD_AT - HEAD_BYTES;
  if (pastHead < 0 || pastHead % BLOCK_BYTES != 0) return;
  if (pastHead == 0) stream.rawxState = <u8>readHead(stream);
  else if (stream.rawxState == State.MEASURING) readBlock(stream, stream.taken - BLOCK_BYTES);
}

/** Once the checksum has been found right. */
export function finish(stream: Stream): bool {
  if (stream.rawxState == State.MEASURING) {
    stream.rawxTag_us = stream.tag_us;
    stream.counters.epochs++;
    gathering.close(stream);
  }
  return stream.rawxState != State.IMPOSSIBLE;
}

function readHead(stream: Stream): State {
  const count = stream.byteAt(PAYLOAD_AT + Head.COUNT);
  const week = <i64>stream.numberAt(PAYLOAD_AT + Head.WEEK, 2);
  const ofWeek_s = reinterpret<f64>(stream.numberAt(PAYLOAD_AT + Head.TIME_OF_WEEK, 8));
  if (count != (stream.length - PAYLOAD_AT - HEAD_BYTES) / BLOCK_BYTES) return State.IMPOSSIBLE;
  if (count == 0 || week == 0) return State.IDLE;
  if (!(ofWeek_s >= -1 && ofWeek_s <= calendar.WEEK_S + 1)) return State.IMPOSSIBLE;
  const tag_us = week * calendar.WEEK_US + <i64>nearest(1e6 * ofWeek_s);
  if (!calendar.isPossible(tag_us)) return State.IMPOSSIBLE;
  if (stream.isGathering) gathering.close(stream);
  if ((stream.byteAt(PAYLOAD_AT + Head.STATUS) & CLOCK_RESET) != 0) stream.hasReset = true;
  gathering.open(stream, tag_us);
  return State.MEASURING;
}

function readBlock(stream: Stream, at: i32): void {
  const system = systemOfGnssId(stream.byteAt(at + Block.GNSS_ID));
  const prn = stream.byteAt(at + Block.PRN);
  const signal = stream.byteAt(at + Block.SIGNAL_ID);
  const carrier = system == NO_SYSTEM ? NO_CARRIER : carrierOf(system, signal);
  if (carrier == NO_CARRIER) return;
  tracking.carrier = carrier;
  tracking.pseudorange_m = reinterpret<f64>(stream.numberAt(at + Block.PSEUDORANGE, 8));
  tracking.phase_cyc = reinterpret<f64>(stream.numberAt(at + Block.PHASE, 8));
  tracking.doppler_hz = reinterpret<f32>(<u32>stream.numberAt(at + Block.DOPPLER, 4));
  tracking.cn0_db_hz = stream.byteAt(at + Block.CN0);
  tracking.valid = validityOf(stream, at);
  // These receivers have the geostationary satellites' phases half a cycle from all the others'.
  if (system == System.BEIDOU && isGeostationary(prn)) tracking.phase_cyc += 0.5;
  // B1I has a number for each of its two messages, and is one signal.
  gathering.add(stream, system, prn, carrier == Carrier.B1I ? 0 : signal);
}

function validityOf(stream: Stream, at: i32): i32 {
  const status = stream.byteAt(at + Block.STATUS);
  const isSteady = (stream.byteAt(at + Block.PHASE_SIGMA) & 15) <= MAX_PHASE_SIGMA;
  const locked_ms = <i32>stream.numberAt(at + Block.LOCK_TIME, 2);
  // A phase that has not been started is zero, less any half cycle that was subtracted.
  const isStarted = tracking.phase_cyc != 0 && tracking.phase_cyc != -0.5;
  let valid = RANGE_RATE_BIT;
  if ((status & PSEUDORANGE_VALID) != 0) valid |= PSEUDORANGE_BIT;
  if ((status & PHASE_VALID) != 0 && isSteady && isStarted) valid |= PHASE_BIT;
  if ((status & HALF_CYCLE_RESOLVED) == 0) valid |= HALF_CYCLE_BIT;
  if (gathering.mayHaveSlipped(stream, locked_ms, LONGEST_LOCK_MS)) valid |= LOST_LOCK_BIT;
  return valid;
}

/** Signal 0 is L1 C/A or E1-C, and Galileo's signal 1 is E1-B. */
function carrierOf(system: System, signal: i32): i32 {
  if (system != System.BEIDOU)
    return signal == 0 || (system == System.GALILEO && signal == 1) ? Carrier.L1 : NO_CARRIER;
  if (signal >= 32) return NO_CARRIER;
  if (hasBit(B1I_SIGNALS, signal)) return Carrier.B1I;
  if (hasBit(B1C_SIGNALS, signal)) return Carrier.L1;
  return hasBit(B3I_SIGNALS, signal) ? Carrier.B3I : NO_CARRIER;
}
