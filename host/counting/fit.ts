/** Fits a processor's measured instructions to the counters. */
import { COUNT_KINDS, type Counts, countsOf } from "./counts.js";
import { nativeInstructions } from "./timing.js";

/** One tick, run on the counting module and on the processor. */
export interface FitSample {
  counts: Counts;
  instructions: number;
}

/** Of modelled against measured, tick by tick, as fractions of the measured. */
export interface Residual {
  rms: number;
  worst: number;
}

/** The counters rise and fall together, so the descent needs many of its cheap steps. */
const SWEEPS = 200_000;

/**
 * Least squares with no negative weight, by coordinate descent. A tick's squared error is divided
 * by its size: the few large ticks set the deadline margin, and the many small ones the load.
 */
export function fitWeights(samples: readonly FitSample[]): Counts {
  const mean = (term: (sample: FitSample) => number): number =>
    samples.reduce((sum, sample) => sum + term(sample) / sample.instructions, 0) / samples.length;
  const normal = COUNT_KINDS.map((row) =>
    COUNT_KINDS.map((column) => mean(({ counts }) => counts[row] * counts[column])),
  );
  const right = COUNT_KINDS.map((row) =>
    mean((sample) => sample.counts[row] * sample.instructions),
  );
  const weights = COUNT_KINDS.map(() => 0);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    normal.forEach((row, at) => {
      const unexplained = row.reduce(
        (left, term, other) => left - term * weights[other],
        right[at],
      );
      if (row[at] > 0) weights[at] = Math.max(0, weights[at] + unexplained / row[at]);
    });
  }
  return countsOf((_, at) => weights[at]);
}

export function residualOf(weights: Counts, samples: readonly FitSample[]): Residual {
  const errors = samples.map(({ counts, instructions }) =>
    Math.abs(nativeInstructions(weights, counts) / instructions - 1),
  );
  return {
    rms: Math.sqrt(errors.reduce((sum, error) => sum + error * error, 0) / errors.length),
    worst: errors.reduce((worst, error) => Math.max(worst, error)),
  };
}
