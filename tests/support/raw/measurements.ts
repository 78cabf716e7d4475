/** Writes epochs as RXM-RAWX and as MSM. */
import { SPEED_OF_LIGHT_M_S } from "../../../host/common/constants.js";
import {
  prnOf,
  type System,
  systemOf,
  SYSTEMS,
  WAVELENGTHS_M,
} from "../../../host/common/satellites.js";
import type { TrackedSample } from "../../../host/formats/samples.js";
import { bytesOf, field } from "./bit-text.js";
import { rtcmFrame, ubxFrame } from "./frames.js";

export interface Sent extends TrackedSample {
  /** In place of a long lock, or of none if it was lost. */
  locked_ms?: number;
  /** The format's number for the signal, in place of the carrier's usual one. */
  signal?: number;
}

export const WEEK_US = 604_800e6;
export const GNSS_IDS: Record<System, number> = { G: 0, E: 2, C: 3, J: 5 };
const MSM_SERIES: Record<System, number> = { G: 1070, E: 1090, C: 1120, J: 1110 };
const LIGHT_MS_M = SPEED_OF_LIGHT_M_S / 1000;

const lockOf_ms = ({ locked_ms, lostLock }: Sent): number => locked_ms ?? (lostLock ? 0 : 1e9);

export function rawx(
  tag_us: number,
  satellites: readonly Sent[],
  hasReset: boolean = false,
): Buffer {
  const payload = Buffer.alloc(16 + 32 * satellites.length);
  payload.writeDoubleLE((tag_us % WEEK_US) / 1e6, 0);
  payload.writeUInt16LE(Math.floor(tag_us / WEEK_US), 8);
  payload.set([18, satellites.length, hasReset ? 3 : 1, 1], 10);
  satellites.forEach((one, index) => {
    const block = payload.subarray(16 + 32 * index);
    const system = systemOf(one.prn);
    const isGeostationary = system === "C" && (prnOf(one.prn) <= 5 || prnOf(one.prn) >= 59);
    const signal =
      one.signal ?? (system === "C" ? { b1i: +isGeostationary, l1: 5, b3i: 4 }[one.carrier] : 0);
    block.writeDoubleLE(one.pseudorange_m ?? 0, 0);
    block.writeDoubleLE((one.phase_cyc ?? 0) - (isGeostationary ? 0.5 : 0), 8);
    block.writeFloatLE(one.doppler_hz ?? 0, 16);
    block.set([GNSS_IDS[system], prnOf(one.prn), signal], 20);
    block.writeUInt16LE(Math.min(lockOf_ms(one), 64_500), 24);
    const status =
      +(one.pseudorange_m !== null) + 2 * +(one.phase_cyc !== null) + 4 * +!one.halfCycle;
    block.set([Math.round(one.cn0_db_hz ?? 0), 4, 1, 4, status], 26);
  });
  return ubxFrame(0x15, payload);
}

/** A message for each system, or more where its cells are over 64. */
export function msm(kind: number, tag_us: number, satellites: readonly Sent[]): Buffer[] {
  const groups = SYSTEMS.flatMap((system) => {
    const own = satellites.filter(({ prn }) => systemOf(prn) === system);
    const prns = distinct(own.map(({ prn }) => prn));
    const room = Math.floor(64 / distinct(own.map(signalOf)).length);
    return Array.from({ length: Math.ceil(prns.length / room) }, (_, at) =>
      own.filter(({ prn }) => prns.slice(at * room, (at + 1) * room).includes(prn)),
    );
  });
  return groups.map((group, at) => msmMessage(kind, tag_us, group, at < groups.length - 1));
}

export function msmMessage(
  kind: number,
  tag_us: number,
  sent: readonly Sent[],
  more: boolean,
): Buffer {
  const system = systemOf(sent[0].prn);
  const [isFine, hasRates] = [kind >= 6, kind % 2 === 1];
  const cells = sent.toSorted((a, b) => a.prn - b.prn || signalOf(a) - signalOf(b));
  const [prns, signals] = [distinct(cells.map(({ prn }) => prn)), distinct(cells.map(signalOf))];
  const mask = (length: number, ones: number[]): string =>
    Array.from({ length }, (_, at) => +ones.includes(at + 1)).join("");
  const leader = (prn: number): Sent => cells.find((one) => one.prn === prn) ?? cells[0];
  const rough = (prn: number): number =>
    Math.round((1024 * (leader(prn).pseudorange_m ?? 0)) / LIGHT_MS_M);
  const rate_m_s = ({ doppler_hz, carrier }: Sent): number =>
    -(doppler_hz ?? NaN) * WAVELENGTHS_M[carrier];
  const roughRate = (prn: number): number => Math.round(rate_m_s(leader(prn)));
  const orInvalid = (value: number, width: number): string =>
    field(Math.abs(value) < 2 ** (width - 1) ? value : -(2 ** (width - 1)), width);
  const rest_ms = (prn: number, range_m: number | null): number =>
    (range_m ?? NaN) / LIGHT_MS_M - rough(prn) / 1024;
  const time_ms = ((tag_us - (system === "C" ? 14e6 : 0)) % WEEK_US) / 1000;
  const bits = [
    [
      field(MSM_SERIES[system] + kind, 12),
      field(0, 12),
      field(time_ms, 30),
      field(+more, 1),
      field(0, 18),
    ],
    [mask(64, prns.map(prnOf)), mask(32, signals)],
    prns.flatMap((prn) =>
      signals.map((id) => +cells.some((one) => one.prn === prn && signalOf(one) === id)),
    ),
    prns.map((prn) => field(rough(prn) >> 10 || 255, 8)),
    hasRates ? prns.map(() => field(0, 4)) : [],
    prns.map((prn) => field(rough(prn), 10)),
    hasRates ? prns.map((prn) => orInvalid(roughRate(prn), 14)) : [],
    cells.map((one) =>
      orInvalid(rest_ms(one.prn, one.pseudorange_m) * 2 ** (isFine ? 29 : 24), isFine ? 20 : 15),
    ),
    cells.map(({ prn, phase_cyc, carrier }) =>
      orInvalid(
        rest_ms(prn, (phase_cyc ?? NaN) * WAVELENGTHS_M[carrier]) * 2 ** (isFine ? 31 : 29),
        isFine ? 24 : 22,
      ),
    ),
    cells.map((one) =>
      isFine ? field(fineLock(lockOf_ms(one)), 10) : field(coarseLock(lockOf_ms(one)), 4),
    ),
    cells.map(({ halfCycle }) => +halfCycle),
    cells.map(({ cn0_db_hz }) =>
      isFine ? field(16 * (cn0_db_hz ?? 0), 10) : field(cn0_db_hz ?? 0, 6),
    ),
    hasRates ? cells.map((one) => orInvalid(1e4 * (rate_m_s(one) - roughRate(one.prn)), 15)) : [],
  ];
  return rtcmFrame(bytesOf(bits.flat().join("")));
}

function signalOf({ prn, carrier, signal }: Sent): number {
  return signal ?? (systemOf(prn) === "C" ? { b1i: 2, l1: 31, b3i: 8 }[carrier] : 2);
}

function distinct(values: number[]): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}

/** DF402. */
function coarseLock(locked_ms: number): number {
  return Math.min(Math.max(Math.floor(Math.log2(locked_ms)) - 4, 0), 15);
}

/** DF407: a millisecond a step up to 64, and then steps that double after every 32. */
function fineLock(locked_ms: number): number {
  let [indicator, reached_ms, step_ms] = [0, 0, 1];
  while (indicator < 704 && reached_ms + step_ms <= locked_ms) {
    reached_ms += step_ms;
    if (++indicator >= 64 && indicator % 32 === 0) step_ms *= 2;
  }
  return indicator;
}
