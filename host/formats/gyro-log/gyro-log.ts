/** Streams the log of a gyro as evenly spaced samples in SI units, with its gaps marked. */
import { InputError } from "../../common/errors.js";
import { readCsv } from "../csv/reader.js";
import { lineError, quoted } from "../file-errors.js";
import { asScenarioKey, type GyroLogFormat, type SettingName } from "../scenario/drift-run.js";
import type { OnProgress } from "../text.js";
import { type Cadence, findCadence } from "./cadence.js";
import { findGyroLayout, type GyroLogLayout } from "./layout.js";
import { type RawRow, RowParser } from "./rows.js";
import { sensorsAmong, severalSensors, unmarkedSensors } from "./sensors.js";
import { RATE_UNIT_SIZE, TIME_UNIT_S, type TimeUnit } from "./units.js";

export interface LogSample {
  /** From the log's first row. */
  time_s: number;
  /** The time without rows just before this one. */
  lost_s: number;
  /** For each axis that the log has. */
  rates_rad_s: number[];
  /** The newest that the log gave: in °C if `inDegrees`, else as the file has it. */
  temperature: number | null;
}

export interface LogReading {
  nameOf?: SettingName;
  onProgress?: OnProgress;
}

/** So many rows show the cadence; each stretch of the log must then keep to it. */
const HEAD_ROWS = 2000;
const STRETCH_ROWS = 500;
const STRETCH_BATCHES = 5;
const MIN_ROWS = 3;
const RATE_CHANGE_RATIO = 1.4;
/** In milliseconds, such steps would mean 9 kHz or more. Smaller ones may be a spreadsheet's days. */
const ONLY_SECONDS_STEP = { min: 0.0009, max: 0.11 };
/** Only nanoseconds since 1970 count this high. */
const ONLY_NANOSECONDS_TAG = 1e18;
const MAX_RATE_RAD_S = 1e6;

export class GyroLog {
  readonly layout: GyroLogLayout;
  readonly inDegrees: boolean;
  /** Absent if a sample rate stands in for the time column. */
  readonly timeUnit: TimeUnit | undefined;
  /** The sample period that the first rows show. */
  readonly period_s: number;
  /** What 1 in each rate column stands for. */
  readonly units_rad_s: number[];
  /** How often the time has jumped back so far, as when a counter wraps. */
  restarts: number = 0;
  /** What 1 in the time column stands for. */
  readonly tag_s: number;
  /** The gyro whose rows these are, if a column names it. */
  readonly sensor: string | undefined;
  private readonly cadence: Cadence;
  private previous: RawRow | undefined;
  private temperature: number | null;
  private time_s: number = 0;
  private stretch = { rows: 0, unbroken: 0, length: 0 };

  private constructor(
    readonly file: string,
    private readonly format: GyroLogFormat,
    parser: RowParser,
    /** Rows that are read and not yet taken, the next one last. */
    private readonly ahead: RawRow[],
    private readonly unread: AsyncGenerator<RawRow, void>,
    private readonly nameOf: SettingName,
  ) {
    this.layout = parser.layout;
    this.inDegrees = parser.inDegrees;
    this.sensor = this.sensorOf(ahead);
    this.cadence = this.cadenceOf(ahead);
    this.timeUnit = this.layout.positions.has("time") ? this.timeUnitOf(ahead[0]) : undefined;
    this.tag_s = this.timeUnit
      ? TIME_UNIT_S[this.timeUnit] * (format.time_scale ?? 1)
      : 1 / (format.rate_hz ?? 1);
    this.period_s = this.cadence.period * this.tag_s;
    this.units_rad_s = this.layout.rateUnits.map((unit) => {
      const size = RATE_UNIT_SIZE[unit] * (format.scale ?? 1);
      return unit === "rad" || unit === "deg" ? size / this.period_s : size;
    });
    this.temperature = ahead.find(({ temperature }) => temperature !== null)?.temperature ?? null;
    ahead.reverse();
  }

  static async open(
    file: string,
    format: GyroLogFormat = {},
    { nameOf = asScenarioKey, onProgress }: LogReading = {},
  ): Promise<GyroLog> {
    let parser!: RowParser;
    const layoutOf = (lines: readonly string[]): GyroLogLayout => {
      parser = new RowParser(findGyroLayout(lines, file, format, nameOf), format, nameOf);
      return parser.layout;
    };
    const unread = readCsv(file, layoutOf, (row) => parser.parse(row), onProgress);
    try {
      const head: RawRow[] = [];
      while (head.length < HEAD_ROWS) {
        const next = await unread.next();
        if (next.done) break;
        head.push(next.value);
      }
      if (head.length === 0 && parser.otherSensors.size > 0) {
        const held = [...parser.otherSensors].map(quoted).join(", ");
        throw new InputError(
          `${file}: ${nameOf("sensor")} is ${quoted(String(format.sensor))}, but the log holds ${held}`,
        );
      }
      if (head.length < MIN_ROWS) {
        throw new InputError(
          `${file}: fewer than ${MIN_ROWS} rows have a time and every rate; ${nameOf("columns")} can leave out an empty column`,
        );
      }
      return new GyroLog(file, format, parser, head, unread, nameOf);
    } catch (error) {
      await unread.return();
      throw error;
    }
  }

  /** Undefined at the end. */
  async next(): Promise<LogSample | undefined> {
    const { from_s = 0, to_s = Infinity } = this.format;
    for (;;) {
      const row = this.ahead.pop() ?? (await this.unread.next()).value;
      if (!row) return undefined;
      if (this.sensor !== undefined && this.format.sensor === undefined) {
        if (row.sensor !== this.sensor) throw this.mixture(row, [this.sensor, row.sensor]);
      }
      if (this.isRepeat(row)) continue;
      const sample = this.sampleOf(row);
      if (sample.time_s > to_s) return undefined;
      if (sample.time_s >= from_s) return sample;
    }
  }

  async close(): Promise<void> {
    await this.unread.return();
  }

  private sensorOf(head: readonly RawRow[]): string | undefined {
    const { format, nameOf } = this;
    if (format.sensor !== undefined) return head[0].sensor;
    if (format.sensor_column === "none") return undefined;
    const sensors = this.layout.positions.has("sensor") ? sensorsAmong(head) : [];
    const other = head.find(({ sensor }) => sensor !== sensors[0]);
    if (other && sensors.length > 1) throw this.mixture(other, sensors);
    const count = unmarkedSensors(head);
    if (count === 1) return sensors.at(0);
    throw new InputError(
      `${this.file}: ${count} gyros seem to take turns in its rows; give ${nameOf("sensor_column")} and ${nameOf("sensor")}, ` +
        `or split the file. If it is one gyro, set ${nameOf("sensor_column")} to none`,
    );
  }

  private mixture({ line }: RawRow, sensors: readonly string[]): InputError {
    const column = this.layout.labels?.get("sensor") ?? "";
    return severalSensors(this.file, line, column, sensors, this.nameOf);
  }

  private cadenceOf(head: readonly RawRow[]): Cadence {
    const steps = head.slice(1).map((row, index) => row.tag - head[index].tag);
    const cadence = this.layout.positions.has("time")
      ? findCadence(steps)
      : { period: 1, longestStep: 1 };
    if (cadence) return cadence;
    throw lineError(
      this.file,
      head[1].line,
      `the time does not advance; sort the rows, keep all its digits, or give ${this.nameOf("rate_hz")}`,
    );
  }

  private timeUnitOf({ tag }: RawRow): TimeUnit {
    const { timeUnit, labels } = this.layout;
    const { period } = this.cadence;
    if (timeUnit !== undefined) return timeUnit;
    if (this.format.time_scale !== undefined) return "s";
    if (period >= ONLY_SECONDS_STEP.min && period <= ONLY_SECONDS_STEP.max) return "s";
    if (tag >= ONLY_NANOSECONDS_TAG) return "ns";
    throw new InputError(
      `${this.file}: ${labels?.get("time")} steps by ${+period.toPrecision(4)} and has no unit; ` +
        `give ${this.nameOf("time_unit")} (s, ms, us or ns), or the size of a tick with ${this.nameOf("time_scale")}`,
    );
  }

  /** Where tags are coarser than the rows, equal rows are honest. */
  private isRepeat({ tag, rates }: RawRow): boolean {
    const { previous, cadence } = this;
    if (tag !== previous?.tag || cadence.longestStep > 2 * cadence.period) return false;
    return rates.every((rate, index) => rate === previous.rates[index]);
  }

  private sampleOf(row: RawRow): LogSample {
    const { period, longestStep } = this.cadence;
    let step = row.tag - (this.previous?.tag ?? row.tag);
    if (step < -longestStep) {
      this.restarts++;
      step = period;
    }
    if (this.previous) this.checkCadence(step, row.line);
    this.previous = row;
    this.time_s += step * this.tag_s;
    this.temperature = row.temperature ?? this.temperature;

    const rates_rad_s = row.rates.map((rate, index) => rate * this.units_rad_s[index]);
    if (rates_rad_s.some((rate_rad_s) => Math.abs(rate_rad_s) > MAX_RATE_RAD_S)) {
      throw lineError(this.file, row.line, `a rate is over the limit of ${MAX_RATE_RAD_S} rad/s`);
    }
    const lost_s = step > longestStep ? (step - period) * this.tag_s : 0;
    return { time_s: this.time_s, lost_s, rates_rad_s, temperature: this.temperature };
  }

  /** Rows at another rate have another noise, which would pass for the gyro's. */
  private checkCadence(step: number, line: number): void {
    const { stretch, cadence } = this;
    if (step <= cadence.longestStep) {
      stretch.unbroken++;
      stretch.length += step;
    }
    const batches = (++stretch.rows * cadence.period) / cadence.longestStep;
    if (stretch.rows < STRETCH_ROWS || batches < STRETCH_BATCHES) return;
    const ratio = stretch.length / stretch.unbroken / cadence.period;
    if (stretch.unbroken < stretch.rows / 10 || Math.max(ratio, 1 / ratio) > RATE_CHANGE_RATIO) {
      throw lineError(
        this.file,
        line,
        `the sample rate is no longer ${+(1 / this.period_s).toPrecision(4)} Hz; split the file where it changes`,
      );
    }
    this.stretch = { rows: 0, unbroken: 0, length: 0 };
  }
}
