export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function rms(values: readonly number[]): number {
  return Math.sqrt(mean(values.map((value) => value * value)));
}

/** Of two zero-mean series, over the length of the first. */
export function correlation(a: readonly number[], b: readonly number[]): number {
  return mean(a.map((value, index) => value * b[index])) / (rms(a) * rms(b));
}
