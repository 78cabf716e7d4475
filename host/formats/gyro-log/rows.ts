/** A gyro log's rows as numbers, before their time tags are interpreted. */
import { isMissing } from "../csv/numbers.js";
import type { CsvRow } from "../csv/reader.js";
import { quoted } from "../file-errors.js";
import type { GyroLogFormat, SettingName } from "../scenario/drift-run.js";
import { parseCalendarTime } from "./calendar-time.js";
import { AXIS_NAMES, type GyroLogLayout, type LogColumn } from "./layout.js";

export interface RawRow {
  line: number;
  /** In the file's unit; the row's number if there is no time column. */
  tag: number;
  /** In the file's unit, for each axis that the log has. */
  rates: number[];
  /** In °C if `inDegrees`, else as the file has it. */
  temperature: number | null;
  /** Empty if no column names the gyro. */
  sensor: string;
}

/** A column with more values than this counts rows or measures something. */
export const MAX_SENSORS = 8;
const COUNTS_16_BIT = 2 ** 16;
const ZERO_C_IN_K = 273.15;
const PLAUSIBLE_C = [-100, 200];

export class RowParser {
  readonly inDegrees: boolean;
  /** The first few gyros whose rows were passed over for the chosen one's. */
  readonly otherSensors = new Set<string>();
  private rows: number = 0;
  private lastCount: number | undefined;

  constructor(
    readonly layout: GyroLogLayout,
    private readonly format: GyroLogFormat,
    private readonly nameOf: SettingName,
  ) {
    this.inDegrees =
      format.temp_scale !== undefined || ["c", "f", "k"].includes(layout.temperatureUnit ?? "");
  }

  /** Null for a row that lacks a rate or its time: it counts as lost. */
  parse(row: CsvRow<LogColumn>): RawRow | null {
    const sensor = row.text("sensor");
    if (!this.isChosen(sensor)) {
      if (this.otherSensors.size < MAX_SENSORS) this.otherSensors.add(sensor);
      return null;
    }
    const count = this.rows++;
    const isTimed = this.layout.positions.has("time");
    if (isTimed && isMissing(row.text("time"))) return null;
    const rates: number[] = [];
    for (const axis of this.layout.axes) {
      const rate = row.number(AXIS_NAMES[axis]);
      if (rate === null) return null;
      rates.push(rate);
    }
    const tag = isTimed ? this.tagOf(row) : count;
    return { line: row.line, tag, rates, temperature: this.temperatureOf(row), sensor };
  }

  private isChosen(sensor: string): boolean {
    const chosen = String(this.format.sensor ?? sensor);
    if (chosen.toLowerCase() === sensor.toLowerCase()) return true;
    return sensor !== "" && Number(chosen) === Number(sensor.replace(",", "."));
  }

  private tagOf(row: CsvRow<LogColumn>): number {
    const text = row.text("time");
    const isCalendar = this.layout.timeUnit === "iso" || text.includes(":");
    const tag = isCalendar ? parseCalendarTime(text) : row.number("time");
    if (tag !== null && tag !== undefined) return tag;
    throw row.error(
      `${quoted(text)} is not a time; write a number or 2024-02-01T13:00:00.25, ` +
        `or give ${this.nameOf("rate_hz")}`,
    );
  }

  private temperatureOf(row: CsvRow<LogColumn>): number | null {
    const reading = this.layout.positions.has("temp") ? row.number("temp") : null;
    if (reading === null) return null;
    const value = this.convert(reading);
    if (!this.inDegrees || (value >= PLAUSIBLE_C[0] && value <= PLAUSIBLE_C[1])) return value;
    throw row.error(
      `a temperature of ${reading} would be ${value.toFixed(0)} °C; check ${this.nameOf("temp_unit")} ` +
        `(int16, if 65535 means −1) and ${this.nameOf("temp_scale")}`,
    );
  }

  private convert(reading: number): number {
    const { temp_scale, temp_offset = 0 } = this.format;
    const unit = this.layout.temperatureUnit;
    if (temp_scale === undefined && this.inDegrees) {
      return unit === "f" ? (reading - 32) / 1.8 : unit === "k" ? reading - ZERO_C_IN_K : reading;
    }
    // A 16-bit register wraps, and no temperature moves by half its range from one row to the next.
    const near = unit === "int16" ? 0 : (this.lastCount ?? reading);
    const isRegister = Number.isInteger(reading) && Math.abs(reading) < COUNTS_16_BIT;
    const wraps = isRegister ? Math.round((reading - near) / COUNTS_16_BIT) : 0;
    this.lastCount = reading - wraps * COUNTS_16_BIT;
    return temp_scale === undefined ? this.lastCount : temp_offset + temp_scale * this.lastCount;
  }
}
