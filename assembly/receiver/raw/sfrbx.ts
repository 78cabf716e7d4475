// UBX-RXM-SFRBX: one subframe or page of a satellite's navigation message, with its check bits.
import { hasBit } from "../../math/scalar";
import { System } from "../../sensors/signals";
import { isSatellite } from "../orbits";
import * as beidou from "./beidou";
import * as bits from "./bits";
import * as inav from "./inav";
import * as lnav from "./lnav";
import { crc24, isBchWord, lnavParity } from "./parity";
import { Stream } from "./stream";
import { isGeostationary, NO_SYSTEM, PAYLOAD_AT, systemOfGnssId } from "./ubx";
import { PAGE } from "./workspace";

/** Offsets in the payload. */
const enum Field {
  GNSS_ID = 0,
  PRN = 1,
  SIGNAL_ID = 2,
  WORD_COUNT = 4,
  WORDS = 8,
}

const MAX_WORDS: i32 = 64;
const SUBFRAME_WORDS: i32 = 10;
const INAV_WORDS: i32 = 8;
/** The rest of a D2 subframe 1 is reserved. */
const D2_WORDS: i32 = 5;
const LNAV_PREAMBLE: u32 = 0x8b;
const BEIDOU_PREAMBLE: u32 = 0x712;
/** Bit i: signal i carries I/NAV, or D1 or D2. Receivers with one band call every signal 0. */
const INAV_SIGNALS: i32 = 0x023;
const BEIDOU_SIGNALS: i32 = 0x41f;
/** The CRC covers 114 bits of the even page and 82 of the odd. Four zeros lead, to make whole bytes. */
const EVEN_AT: i32 = 4;
const ODD_AT: i32 = EVEN_AT + 114;
const INAV_BYTES: i32 = 28;

export function mayHave(payloadBytes: i32): bool {
  const wordBytes = payloadBytes - Field.WORDS;
  return wordBytes >= 0 && wordBytes % 4 == 0 && wordBytes <= 4 * MAX_WORDS;
}

/** False if it is damaged. The messages of other signals and systems are passed over. */
export function decode(stream: Stream): bool {
  const system = systemOfGnssId(stream.byteAt(PAYLOAD_AT + Field.GNSS_ID));
  const prn = stream.byteAt(PAYLOAD_AT + Field.PRN);
  const signal = min(stream.byteAt(PAYLOAD_AT + Field.SIGNAL_ID), 31);
  const words = stream.byteAt(PAYLOAD_AT + Field.WORD_COUNT);
  if (words != (stream.length - PAYLOAD_AT - Field.WORDS) / 4) return false;
  if (system == NO_SYSTEM || !isSatellite(system, prn)) return true;
  const satellite = 64 * system + prn;
  if (system == System.GALILEO)
    return !hasBit(INAV_SIGNALS, signal) || words < INAV_WORDS || takeInav(stream, satellite);
  if (words != SUBFRAME_WORDS) return true;
  if (system == System.BEIDOU)
    return !hasBit(BEIDOU_SIGNALS, signal) || takeBeidou(stream, satellite, isGeostationary(prn));
  // Some receivers call CNAV's signal 0 too. Its words have no padding, so the preamble leads.
  return signal != 0 || wordOf(stream, 0) >> 24 == LNAV_PREAMBLE || takeLnav(stream, satellite);
}

function wordOf(stream: Stream, index: i32): u32 {
  return <u32>stream.numberAt(PAYLOAD_AT + Field.WORDS + 4 * index, 4);
}

/** Where the satellite inverted a word's data, the receiver has inverted it back, parity and all. */
function takeLnav(stream: Stream, satellite: i32): bool {
  let parity: u32 = 0;
  for (let i = 0; i < SUBFRAME_WORDS; i++) {
    const word = wordOf(stream, i);
    const data = (word >> 6) & 0xffffff;
    parity = lnavParity(data, parity);
    const wrong = (word ^ parity) & 0x3f;
    if (wrong != 0 && wrong != 0x3f) return false;
    bits.put(PAGE, 24 * i, 24, data);
  }
  return <u32>load<u8>(PAGE) == LNAV_PREAMBLE && lnav.take(stream, satellite);
}

function takeInav(stream: Stream, satellite: i32): bool {
  bits.put(PAGE, 0, EVEN_AT, 0);
  for (let i = 0; i < 3; i++) {
    bits.put(PAGE, EVEN_AT + 32 * i, 32, wordOf(stream, i));
    bits.put(PAGE, ODD_AT + 32 * i, 32, wordOf(stream, 4 + i));
  }
  bits.put(PAGE, EVEN_AT + 96, 18, wordOf(stream, 3) >> 14);
  bits.put(PAGE, ODD_AT + 96, 10, wordOf(stream, 7) >> 22);
  // Each page begins with a bit that says whether it is odd, and one that marks an alert.
  if (wordOf(stream, 0) >> 31 != 0 || wordOf(stream, 4) >> 31 != 1) return false;
  if (((wordOf(stream, 0) | wordOf(stream, 4)) >> 30) & 1) return true;
  if (crc24(PAGE, INAV_BYTES) != 0) return false;
  // Joins the word's last 16 bits to its first 112.
  bits.put(PAGE, ODD_AT, 16, bits.unsignedAt(ODD_AT + 2, 16));
  return inav.take(stream, satellite, EVEN_AT + 2);
}

/** The first word has one BCH word. The others have two: both sets of data, then both of checks. */
function takeBeidou(stream: Stream, satellite: i32, isD2: bool): bool {
  const first = wordOf(stream, 0);
  if (((first >> 19) & 0x7ff) != BEIDOU_PREAMBLE || !isBchWord(first >> 4, first)) return false;
  if (isD2 && ((first >> 12) & 7) != 1) return true;
  bits.put(PAGE, 0, 26, first >> 4);
  const words = isD2 ? D2_WORDS : SUBFRAME_WORDS;
  for (let i = 1; i < words; i++) {
    const word = wordOf(stream, i);
    if (!isBchWord(word >> 19, word >> 4) || !isBchWord(word >> 8, word)) return false;
    bits.put(PAGE, 4 + 22 * i, 22, word >> 8);
  }
  return isD2 ? beidou.takeD2(stream, satellite) : beidou.takeD1(stream, satellite);
}
