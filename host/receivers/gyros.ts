/** The gyros that go with RINEX files, if any. */
import { US_PER_S } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import { calendarTime } from "../common/gps-time.js";
import { DriftRun, isDriftRun } from "../formats/gyro-log/drift-run.js";
import { RecordedGyro } from "../formats/recording/recorded-gyro.js";
import { timeScaleHint } from "../formats/recording/time-scale.js";
import type { GyroSample } from "../formats/samples.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { LIMITS } from "../link/definitions/limits.js";

export interface Gyros {
  /** The start of the run: on the samples' grid, with the first epoch in the first tick. */
  start_us: number;
  takeUntil(time_us: number): Promise<GyroSample[]>;
  passes?(): number;
  close(): Promise<void>;
}

/** Gyros that begin later than this are taken for another day's, or on another time scale. */
const MAX_LATE_US = 3600 * US_PER_S;

export async function openGyros(
  file: string | undefined,
  scenario: Scenario,
  firstEpoch_us: number,
): Promise<Gyros> {
  if (file !== undefined && (await isDriftRun(file, scenario))) {
    const start_us = tickBefore(firstEpoch_us, 0);
    const run = await DriftRun.open(file, scenario, start_us);
    return {
      start_us,
      takeUntil: (time_us) => run.takeUntil(time_us),
      passes: () => run.passes,
      close: () => run.close(),
    };
  }
  const recorded = await RecordedGyro.open(file);
  const close = (): Promise<void> => recorded.rows.close();
  try {
    const start_us = tickBefore(firstEpoch_us, recorded.start_us ?? 0);
    if (file !== undefined) await skipTo(start_us, recorded);
    return { start_us, takeUntil: (time_us) => recorded.takeUntil(time_us), close };
  } catch (error) {
    await close();
    throw error;
  }
}

function tickBefore(time_us: number, grid_us: number): number {
  return grid_us + (Math.ceil((time_us - grid_us) / LIMITS.TICK_US) - 1) * LIMITS.TICK_US;
}

async function skipTo(start_us: number, gyro: RecordedGyro): Promise<void> {
  const { rows, start_us: own_us } = gyro;
  if (own_us === undefined) throw new InputError(`${rows.file}: holds no gyro data`);
  for (let next = rows.peek(); next && next.time_us <= start_us; next = rows.peek()) {
    await gyro.takeUntil(Math.min(next.time_us + LIMITS.TICK_US, start_us));
  }
  if ((rows.peek()?.time_us ?? Infinity) > start_us + MAX_LATE_US) {
    const [own, gps] = [own_us, start_us].map((time_us) => calendarTime(time_us / US_PER_S));
    throw new InputError(
      `${rows.file}: has no row within an hour after ${gps}, when the observations begin; it begins at ${own}${timeScaleHint(own_us, start_us)}`,
    );
  }
}
