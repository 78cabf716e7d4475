/** What the gyros read in the first hours, as angles summed from the start. */
import { US_PER_S } from "../common/constants.js";
import { TICK_S } from "../link/definitions/limits.js";
import type { Observation } from "../scoring/observation.js";

const MAX_TICKS = 32_768;
/** For each gyro its angle, then for each the time that its samples cover. */
const WIDTH = 6;
const LEAST_COVERED = 0.8;

export class GyroTrack {
  /** Of the ticks that brought a valid reading, over the whole flight. */
  first_s: number | null = null;
  last_s: number = 0;
  private readonly sums = new Float64Array((MAX_TICKS + 1) * WIDTH);
  private ticks = 0;

  add({ elapsed_s, gyroSamples }: Observation): void {
    if (gyroSamples.some(({ rate_rad_s }) => rate_rad_s.some((rate) => rate !== null))) {
      this.first_s ??= elapsed_s;
      this.last_s = elapsed_s;
    }
    if (this.ticks === MAX_TICKS) return;
    const row = ++this.ticks * WIDTH;
    this.sums.copyWithin(row, row - WIDTH, row);
    for (const { rate_rad_s, interval_us } of gyroSamples) {
      for (let axis = 0; axis < 3; axis++) {
        const rate = rate_rad_s[axis];
        if (rate === null) continue;
        this.sums[row + axis] += (rate * interval_us) / US_PER_S;
        this.sums[row + 3 + axis] += interval_us / US_PER_S;
      }
    }
  }

  /** NaN where too many samples are missing. */
  meanRate_rad_s(axis: number, from_s: number, to_s: number): number {
    const covered_s = this.sumAt(3 + axis, to_s) - this.sumAt(3 + axis, from_s);
    if (!(covered_s > LEAST_COVERED * (to_s - from_s))) return NaN;
    return (this.sumAt(axis, to_s) - this.sumAt(axis, from_s)) / covered_s;
  }

  private sumAt(column: number, time_s: number): number {
    const position = time_s / TICK_S;
    if (position < 0 || position > this.ticks) return NaN;
    const tick = Math.min(Math.floor(position), this.ticks - 1);
    const before = this.sums[tick * WIDTH + column];
    return before + (position - tick) * (this.sums[(tick + 1) * WIDTH + column] - before);
  }
}
