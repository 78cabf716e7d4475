/** The log of a gyro at rest, as gyro samples from any GPS time on (chapter 6 of the thesis). */
import { InputError } from "../../common/errors.js";
import { Random } from "../../common/random.js";
import { triple } from "../../common/vector.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { keyOf } from "../csv/layout.js";
import { isFile } from "../paths.js";
import { TIME_COLUMN } from "../recording/files.js";
import type { GyroSample, Reading } from "../samples.js";
import type { GyroLogFormat } from "../scenario/drift-run.js";
import type { Scenario } from "../scenario/schema.js";
import { thermalDrift_rad_s } from "../scenario/values.js";
import { readHead, streamText } from "../text.js";
import { DriftTrack } from "./drift-track.js";
import { GyroLog } from "./gyro-log.js";

/** False for a file in GPS time, such as a recording's gyro.csv, which `RecordedGyro` reads. */
export async function isDriftRun(file: string, { gyro }: Scenario): Promise<boolean> {
  if (gyro.drift_run.time_column === TIME_COLUMN) return true;
  // A look into a pipe would use up its header.
  if (!isFile(file)) return false;
  const chunks = streamText(file);
  const head = await readHead(chunks).finally(() => chunks.return());
  return (
    head.trim() !== "" &&
    !head
      .split(/[\n,;\t|]/)
      .map(keyOf)
      .includes(keyOf(TIME_COLUMN))
  );
}

/**
 * It never ends. The rates are the log's own, so they hold the Earth's rate as the bench saw it: a
 * constant of at most 15 °/h, which the filter cannot tell from a turn-on bias.
 */
export class DriftRun {
  private frames: number = 0;

  private constructor(
    private readonly tracks: readonly DriftTrack[],
    private readonly scenario: Scenario,
    private readonly start_us: number,
  ) {}

  /** The first sample's interval begins at `start_us`. `gyro.drift_run` says how the file is read. */
  static async open(file: string, scenario: Scenario, start_us: number): Promise<DriftRun> {
    const format = scenario.gyro.drift_run;
    const random = new Random(scenario.seed, "drift run");
    const tracks = [await DriftTrack.open(file, format, random)];
    const run = new DriftRun(tracks, scenario, start_us);
    try {
      if (tracks[0].axes === 2) {
        throw new InputError(`${file}: a drift run needs one axis or three, not two`);
      }
      // As in the thesis, the thirds of a one-axis run stand for three gyros.
      const third = tracks[0].axes === 1 ? Math.ceil((await countRows(file, format)) / 3) : 0;
      for (let axis = tracks[0].axes; axis < 3; axis++) {
        tracks.push(await DriftTrack.open(file, format, random));
        await tracks[axis].skip(axis * third);
      }
      return run;
    } catch (error) {
      await run.close();
      throw error;
    }
  }

  /** How often the log has been started: more than once if it is shorter than the flight. */
  get passes(): number {
    return this.tracks[0].passes;
  }

  /** The samples that end by this time: `gyro.frames_per_tick` to a tick, at any rate of the log. */
  async takeUntil(time_us: number): Promise<GyroSample[]> {
    const samples: GyroSample[] = [];
    while (this.endOf_us(this.frames + 1) <= time_us) {
      const from_us = this.endOf_us(this.frames++);
      const to_us = this.endOf_us(this.frames);
      samples.push(await this.sample(to_us, to_us - from_us));
    }
    return samples;
  }

  async close(): Promise<void> {
    for (const track of this.tracks) await track.close();
  }

  private endOf_us(frames: number): number {
    const { frames_per_tick } = this.scenario.gyro;
    return this.start_us + Math.round((LIMITS.TICK_US * frames) / frames_per_tick);
  }

  private async sample(time_us: number, interval_us: number): Promise<GyroSample> {
    const means: number[][] = [];
    for (const track of this.tracks) means.push(await track.take(interval_us));
    const isTriad = means.length === 1;
    const rate_rad_s = triple((axis) =>
      known(isTriad ? means[0][axis] : this.compensated(axis, means[axis])),
    );
    return { time_us, interval_us, rate_rad_s, temp_c: isTriad ? known(means[0][3]) : null };
  }

  /** The thirds have three temperatures, and a frame has room for one. */
  private compensated(axis: number, [rate_rad_s, temp_c]: number[]): number {
    return rate_rad_s - (known(thermalDrift_rad_s(this.scenario, axis, temp_c)) ?? 0);
  }
}

function known(value: number): Reading {
  return Number.isNaN(value) ? null : value;
}

async function countRows(file: string, format: GyroLogFormat): Promise<number> {
  const log = await GyroLog.open(file, format);
  try {
    let rows = 0;
    while (await log.next()) rows++;
    return rows;
  } finally {
    await log.close();
  }
}
