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
