/** Finds lone samples that lie far from both neighbours, as when a register is read while it changes. */
import type { LogSample } from "../../formats/gyro-log/gyro-log.js";

/** In mean steps from one sample to the next, which for white noise makes 11σ. */
const SPIKE_STEPS = 10;
/** A quiet gyro that flips by a count or two is no spike. */
const SPIKE_COUNTS = 3.5;
const LEARNING_SAMPLES = 30;
const MEMORY_SAMPLES = 1000;

export class Spikes {
  count: number = 0;
  private before: readonly number[] | undefined;
  private held: LogSample | undefined;
  private samples: number = 0;
  private readonly meanStep: number[] = [0, 0, 0];
  private readonly leastStep: number[] = [Infinity, Infinity, Infinity];

  /** With `remove`, a spike becomes the mean of its neighbours. */
  constructor(private readonly remove: boolean) {}

  /** Takes the next sample, or none at the end, and gives back the one before it. */
  pass(next: LogSample | undefined): LogSample | undefined {
    const { before, held } = this;
    if (before && held && next) this.judge(before, held.rates_rad_s, next.rates_rad_s);
    this.before = held?.rates_rad_s;
    this.held = next;
    return held;
  }

  private judge(before: readonly number[], rates: number[], after: readonly number[]): void {
    const weight = 1 / Math.min(++this.samples, MEMORY_SAMPLES);
    for (let axis = 0; axis < rates.length; axis++) {
      const rise = rates[axis] - before[axis];
      const fall = rates[axis] - after[axis];
      const limit = Math.max(
        SPIKE_STEPS * this.meanStep[axis],
        SPIKE_COUNTS * this.leastStep[axis],
      );
      const isApart = rise * fall > 0 && Math.min(Math.abs(rise), Math.abs(fall)) > limit;
      if (isApart && this.samples > LEARNING_SAMPLES) {
        this.count++;
        if (this.remove) rates[axis] = (before[axis] + after[axis]) / 2;
        continue;
      }
      this.meanStep[axis] += weight * (Math.abs(rise) - this.meanStep[axis]);
      if (rise !== 0) this.leastStep[axis] = Math.min(this.leastStep[axis], Math.abs(rise));
    }
  }
}
