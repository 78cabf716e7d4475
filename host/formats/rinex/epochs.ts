/** Parses a RINEX 2, 3 or 4 observation file, plain or compact, and reads on after a damaged epoch. */
import { SPEED_OF_LIGHT_M_S, US_PER_S } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import { satelliteNumber, type System } from "../../common/satellites.js";
import { lineError, quoted } from "../file-errors.js";
import type { TrackedSample } from "../samples.js";
import { DamageLog } from "./damage-log.js";
import { calendarField } from "./fields.js";
import { HatanakaDecoder } from "./hatanaka.js";
import { beginsHeader, labelOf, readEdition, readHeader } from "./header.js";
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
/** Stricter, to find an epoch's line among others: no observation looks like this. */
const DATED = /^(?:> \d{4}| [ \d]\d)(?: [ \d]\d){5}\.\d+ +\d/;
const SATELLITE = /^([A-Z ])([ \d]\d)/;
const CUT_NUMBER = /^ *-?\d+(\.\d{0,2})?$/;
const POWER_FAILURE = 1;
const CYCLE_SLIP_RECORDS = 6;
const NAME_WIDTH = 3;
const RINEX_2_NAMES_COLUMN = 32;
const RINEX_2_NAMES_PER_LINE = 12;
const RINEX_2_LINE_WIDTH = RINEX_2_FIELDS_PER_LINE * FIELD_WIDTH;

export class EpochParser {
  readonly damage = new DamageLog();
  /** An epoch that was delivered, and that the lines after it have put in doubt. */
  withdrawn: ObservationEpoch | null = null;
  header!: ObservationHeader;
  private values!: ObservationValues;
  private compact: HatanakaDecoder | null = null;
  /** An event's header records have been taken, and are yet to be checked. */
  private isAmended: boolean = false;
  private last: ObservationEpoch | null = null;

  private constructor(
    readonly lines: Lines,
    private readonly systems: readonly System[],
  ) {}

  static async open(file: string, systems: readonly System[]): Promise<EpochParser> {
    const parser = new EpochParser(new Lines(file, { mayBeCut: true }), systems);
    try {
      await parser.readHeader();
      parser.lines.clipsLongLines = true;
      return parser;
    } catch (error) {
      await parser.lines.close();
      throw error;
    }
  }

  /** Null at the end of the file. A file with nothing but damage is refused for the first. */
  async next(): Promise<ObservationEpoch | null> {
    const { lines, damage } = this;
    for (let text = await lines.next(); text !== null; text = await lines.next()) {
      if (beginsHeader(text)) {
        // Files that were joined end to end keep their headers.
        lines.putBack();
        await this.readHeader();
      } else if (!this.isFiller(text)) {
        const epoch = await this.blockOrSkip(text);
        if (this.isAmended) this.adoptHeader();
        if (epoch) return (this.last = epoch);
      }
    }
    if (!this.last && damage.count > 0) throw new InputError(damage.first[0]);
    return null;
  }

  private async readHeader(): Promise<void> {
    const { lines } = this;
    const edition = await readEdition(lines, "observation");
    this.header = new ObservationHeader(edition, lines);
    this.compact = edition.isCompact ? new HatanakaDecoder(lines, edition.version) : null;
    await readHeader(lines, (line) => this.header.take(line));
    this.adoptHeader();
  }

  private adoptHeader(): void {
    this.values = new ObservationValues(this.header, this.lines.file, this.systems);
    this.isAmended = false;
  }

  /** In a compact file, a blank line is an epoch's line in which nothing changed. */
  private isFiller(text: string): boolean {
    return labelOf(text) === "COMMENT" || (this.compact?.isEscape(text) ?? text.trim() === "");
  }

  private async blockOrSkip(text: string): Promise<ObservationEpoch | null> {
    const { lines, compact } = this;
    const line = lines.number;
    try {
      return await this.block(compact?.beginEpoch(text) ?? text);
    } catch (error) {
      if (!(error instanceof InputError) || lines.hasFailed) throw error;
      const stopped = lines.number;
      await this.skipToEpoch();
      // Blank lines at the end of a compact file.
      if (text.trim() === "" && lines.number === stopped) return null;
      const spreads = compact && lines.number > stopped;
      // Compact lines bear no names, so a lost one shows only when the next epoch is out of place.
      const doubted = spreads && stopped <= line + 1 && !compact.freshLine(text) ? this.last : null;
      this.withdrawn = doubted ?? this.withdrawn;
      const loss = `; compact epochs build on each other, so lines ${doubted?.line ?? line} to ${lines.number} are lost`;
      this.damage.add(error.message + (spreads ? loss : ""));
      return null;
    }
  }

  private async skipToEpoch(): Promise<void> {
    for (let text = await this.lines.next(); text !== null; text = await this.lines.next()) {
      if (this.beginsAnew(text)) return this.lines.putBack();
    }
  }

  private beginsAnew(text: string): boolean {
    return (
      DATED.test(this.compact ? (this.compact.freshLine(text) ?? "") : text) || beginsHeader(text)
    );
  }

  /** An epoch that has lost lines must not take the next epoch's with it. */
  private async lineOf(whole: string): Promise<string> {
    const text = await this.lines.within(whole);
    if (!this.beginsAnew(text)) return text;
    const error = this.lines.error(`${whole} lacks some of its lines`);
    this.lines.putBack();
    throw error;
  }

  /** An epoch's line and those that belong to it. Null for an event. */
  private async block(text: string): Promise<ObservationEpoch | null> {
    const { lines, header, compact } = this;
    const line = lines.number;
    const match = (header.version === 2 ? EPOCH_2 : EPOCH_3).exec(text);
    if (!match) {
      const hint = lines.unfinished ? "; is the file cut short?" : "";
      throw lines.error(`expected the start of an epoch, not ${quoted(text)}${hint}`);
    }
    const [flag, count] = [Number(match[2]), Number(match[3])];
    // A compact file keeps slip records as they are, as it does events.
    if (flag > POWER_FAILURE && (flag < CYCLE_SLIP_RECORDS || compact)) {
      for (let i = 0; i < count; i++) header.take(await lines.within(`the event of line ${line}`));
      this.isAmended = true;
      return null;
    }

    const { minute_s, second } = calendarField(match[1], lines);
    const whole = `the epoch of line ${line}`;
    const records = await (compact
      ? this.compactRecords(compact, text, count, whole)
      : header.version === 2
        ? this.records2(text, count, whole)
        : this.records3(count, whole));
    if (compact?.fault) {
      this.damage.add(lineError(lines.file, line, compact.fault).message);
      return null;
    }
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
      if (i > 0 && place === 0) names = await this.lineOf(whole);
      prns.push(this.satelliteOf(names.slice(RINEX_2_NAMES_COLUMN + place * NAME_WIDTH), whole));
    }
    const records: SatelliteRecord[] = [];
    for (const prn of prns) {
      const line = lines.number + 1;
      let text = "";
      for (let i = 0; i < this.header.fieldsPerRecord; i += RINEX_2_FIELDS_PER_LINE) {
        const part = this.uncut(await this.lineOf(whole));
        text += part.slice(0, RINEX_2_LINE_WIDTH).padEnd(RINEX_2_LINE_WIDTH);
      }
      if (prn !== null) records.push({ prn, text, line });
    }
    return records;
  }

  private async records3(count: number, whole: string): Promise<SatelliteRecord[]> {
    const records: SatelliteRecord[] = [];
    for (let i = 0; i < count; i++) {
      const named = await this.lineOf(whole);
      const prn = this.satelliteOf(named, whole);
      const text = this.uncut(named.slice(NAME_WIDTH));
      if (prn !== null) records.push({ prn, text, line: this.lines.number });
    }
    return records;
  }

  private async compactRecords(
    compact: HatanakaDecoder,
    first: string,
    count: number,
    whole: string,
  ): Promise<SatelliteRecord[]> {
    const { lines, header } = this;
    const records: SatelliteRecord[] = [];
    compact.checkClock(await this.lineOf(whole));
    for (let i = 0; i < count; i++) {
      const start = compact.namesColumn + i * NAME_WIDTH;
      const name = first.slice(start, start + NAME_WIDTH);
      const prn = this.satelliteOf(name, whole);
      const differences = await this.lineOf(whole);
      // Its numbers have no fixed width, so only the line's end shows that the last is whole.
      if (lines.unfinished) throw lines.error(`the file ends inside ${whole}; is it cut short?`);
      if (prn === null) continue;
      const text = compact.record(name, header.typeCount(name[0]), differences);
      records.push({ prn, text, line: lines.number });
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

  /** Values are flush right with three decimals, so a line that stops short of that was cut. */
  private uncut(fields: string): string {
    const { lines } = this;
    const filled = fields.length % FIELD_WIDTH;
    if (filled === 0 || filled >= VALUE_WIDTH) return fields;
    if (lines.unfinished) throw lines.error("the file ends inside a number; is it cut short?");
    if (CUT_NUMBER.test(fields.slice(-filled))) throw lines.error("the line ends inside a number");
    return fields;
  }
}
