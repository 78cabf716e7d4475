import { percentile } from "../../common/numbers.js";

export interface Spread {
  mean: number;
  p50: number;
  p95: number;
  p99: number;
  worst: number;
}

/** Exact percentiles of counts. Memory grows with the distinct values, not with the run's length. */
export class Distribution {
  private readonly occurrences = new Map<number, number>();
  private samples = 0;
  private sum = 0;

  add(value: number): void {
    this.occurrences.set(value, (this.occurrences.get(value) ?? 0) + 1);
    this.samples++;
    this.sum += value;
  }

  get isEmpty(): boolean {
    return this.samples === 0;
  }

  /** Percentiles are by nearest rank, so each is a value that occurred. */
  spread(): Spread {
    if (this.isEmpty) throw new RangeError("No samples have no spread");
    const ascending = [...this.occurrences].sort(([a], [b]) => a - b);
    return {
      mean: this.sum / this.samples,
      p50: percentile(ascending, 50),
      p95: percentile(ascending, 95),
      p99: percentile(ascending, 99),
      worst: percentile(ascending, 100),
    };
  }
}
