import type { Random } from "../common/random.js";
import { addScaled, scale, type Vec3 } from "../common/vector.js";

/** Draws three numbers of unit variance. */
export type Draw = () => Vec3;

/** Each pair is correlated alike, as when all share the master antenna's error (thesis 2.4). */
export function correlatedDraw(random: Random, correlation: number): Draw {
  return () => {
    const shared = Math.sqrt(correlation) * random.normal();
    return addScaled([shared, shared, shared], random.normalVector(), Math.sqrt(1 - correlation));
  };
}

/** Three first-order Markov processes of unit variance, in steady state from the first. */
export class MarkovTriple {
  private value: Vec3;

  constructor(
    private readonly tau_s: number,
    private readonly draw: Draw,
    private time_s: number = 0,
  ) {
    this.value = draw();
  }

  /** The exact discrete form, so the statistics do not depend on the step. */
  advance(time_s: number): Vec3 {
    const decay = Math.exp(-Math.abs(time_s - this.time_s) / this.tau_s);
    this.value = addScaled(scale(this.value, decay), this.draw(), Math.sqrt(1 - decay * decay));
    this.time_s = time_s;
    return this.value;
  }
}
