/** truth.csv, brought onto the ticks. */
import { normalize, slerp } from "../../common/quaternion.js";
import { addScaled, type Quaternion, subtract, type Vec3 } from "../../common/vector.js";
import { LIMITS } from "../../link/definitions/limits.js";
import type { CsvRow } from "../csv/reader.js";
import type { TruthSample } from "../samples.js";
import { BIAS_COLUMNS, QUATERNION_COLUMNS, RATE_COLUMNS } from "./files.js";
import { RowQueue } from "./row-queue.js";

type Column = (typeof QUATERNION_COLUMNS | typeof RATE_COLUMNS | typeof BIAS_COLUMNS)[number];

const MATCH_US = 1000;
const MAX_INTERPOLATED_US = 10_000_000;
/** Fewer matches than this share of the possible ones are chance, not a common grid. */
const MIN_MATCHING_SHARE = 0.1;
const UNIT_LENGTH_TOLERANCE = 0.01;

export class RecordedTruth {
  private readonly interpolates: boolean;
  private before: TruthSample | undefined;

  private constructor(
    readonly rows: RowQueue<TruthSample>,
    start_us: number,
  ) {
    this.interpolates = !sharesGrid(rows.preview(), start_us);
  }

  static async open(file: string | undefined, start_us: number): Promise<RecordedTruth> {
    const columns = { required: QUATERNION_COLUMNS, optional: [...RATE_COLUMNS, ...BIAS_COLUMNS] };
    const rows = await RowQueue.open(file, columns, (row, time_us) =>
      time_us < start_us - MAX_INTERPOLATED_US ? null : convert(row, time_us),
    );
    return new RecordedTruth(rows, start_us);
  }

  /** Interpolation adds an error of its own to the score, so it is the last resort. */
  async at(time_us: number): Promise<TruthSample | null> {
    const before = (await this.rows.takeUntil(time_us)).at(-1) ?? this.before;
    const after = this.rows.peek();
    this.before = before;

    const offset_us = (row?: TruthSample): number => Math.abs((row?.time_us ?? Infinity) - time_us);
    const nearest = offset_us(before) <= offset_us(after) ? before : after;
    if (nearest && offset_us(nearest) <= MATCH_US) return { ...nearest, time_us };

    if (!this.interpolates || !before || !after) return null;
    if (after.time_us - before.time_us > MAX_INTERPOLATED_US) return null;
    return interpolate(before, after, time_us);
  }
}

function sharesGrid(rows: readonly TruthSample[], start_us: number): boolean {
  const ticks = rows.map(({ time_us }) => (time_us - start_us) / LIMITS.TICK_US);
  const matching = ticks.filter(
    (tick) => Math.abs(tick - Math.round(tick)) * LIMITS.TICK_US <= MATCH_US,
  );
  return matching.length >= MIN_MATCHING_SHARE * new Set(ticks.map(Math.round)).size;
}

function interpolate(before: TruthSample, after: TruthSample, time_us: number): TruthSample {
  const fraction = (time_us - before.time_us) / (after.time_us - before.time_us);
  const between = (from?: Vec3, to?: Vec3): Vec3 | undefined =>
    from && to && addScaled(from, subtract(to, from), fraction);
  return {
    time_us,
    q_BN: slerp(before.q_BN, after.q_BN, fraction),
    omega_BI_B: between(before.omega_BI_B, after.omega_BI_B),
    gyro_bias_rad_s: between(before.gyro_bias_rad_s, after.gyro_bias_rad_s),
  };
}

function convert(row: CsvRow<Column>, time_us: number): TruthSample | null {
  const complete = <Values>(columns: readonly Column[]): Values | undefined => {
    const values = columns.map((column) => row.number(column));
    return values.includes(null) ? undefined : (values as Values);
  };
  const q_BN = complete<Quaternion>(QUATERNION_COLUMNS);
  if (!q_BN) return null;
  const length = Math.hypot(...q_BN);
  if (Math.abs(length - 1) > UNIT_LENGTH_TOLERANCE) {
    throw row.error(`q1 to q4 have a length of ${length.toPrecision(4)}, not 1`);
  }
  return {
    time_us,
    q_BN: normalize(q_BN),
    omega_BI_B: complete<Vec3>(RATE_COLUMNS),
    gyro_bias_rad_s: complete<Vec3>(BIAS_COLUMNS),
  };
}
