/** From the records of one epoch to their measurements on one carrier each. */
import { SECOND_CARRIER, type System, systemOf } from "../../common/satellites.js";
import { lineError, quoted } from "../file-errors.js";
import type { Reading, TrackedSample } from "../samples.js";
import type { Column, Layout, ObservationHeader, Signal } from "./observation-header.js";

/** One satellite's observations, side by side even where RINEX 2 spreads them over lines. */
export interface SatelliteRecord {
  prn: number;
  text: string;
  line: number;
}

/** A value, a loss-of-lock digit and a strength digit. */
export const FIELD_WIDTH = 16;
export const VALUE_WIDTH = 14;
export const RINEX_2_FIELDS_PER_LINE = 5;
const LOST_LOCK_BIT = 1;
const HALF_CYCLE_BIT = 2;
const DB_HZ_PER_DIGIT = 6;
/** RINEX 2 leaves the unit of strength to the receiver. The strongest signal in dB-Hz lies here. */
const STRONGEST_DB_HZ = [35, 60] as const;
/** RINEX's digit for a good signal. */
const GOOD_GRADE = 5;
const FIXED_POINT = /^ *[+-]?\d*\.?\d+ *$/;

export class ObservationValues {
  private readonly layouts: (readonly [System, Layout])[];
  /** How many more of the strength digits so far were good than poor. */
  private goodLead: number = 0;

  constructor(
    private readonly header: ObservationHeader,
    private readonly file: string,
    systems: readonly System[],
  ) {
    this.layouts = header.layouts(systems);
  }

  /** The satellites keep the order of their records. Any second carriers follow them all. */
  read(records: readonly SatelliteRecord[]): { signals: string[]; satellites: TrackedSample[] } {
    const chosen = this.layouts.flatMap(([system, layout]) => {
      const own = records.filter(({ prn }) => systemOf(prn) === system);
      return own.length > 0 ? { system, layout, signal: this.fullestSignal(own, layout) } : [];
    });
    for (const { system, signal } of chosen) {
      for (const record of records) {
        const grade = systemOf(record.prn) === system ? digit(record, signal.phase, 1) : 0;
        if (grade > 0) this.goodLead += grade >= GOOD_GRADE ? 1 : -1;
      }
    }
    const onCarrier = (isSecond: boolean): TrackedSample[] =>
      records.flatMap((record) => {
        const found = chosen.find(
          ({ system, layout }) =>
            system === systemOf(record.prn) && (layout.carrier === SECOND_CARRIER) === isSecond,
        );
        return found ? this.observation(record, found.layout, found.signal) : [];
      });
    const seconds = onCarrier(true).filter(({ phase_cyc }) => phase_cyc !== null);
    const satellites = [...onCarrier(false), ...seconds];
    if (this.header.version === 2) {
      const strongest = Math.max(...satellites.map(({ cn0_db_hz }) => cn0_db_hz ?? 0));
      if (strongest < STRONGEST_DB_HZ[0] || strongest > STRONGEST_DB_HZ[1]) {
        for (const satellite of satellites) satellite.cn0_db_hz = null;
      }
    }
    return { signals: chosen.map(({ signal }) => signal.name), satellites };
  }

  /**
   * Signals differ by quarter cycles, which not every writer removes. So all of a system's phases
   * in an epoch are of one signal, and what is left is common to them, like the receiver's clock.
   */
  private fullestSignal(records: readonly SatelliteRecord[], { signals }: Layout): Signal {
    if (signals.length === 1) return signals[0];
    const counts = signals.map(
      ({ phase }) => records.filter((record) => this.value(record, phase) !== null).length,
    );
    return signals[counts.indexOf(Math.max(...counts))];
  }

  private observation(record: SatelliteRecord, layout: Layout, signal: Signal): TrackedSample {
    let pseudorange_m: Reading = null;
    for (const column of layout.pseudoranges) pseudorange_m ??= this.value(record, column);
    const flags = digit(record, signal.phase, 0);
    // Some converters put a standard deviation there, which is small for most satellites.
    const isGraded = this.header.version > 2 && this.goodLead > 0;
    const grade = isGraded ? digit(record, signal.phase, 1) : 0;
    const graded_db_hz = grade === 0 ? null : (grade + 0.5) * DB_HZ_PER_DIGIT;
    return {
      prn: record.prn,
      carrier: layout.carrier,
      pseudorange_m,
      phase_cyc: this.value(record, signal.phase),
      doppler_hz: this.value(record, signal.doppler),
      cn0_db_hz: this.value(record, signal.strength) ?? graded_db_hz,
      lostLock: (flags & LOST_LOCK_BIT) !== 0,
      // In RINEX 2 the bit means the opposite of the header's wavelength factor.
      halfCycle: ((flags & HALF_CYCLE_BIT) !== 0) !== this.header.isSquaring(record.prn),
    };
  }

  /** A missing observation is written as blanks or as zero. */
  private value({ text, line }: SatelliteRecord, column: Column | undefined): Reading {
    if (!column) return null;
    const start = column.index * FIELD_WIDTH;
    const field = text.slice(start, start + VALUE_WIDTH);
    if (FIXED_POINT.test(field)) return Number(field) / column.scale || null;
    // Fortran fills a field that overflows with stars.
    if (/^[ *]*$/.test(field)) return null;
    const below =
      this.header.version === 2 ? Math.floor(column.index / RINEX_2_FIELDS_PER_LINE) : 0;
    throw lineError(this.file, line + below, `${quoted(field.trim())} is not a number`);
  }
}

function digit({ text }: SatelliteRecord, { index }: Column, place: number): number {
  return Number(text.charAt(index * FIELD_WIDTH + VALUE_WIDTH + place)) || 0;
}
