/** gyro.csv. Its rows give only the end of each interval, so the lengths are inferred. */
import { US_PER_S } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import { median } from "../../common/numbers.js";
import { triple } from "../../common/vector.js";
import { LIMITS } from "../../link/definitions/limits.js";
import type { GyroSample } from "../samples.js";
import { RATE_COLUMNS } from "./files.js";
import { RowQueue, steps_us } from "./row-queue.js";

/** A step this many times the usual one has lost a row; anything less is jitter. */
const GAP_RATIO = 1.5;
/** This many steps vote on the usual one, so that it follows a change of rate. */
const VOTING_STEPS = 15;

export class RecordedGyro {
  /** Where the first row's interval begins. */
  readonly start_us: number | undefined;
  private usual_us: number;
  private votes_us: number[] = [];
  private previous_us: number | undefined;

  private constructor(readonly rows: RowQueue<GyroSample>) {
    const first = rows.preview().slice(0, VOTING_STEPS + 1);
    const usual_us = median(steps_us(first).filter((step_us) => step_us > 0)) ?? LIMITS.TICK_US;
    if (usual_us > GAP_RATIO * LIMITS.MAX_GYRO_INTERVAL_US) {
      throw new InputError(
        `${rows.file}: rows are ${usual_us / US_PER_S} s apart; ` +
          `the limit is ${LIMITS.MAX_GYRO_INTERVAL_US / US_PER_S} s`,
      );
    }
    this.usual_us = Math.min(snapToTick(usual_us), LIMITS.MAX_GYRO_INTERVAL_US);
    this.start_us = first.length > 0 ? first[0].time_us - this.usual_us : undefined;
  }

  static async open(file: string | undefined): Promise<RecordedGyro> {
    const columns = { required: RATE_COLUMNS, optional: ["temp_c"] as const, mayBeBlank: true };
    const rows = await RowQueue.open(file, columns, (row, time_us) => ({
      time_us,
      interval_us: 0,
      rate_rad_s: triple((axis) => row.number(RATE_COLUMNS[axis])),
      temp_c: row.number("temp_c"),
    }));
    try {
      return new RecordedGyro(rows);
    } catch (error) {
      await rows.close();
      throw error;
    }
  }

  async takeUntil(time_us: number): Promise<GyroSample[]> {
    const samples = await this.rows.takeUntil(time_us);
    for (const sample of samples) {
      sample.interval_us = Math.min(this.intervalTo(sample.time_us), LIMITS.MAX_GYRO_INTERVAL_US);
    }
    return samples;
  }

  private intervalTo(time_us: number): number {
    const step_us = time_us - (this.previous_us ?? time_us);
    this.previous_us = time_us;
    if (step_us <= 0) return this.usual_us;

    if (this.votes_us.push(step_us) === VOTING_STEPS) {
      this.usual_us = median(this.votes_us) ?? this.usual_us;
      this.votes_us = [];
    }
    return step_us > GAP_RATIO * this.usual_us ? this.usual_us : step_us;
  }
}

/** Rounded tags of frames that tile a tick step by two lengths in turn; this picks the nearer. */
function snapToTick(interval_us: number): number {
  const exact_us = LIMITS.TICK_US / Math.round(LIMITS.TICK_US / interval_us);
  return Math.abs(exact_us - interval_us) < 1 ? Math.round(exact_us) : interval_us;
}
