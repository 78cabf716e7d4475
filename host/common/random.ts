import { createHash } from "node:crypto";
import type { Vec3 } from "./vector.js";

/**
 * A seeded stream of random numbers (the sfc32 generator). Streams of different names are
 * independent, so drawing more from one error source leaves every other as it was.
 */
export class Random {
  /** Three mixing words and a counter. */
  private readonly state: Int32Array;
  private spareNormal: number = NaN;

  constructor(seed: number, streamName: string) {
    const digest = createHash("sha256").update(`${seed}/${streamName}`).digest();
    this.state = Int32Array.from([0, 4, 8, 12], (offset) => digest.readInt32LE(offset));
  }

  /** In [0, 1). */
  uniform(): number {
    const state = this.state;
    const word = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + word;
    return (word >>> 0) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  /** Zero mean and unit variance, by Marsaglia's polar method, which makes two at a time. */
  normal(): number {
    const spare = this.spareNormal;
    if (!Number.isNaN(spare)) {
      this.spareNormal = NaN;
      return spare;
    }
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const radiusSquared = x * x + y * y;
      if (radiusSquared >= 1 || radiusSquared === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(radiusSquared)) / radiusSquared);
      this.spareNormal = y * factor;
      return x * factor;
    }
  }

  normalVector(): Vec3 {
    return [this.normal(), this.normal(), this.normal()];
  }
}
