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

/**
 * Tests the mean of a normalised square. Samples within a run are correlated, so their number says
 * little. Runs are independent, so the scatter of their means tells what each is worth: a mean of
 * ν degrees of freedom has a relative variance of 2/ν (Satterthwaite's approximation).
 */
export class ConsistencyTest {
  private runs = 0;
  private samples = 0;
  private mean = 0;
  private squaredDeviations = 0;

  /** `dimension` is the degrees of freedom of one sample. */
  constructor(private readonly dimension: number) {}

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
    // Dividing by runs − 3, not runs − 1, widens the bounds for a variance that is itself estimated.
    const estimate = runs > 3 ? (runs * 2 * mean ** 2 * (runs - 3)) / this.squaredDeviations : 0;
    // However correlated its samples are, a run is worth one of them.
    const dof = Math.min(Math.max(Math.round(estimate) || 0, dimension * runs), nominal_dof);
    const bounds = boundsOfMean(dimension, dof);
    const verdict =
      mean < bounds[0] ? "cautious" : mean > bounds[1] ? "overconfident" : "consistent";
    return { mean, expected: dimension, bounds, dof, nominal_dof, verdict };
  }
}
