/** A gyro log played as an endless signal, whose mean can be taken over any interval. */
import { US_PER_S } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import { sumOf } from "../../common/numbers.js";
import type { Random } from "../../common/random.js";
import type { GyroLogFormat } from "../scenario/drift-run.js";
import { GyroLog } from "./gyro-log.js";

/** The levels at which the run starts and ends are means over about this long. */
const LEVEL_S = 60;
const LOOK_AHEAD_ROWS = 256;
/** A shorter gap is closed. To close a long one would speed up the drift. */
const SILENCE_S = 1;

interface Row {
  /** The rates, and then the temperature if it is known in degrees. What is not known is NaN. */
  values: number[];
  /** The gap before it. */
  silence_us: number;
}

/**
 * At its end the run starts again, upside down every other time: so the bias carries on
 * from where it was, stays bounded, and keeps its statistics.
 */
export class DriftTrack {
  /** How often the run has been started. */
  passes: number = 1;
  readonly axes: number;
  private readonly period_us: number;
  /** The next row is last. */
  private ahead: Row[] = [];
  private rowsRead: number = 0;
  private readonly startLevel: number[] = [];
  private readonly endLevel: number[] = [];
  /** For each rate, the variance of one row, from the differences of the rows ahead. */
  private noise: number[] = [];
  /** The mean of the part of the current row that is not yet taken, and its length. */
  private rest: number[] = [];
  private rest_us: number = 0;

  private constructor(
    private log: GyroLog,
    private readonly format: GyroLogFormat,
    private readonly random: Random,
  ) {
    this.axes = log.layout.axes.length;
    this.period_us = Math.max(1, Math.round(log.period_s * US_PER_S));
  }

  static async open(file: string, format: GyroLogFormat, random: Random): Promise<DriftTrack> {
    return new DriftTrack(await GyroLog.open(file, format), format, random);
  }

  async skip(rows: number): Promise<void> {
    for (let row = 0; row < rows; row++) {
      if (this.ahead.length === 0) await this.refill();
      this.ahead.pop();
    }
  }

  /** The mean over the next interval. */
  async take(interval_us: number): Promise<number[]> {
    const mean = new Array<number>(this.axes + 1).fill(0);
    for (let wanted_us = interval_us; wanted_us > 0;) {
      if (this.rest_us === 0) {
        if (this.ahead.length === 0) await this.refill();
        this.startRow();
      }
      const part_us = Math.min(wanted_us, this.rest_us);
      for (const [index, value] of this.split(part_us).entries()) {
        mean[index] += (value * part_us) / interval_us;
      }
      wanted_us -= part_us;
    }
    return mean;
  }

  close(): Promise<void> {
    return this.log.close();
  }

  private startRow(): void {
    const row = this.ahead[this.ahead.length - 1];
    if (row.silence_us > 0) {
      this.rest = row.values.map(() => NaN);
      this.rest_us = row.silence_us;
      row.silence_us = 0;
    } else {
      this.rest = row.values;
      this.rest_us = this.period_us;
      this.ahead.pop();
    }
  }

  /**
   * Holding a slow row would make its noise look frozen. So a part of a row gets the white noise
   * that the row's mean hides (a Brownian bridge), and the parts still average to the row.
   */
  private split(part_us: number): number[] {
    const left_us = this.rest_us - part_us;
    const part = [...this.rest];
    if (left_us > 0) {
      const share = (this.period_us * left_us) / (part_us * this.rest_us);
      for (const [axis, variance] of this.noise.entries()) {
        const extra = Math.sqrt(variance * share) * this.random.normal();
        part[axis] += extra;
        this.rest[axis] -= (extra * part_us) / left_us;
      }
    }
    this.rest_us = left_us;
    return part;
  }

  private async refill(): Promise<void> {
    let rows = await this.read();
    if (rows.length === 0 && this.rowsRead > 0) {
      await this.log.close();
      this.log = await GyroLog.open(this.log.file, this.format);
      this.passes++;
      rows = await this.read();
    }
    if (rows.length === 0) throw new InputError(`${this.log.file}: no rows are left to play`);
    if (rows.length === LOOK_AHEAD_ROWS || this.noise.length === 0) {
      this.noise = Array.from({ length: this.axes }, (_, axis) => whiteVariance(rows, axis));
    }
    for (const row of this.passes % 2 === 0 ? rows : []) {
      row.values = row.values.map((value, at) => this.startLevel[at] + this.endLevel[at] - value);
    }
    this.ahead = rows.reverse();
  }

  private async read(): Promise<Row[]> {
    const rows: Row[] = [];
    while (rows.length < LOOK_AHEAD_ROWS) {
      const sample = await this.log.next();
      if (!sample) break;
      const values = [
        ...sample.rates_rad_s,
        (this.log.inDegrees ? sample.temperature : null) ?? NaN,
      ];
      if (this.passes === 1) this.noteLevels(values);
      const silence_us = sample.lost_s > SILENCE_S ? Math.round(sample.lost_s * US_PER_S) : 0;
      rows.push({ values, silence_us });
    }
    return rows;
  }

  private noteLevels(row: readonly number[]): void {
    const levelRows = Math.max(1, (LEVEL_S * US_PER_S) / this.period_us);
    const weight = 1 / Math.min(++this.rowsRead, levelRows);
    for (const [index, value] of row.entries()) {
      this.endLevel[index] = (1 - weight) * (this.endLevel[index] ?? 0) + weight * value;
      if (this.rowsRead <= levelRows) this.startLevel[index] = this.endLevel[index];
    }
  }
}

function whiteVariance(rows: readonly Row[], axis: number): number {
  const squares = rows
    .slice(1)
    .map((row, index) => (row.values[axis] - rows[index].values[axis]) ** 2);
  return sumOf(squares) / (2 * squares.length || 1);
}
