/** A RINEX 2, 3 or 4 observation file, read one epoch at a time. One signal of each system is kept. */
import { SPEED_OF_LIGHT_M_S, US_PER_S } from "../../common/constants.js";
import { satelliteNumber, type System, SYSTEMS } from "../../common/satellites.js";
import { quoted } from "../file-errors.js";
import type { TrackedSample } from "../samples.js";
import { calendarField } from "./fields.js";
import { editionOf, labelOf, readEdition, readHeader, VERSION_LABEL } from "./header.js";
import { Lines } from "./lines.js";
import { ObservationHeader } from "./observation-header.js";
import {
  FIELD_WIDTH,
  ObservationValues,
  RINEX_2_FIELDS_PER_LINE,
  type SatelliteRecord,
  VALUE_WIDTH,
} from "./observation-values.js";

export interface ObservationEpoch {
  /** What the receiver's clock read, on the GPS scale. */
  tag_us: number;
  /** Where the epoch begins in the file. */
  line: number;
  /** The codes of each system's phases, such as L1C for GPS and E L1C for Galileo. */
  signals: string[];
  satellites: TrackedSample[];
}

/** The time, which an event may leave blank; the flag; and the count of what follows. */
const EPOCH_2 = /^(.{26}) {2}([0-6 ])([ \d]{2}\d)/;
const EPOCH_3 = /^>(.{28}) {1,2}([0-6]) ?([ \d]{0,2}\d)/;
const SATELLITE = /^([A-Z ])([ \d]\d)/;
const POWER_FAILURE = 1;
const CYCLE_SLIP_RECORDS = 6;
const NAME_WIDTH = 3;
const RINEX_2_NAMES_COLUMN = 32;
const RINEX_2_NAMES_PER_LINE = 12;
const RINEX_2_LINE_WIDTH = RINEX_2_FIELDS_PER_LINE * FIELD_WIDTH;

export class ObservationFile {
  private values: ObservationValues;

  private constructor(
    readonly lines: Lines,
    public header: ObservationHeader,
    private readonly systems: readonly System[],
  ) {
    this.values = new ObservationValues(header, lines.file, systems);
  }

  static async open(file: string, systems: readonly System[] = SYSTEMS): Promise<ObservationFile> {
    const lines = new Lines(file);
    try {
      const header = new ObservationHeader(await readEdition(lines, "observation"), lines);
      await readHeader(lines, (line) => header.take(line));
      return new ObservationFile(lines, header, systems);
    } catch (error) {
      await lines.close();
      throw error;
    }
  }

  /** Null at the end of the file. */
  async next(): Promise<ObservationEpoch | null> {
    const { lines } = this;
    for (let text = await lines.next(); text !== null; text = await lines.next()) {
      const label = labelOf(text);
      if (text.trim() === "" || label === "COMMENT") continue;
      const epoch = await (label === VERSION_LABEL ? this.rejoin(text) : this.block(text));
      if (epoch) return epoch;
    }
    return null;
  }

  /** Files that were joined end to end keep their headers. */
  private async rejoin(text: string): Promise<null> {
    this.header = new ObservationHeader(editionOf(text, this.lines), this.lines);
    await readHeader(this.lines, (line) => this.header.take(line));
    return this.adoptHeader();
  }

  private adoptHeader(): null {
    this.values = new ObservationValues(this.header, this.lines.file, this.systems);
    return null;
  }

  /** An epoch's line and those that belong to it. Null for an event. */
  private async block(text: string): Promise<ObservationEpoch | null> {
    const { lines, header } = this;
    const line = lines.number;
    const match = (header.version === 2 ? EPOCH_2 : EPOCH_3).exec(text);
    if (!match) {
      const hint = lines.unfinished ? "; is the file cut short?" : "";
      throw lines.error(`expected the start of an epoch, not ${quoted(text)}${hint}`);
    }
    const [flag, count] = [Number(match[2]), Number(match[3])];
    if (flag > POWER_FAILURE && flag < CYCLE_SLIP_RECORDS) {
      for (let i = 0; i < count; i++) header.take(await lines.within(`the event of line ${line}`));
      return this.adoptHeader();
    }

    const { minute_s, second } = calendarField(match[1], lines);
    const whole = `the epoch of line ${line}`;
    const records = await (header.version === 2
      ? this.records2(text, count, whole)
      : this.records3(count, whole));
    if (flag === CYCLE_SLIP_RECORDS) return null;

    const { signals, satellites } = this.values.read(records);
    const second_us = Math.round(second * US_PER_S);
    // Rounding the tag resets the receiver's clock a little, and the pseudoranges must follow.
    const reset_m = (second_us / US_PER_S - second) * SPEED_OF_LIGHT_M_S;
    for (const satellite of satellites) {
      if (satellite.pseudorange_m !== null) satellite.pseudorange_m += reset_m;
      satellite.lostLock ||= flag === POWER_FAILURE;
    }
    const tag_us = header.gpsTime_s(minute_s) * US_PER_S + second_us;
    return { tag_us, line, signals, satellites };
  }

  /** The epoch's line lists the satellites, and their records follow in that order. */
  private async records2(first: string, count: number, whole: string): Promise<SatelliteRecord[]> {
    const { lines } = this;
    const prns: (number | null)[] = [];
    for (let i = 0, names = first; i < count; i++) {
      const place = i % RINEX_2_NAMES_PER_LINE;
      if (i > 0 && place === 0) names = await lines.within(whole);
      prns.push(this.satelliteOf(names.slice(RINEX_2_NAMES_COLUMN + place * NAME_WIDTH), whole));
    }
    const records: SatelliteRecord[] = [];
    for (const prn of prns) {
      const line = lines.number + 1;
      let text = "";
      for (let i = 0; i < this.header.fieldsPerRecord; i += RINEX_2_FIELDS_PER_LINE) {
        const part = this.uncut(await lines.within(whole));
        text += part.slice(0, RINEX_2_LINE_WIDTH).padEnd(RINEX_2_LINE_WIDTH);
      }
      if (prn !== null) records.push({ prn, text, line });
    }
    return records;
  }

  private async records3(count: number, whole: string): Promise<SatelliteRecord[]> {
    const records: SatelliteRecord[] = [];
    for (let i = 0; i < count; i++) {
      const named = await this.lines.within(whole);
      const prn = this.satelliteOf(named, whole);
      const text = this.uncut(named.slice(NAME_WIDTH));
      if (prn !== null) records.push({ prn, text, line: this.lines.number });
    }
    return records;
  }

  /** Null for a satellite that has no number here. In RINEX 2 a blank system is GPS. */
  private satelliteOf(text: string, whole: string): number | null {
    const match = SATELLITE.exec(text);
    if (!match) {
      const found = quoted(text.slice(0, NAME_WIDTH));
      throw this.lines.error(`${whole} needs a satellite here, not ${found}; is it cut short?`);
    }
    return satelliteNumber(match[1].trim() || "G", Number(match[2]));
  }

  /** Values are flush right, so a last line that stops short of a value's end was cut. */
  private uncut(fields: string): string {
    const filled = fields.length % FIELD_WIDTH;
    if (this.lines.unfinished && filled > 0 && filled < VALUE_WIDTH) {
      throw this.lines.error("the file ends inside a number; is it cut short?");
    }
    return fields;
  }
}
