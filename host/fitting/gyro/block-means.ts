/** A whole log as a bounded number of means over equal spans of time. A gap takes up no room. */
import type { LogSample } from "../../formats/gyro-log/gyro-log.js";

export interface Block {
  samples: number;
  time_s: number;
  rates_rad_s: number[];
  /** Zero in a log that has none. */
  temperature: number;
}

/** Over less, a gyro's own low-pass filter would pass for drift. */
const MIN_WIDTH_S = 1;

export class BlockMeans {
  /** Doubles whenever the blocks would be too many. */
  width_s: number = MIN_WIDTH_S;
  blocks: Block[] = [];
  private end_s: number = -Infinity;

  constructor(private readonly maxBlocks: number) {}

  add({ time_s, rates_rad_s, temperature }: LogSample): void {
    this.append({ samples: 1, time_s, rates_rad_s, temperature: temperature ?? 0 });
    while (this.blocks.length > this.maxBlocks) {
      const narrow = this.blocks;
      this.width_s *= 2;
      this.blocks = [];
      this.end_s = -Infinity;
      for (const block of narrow) this.append(block);
    }
  }

  private append(part: Block): void {
    if (part.time_s >= this.end_s) {
      this.blocks.push({ ...part, rates_rad_s: [...part.rates_rad_s] });
      // The margin keeps a tag that falls on a boundary from going either way by its rounding.
      this.end_s = (Math.floor(part.time_s / this.width_s + 1e-5) + 1 - 1e-5) * this.width_s;
      return;
    }
    const block = this.blocks[this.blocks.length - 1];
    block.samples += part.samples;
    const weight = part.samples / block.samples;
    block.time_s += weight * (part.time_s - block.time_s);
    block.temperature += weight * (part.temperature - block.temperature);
    for (let axis = 0; axis < block.rates_rad_s.length; axis++) {
      block.rates_rad_s[axis] += weight * (part.rates_rad_s[axis] - block.rates_rad_s[axis]);
    }
  }
}

/** The mean over all samples of a quantity that is given for each block. */
export function meanOf(
  blocks: readonly Block[],
  pick: (block: Block, index: number) => number,
): number {
  const samples = blocks.reduce((sum, block) => sum + block.samples, 0);
  return (
    blocks.reduce((sum, block, index) => sum + block.samples * pick(block, index), 0) / samples
  );
}
