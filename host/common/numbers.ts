export function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}

/** The double nearest to a whole number of 1/`steps`, so that it prints short. Never −0. */
export function roundTo(value: number, steps: number): number {
  return Math.round(value * steps) / steps + 0;
}

/** The lower of the middle two, for an even count. Undefined for none. */
export function median(values: readonly number[]): number | undefined {
  return values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];
}

export function sumOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** By nearest rank, so it is one of the values. They come in ascending order, each with its count. */
export function percentile(
  counted: readonly (readonly [number, number])[],
  percent: number,
): number {
  let rank = Math.ceil((percent * sumOf(counted.map(([, count]) => count))) / 100);
  return counted[counted.findIndex(([, count]) => (rank -= count) <= 0)][0];
}
