// RTCM 10403.3's multiple signal messages, MSM4 to MSM7. Each has one system's measurements, or
// some of them. After the header and its masks, each field comes for all the satellites in turn,
// and then each for all the cells, a cell being one signal of one satellite.
import {
  Carrier,
  HALF_CYCLE_BIT,
  LOST_LOCK_BIT,
  PHASE_BIT,
  PSEUDORANGE_BIT,
  RANGE_RATE_BIT,
} from "../../generated/constants";
import { SECOND_US } from "../../math/scalar";
import { frequencyRatio, SPEED_OF_LIGHT_M_S, System, WAVELENGTH_M } from "../../sensors/signals";
import { Antenna } from "../antennas";
import * as bits from "./bits";
import * as calendar from "./calendar";
import * as gathering from "./gathering";
import { Stream } from "./stream";
import { tracking } from "./workspace";

/** Offsets in the header, in bits. */
const enum Header {
  TIME = 24,
  MORE_FOLLOW = 54,
  SATELLITE_MASK = 73,
  SIGNAL_MASK = 137,
  CELL_MASK = 169,
}

const MAX_CELLS: i32 = 64;
const NO_RANGE: u32 = 255;
const LIGHT_MS_M: f64 = SPEED_OF_LIGHT_M_S / 1000;
/** The longest locks that DF402 and DF407 can tell of. */
const LONGEST_COARSE_LOCK_MS: i32 = 1 << 19;
const LONGEST_FINE_LOCK_MS: i32 = 1 << 26;
const LAST_FINE_LOCK: i32 = 704;
/** A receiver that sends both has other time tags in RXM-RAWX, so the two are not mixed. */
const RAWX_HOLD_US: i64 = 60 * SECOND_US;
const NONE: i32 = -1;

/** Of the message in hand. MSM6 and MSM7 are fine, and MSM5 and MSM7 have rates. */
let isFine = false;
let hasRates = false;
let satellites = 0;
let cells = 0;
let satellitesAt = 0;
let cellsAt = 0;

/** Any kind of any system, since the last of an epoch may be one that is not used. */
export function isMsm(type: i32): bool {
  return type >= 1071 && type <= 1137 && type % 10 >= 1 && type % 10 <= 7;
}

function systemOfType(type: i32): i32 {
  const series = type / 10;
  if (series == 107) return System.GPS;
  if (series == 109) return System.GALILEO;
  return series == 111 ? System.QZSS : series == 112 ? System.BEIDOU : NONE;
}

/** The bit reader is at its start. False if it is impossible. */
export function decode(stream: Stream, type: i32, length: i32): bool {
  const at = bits.tell();
  const system = systemOfType(type);
  if (length < Header.CELL_MASK) return false;
  if (system != NONE && type % 10 >= 4) {
    const ofWeek_us = 1000 * <i64>bits.unsignedAt(at + Header.TIME, 30);
    if (ofWeek_us >= calendar.WEEK_US || !layOut(at, type % 10, length)) return false;
    const lag_us = system == System.BEIDOU ? calendar.BEIDOU_LAG_US : 0;
    const tag_us = calendar.date_us(ofWeek_us + lag_us);
    if (tag_us == 0 || abs(tag_us - stream.rawxTag_us) <= RAWX_HOLD_US) return true;
    join(stream, tag_us);
    readCells(stream, system, at);
  }
  if (stream.isGathering && bits.unsignedAt(at + Header.MORE_FOLLOW, 1) == 0)
    gathering.close(stream);
  return true;
}

/** Finds where the fields lie. False if they do not fit. */
function layOut(at: i32, kind: i32, length: i32): bool {
  isFine = kind >= 6;
  hasRates = (kind & 1) != 0;
  satellites = countOnes(at + Header.SATELLITE_MASK, 64);
  const maskBits = satellites * countOnes(at + Header.SIGNAL_MASK, 32);
  if (maskBits > MAX_CELLS) return false;
  cells = countOnes(at + Header.CELL_MASK, maskBits);
  satellitesAt = at + Header.CELL_MASK + maskBits;
  cellsAt = satellitesAt + satellites * (hasRates ? 36 : 18);
  return cellsAt + cells * ((isFine ? 65 : 48) + (hasRates ? 15 : 0)) <= at + length;
}

function countOnes(at: i32, width: i32): i32 {
  let ones = 0;
  for (let done = 0; done < width; done += 32)
    ones += popcnt(bits.unsignedAt(at + done, min(width - done, 32)));
  return ones;
}

/** A new time ends an epoch whose last message was lost. Some receivers mark every message as the last. */
function join(stream: Stream, tag_us: i64): void {
  if (tag_us != stream.tag_us) {
    if (stream.isGathering) gathering.close(stream);
    gathering.open(stream, tag_us);
    stream.counters.epochs++;
  } else if (!stream.isGathering) {
    Antenna.numbered(stream.antenna).resumeDraft(tag_us);
  }
  stream.isGathering = true;
}

function readCells(stream: Stream, system: System, at: i32): void {
  const signals = bits.unsignedAt(at + Header.SIGNAL_MASK, 32);
  let maskBit = at + Header.CELL_MASK;
  let satellite = 0;
  let cell = 0;
  for (let prn = 1; prn <= 64; prn++) {
    if (bits.unsignedAt(at + Header.SATELLITE_MASK + prn - 1, 1) == 0) continue;
    for (let left = signals; left != 0; left ^= 0x8000_0000 >>> clz(left)) {
      if (bits.unsignedAt(maskBit++, 1) == 0) continue;
      const signal = <i32>clz(left) + 1;
      const carrier = carrierOf(system, signal);
      if (carrier != NONE && readCell(stream, satellite, cell, carrier))
        gathering.add(stream, system, prn, signal);
      cell++;
    }
    satellite++;
  }
}

/** Signals 2 to 6 and 30 to 32 are on the first band. The lowest are those that most satellites send. */
function carrierOf(system: System, signal: i32): i32 {
  if (system == System.GALILEO) return signal >= 2 && signal <= 6 ? Carrier.L1 : NONE;
  if (signal >= 30) return Carrier.L1;
  if (signal >= 2 && signal <= 4) return system == System.BEIDOU ? Carrier.B1I : Carrier.L1;
  return system == System.BEIDOU && signal >= 8 && signal <= 10 ? Carrier.B3I : NONE;
}

/** Fills the workspace's `tracking`. False if the satellite has no range. */
function readCell(stream: Stream, satellite: i32, cell: i32, carrier: Carrier): bool {
  const whole_ms = bits.unsignedAt(satellitesAt + 8 * satellite, 8);
  if (whole_ms == NO_RANGE) return false;
  const fractionsAt = satellitesAt + satellites * (hasRates ? 12 : 8);
  const rough = (whole_ms << 10) | bits.unsignedAt(fractionsAt + 10 * satellite, 10);
  const perWavelength = frequencyRatio(carrier) * (1 / WAVELENGTH_M);
  tracking.carrier = carrier;
  tracking.valid = PSEUDORANGE_BIT | PHASE_BIT | (hasRates ? RANGE_RATE_BIT : 0);

  column = cellsAt;
  const code = signedField(cell, isFine ? 20 : 15, PSEUDORANGE_BIT);
  tracking.pseudorange_m = range_m(rough, code, isFine ? 29 : 24);
  const phase = signedField(cell, isFine ? 24 : 22, PHASE_BIT);
  tracking.phase_cyc = range_m(rough, phase, isFine ? 31 : 29) * perWavelength;
  if (hasSlipped(stream, field(cell, isFine ? 10 : 4))) tracking.valid |= LOST_LOCK_BIT;
  if (field(cell, 1) != 0) tracking.valid |= HALF_CYCLE_BIT;
  tracking.cn0_db_hz = isFine ? (field(cell, 10) + 8) >> 4 : field(cell, 6);
  if (!hasRates) return true;
  const fineRate = signedField(cell, 15, RANGE_RATE_BIT);
  column = fractionsAt + 10 * satellites;
  const rate_m_s = 1e-4 * <f64>(10_000 * signedField(satellite, 14, RANGE_RATE_BIT) + fineRate);
  tracking.doppler_hz = -rate_m_s * perWavelength;
  return true;
}

/** Where the next field begins, for the first cell. */
let column = 0;

function field(index: i32, width: i32): i32 {
  column += cells * width;
  return bits.unsignedAt(column + (index - cells) * width, width);
}

/** The most negative value marks a measurement as invalid. */
function signedField(index: i32, width: i32, validBit: i32): i32 {
  const value = (field(index, width) << (32 - width)) >> (32 - width);
  if (value == -1 << (width - 1)) tracking.valid &= ~validBit;
  return value;
}

/** The rough range is in 2⁻¹⁰ ms of light time, and the fine one in a smaller power of two. */
function range_m(rough: u32, fine: i32, fractionBits: i32): f64 {
  const steps = ((<i64>rough) << (fractionBits - 10)) + fine;
  return <f64>steps * bits.powerOfTwo(-fractionBits) * LIGHT_MS_M;
}

/** By the shortest lock that the indicator allows. The fine one has 32 steps to each doubling. */
function hasSlipped(stream: Stream, indicator: i32): bool {
  if (!isFine) {
    const coarse_ms = indicator == 0 ? 0 : 16 << indicator;
    return gathering.mayHaveSlipped(stream, coarse_ms, LONGEST_COARSE_LOCK_MS);
  }
  const step = min(indicator, LAST_FINE_LOCK);
  const fine_ms = step < 64 ? step : (32 + (step & 31)) << ((step >> 5) - 1);
  return gathering.mayHaveSlipped(stream, fine_ms, LONGEST_FINE_LOCK_MS);
}
