/** What is counted. */

export const COUNT_KINDS = [
  "flops",
  "divisions",
  "float_others",
  "loads",
  "stores",
  "instructions",
] as const;

export type CountKind = (typeof COUNT_KINDS)[number];

export interface Counts extends Record<CountKind, number> {
  /** Floating-point adds, subtracts, multiplies, divides and square roots. */
  flops: number;
  /** The divides and square roots among the `flops`. */
  divisions: number;
  /** Floating-point comparisons, conversions, roundings, minima and maxima. */
  float_others: number;
  loads: number;
  stores: number;
  /** All WebAssembly instructions but `block`, `loop`, `else`, `end` and `nop`, which do no work. */
  instructions: number;
}

export function countsOf(value: (kind: CountKind, index: number) => number): Counts {
  const counts = {} as Counts;
  COUNT_KINDS.forEach((kind, index) => (counts[kind] = value(kind, index)));
  return counts;
}

export function sumOfCounts(parts: readonly Counts[]): Counts {
  return countsOf((kind) => parts.reduce((sum, part) => sum + part[kind], 0));
}

export function noCounts(): Counts {
  return countsOf(() => 0);
}
