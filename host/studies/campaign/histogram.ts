import { percentile } from "../../common/numbers.js";

export interface Percentiles {
  p5: number;
  p50: number;
  p95: number;
  p99: number;
  worst: number;
}

export type Bin = [largest: number, count: number];

/**
 * Percentiles of numbers that are not negative. Each bin is wider than the last by a fixed share, so
 * memory depends on the range of the values and not on how many there are.
 */
export class Histogram {
  private readonly bins = new Map<number, Bin>();
  private readonly binsPerLog: number;

  /** A percentile is a value that occurred, and at most `resolution` of itself above the exact one. */
  constructor(resolution: number) {
    this.binsPerLog = 1 / Math.log1p(resolution);
  }

  add(value: number, count: number = 1): void {
    const index = Math.floor(Math.log(value) * this.binsPerLog);
    const bin = this.bins.get(index);
    if (!bin) return void this.bins.set(index, [value, count]);
    bin[0] = Math.max(bin[0], value);
    bin[1] += count;
  }

  ascending(): Bin[] {
    return [...this.bins.values()].sort(([a], [b]) => a - b);
  }

  /** By nearest rank. Null if there are no values. */
  percentiles(): Percentiles | null {
    const bins = this.ascending();
    if (bins.every(([, count]) => count === 0)) return null;
    const at = (percent: number): number => percentile(bins, percent);
    return { p5: at(5), p50: at(50), p95: at(95), p99: at(99), worst: at(100) };
  }
}
