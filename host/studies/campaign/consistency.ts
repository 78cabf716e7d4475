/** Are the filter's errors and innovations as large as it says? */
import { chiSquareQuantile } from "./chi-square.js";

export type Bounds = [low: number, high: number];

export interface Consistency {
  /** Of the runs' own means. */
  mean: number;
  expected: number;
  /** A consistent filter's mean falls between them in 95% of campaigns. */
  bounds: Bounds;
  /** Effective degrees of freedom behind the bounds. */
  dof: number;
  /** What they would be if no sample were correlated with another. */
  nominal_dof: number;
  /** A cautious filter's sigmas are too large, and an overconfident one's too small. */
  verdict: "consistent" | "cautious" | "overconfident";
}

const TAIL = 0.025;

/** The 95% bounds of a mean that is `expected` times a chi-square over its degrees of freedom. */
export function boundsOfMean(expected: number, dof: number): Bounds {
  const bound = (probability: number): number =>
    (expected * chiSquareQuantile(probability, dof)) / dof;
  return [bound(TAIL), bound(1 - TAIL)];
}

/** Tests the mean of a normalised square over a campaign. */
export class ConsistencyTest {
  private runs = 0;
  private samples = 0;
  private mean = 0;
  private squaredDeviations = 0;

  /**
   * `dimension` is the degrees of freedom of one sample. A consistent filter's innovations are
   * white, but its errors are correlated.
   */
  constructor(
    private readonly dimension: number,
    private readonly series: "white" | "correlated",
  ) {}

  addRun(mean: number | null, samples: number): void {
    if (mean === null) return;
    const deviation = mean - this.mean;
    this.mean += deviation / ++this.runs;
    this.squaredDeviations += deviation * (mean - this.mean);
    this.samples += samples;
  }

  result(): Consistency | null {
    const { runs, mean, dimension } = this;
    if (runs === 0) return null;
    const nominal_dof = dimension * this.samples;
    const dof = Math.min(this.series === "white" ? Infinity : this.effectiveDof(), nominal_dof);
    const bounds = boundsOfMean(dimension, dof);
    const verdict =
      mean < bounds[0] ? "cautious" : mean > bounds[1] ? "overconfident" : "consistent";
    return { mean, expected: dimension, bounds, dof, nominal_dof, verdict };
  }

  /**
   * Runs are independent, so the scatter of their means tells what each is worth: a mean of ν
   * degrees of freedom has a relative variance of 2/ν (Satterthwaite's approximation).
   */
  private effectiveDof(): number {
    const { runs, mean, dimension } = this;
    // Dividing by runs − 3, not runs − 1, widens the bounds for a variance that is itself estimated.
    const variance = runs > 3 ? this.squaredDeviations / (runs - 3) : Infinity;
    // However correlated its samples are, a run is worth one of them.
    return Math.max(Math.round((runs * 2 * mean ** 2) / variance), dimension * runs);
  }
}
