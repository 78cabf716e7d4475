// The middle and the spread of a few values, of which some may be wild.
import { MAX_SIGHTLINES } from "../generated/constants";
import { F64_BYTES, Floats } from "./arrays";

/** In ascending order. */
const values = changetype<Floats>(memory.data(MAX_SIGHTLINES * F64_BYTES, 8));
export let count: i32 = 0;

export function clear(): void {
  count = 0;
}

/** It holds one value for each satellite. */
export function add(value: f64): void {
  let i = count++;
  for (; i > 0 && values[i - 1] > value; i--) values[i] = values[i - 1];
  values[i] = value;
}

export function median(): f64 {
  return count == 0 ? 0 : 0.5 * (values[(count - 1) >> 1] + values[count >> 1]);
}

/** Half the span of the middle half. */
export function spread(): f64 {
  return count == 0 ? 0 : 0.5 * (values[count - 1 - (count >> 2)] - values[count >> 2]);
}

/** The mean distance from the median, but for the farthest. It takes two values or more. */
export function scatter(): f64 {
  const middle = median();
  let sum = -max(middle - values[0], values[count - 1] - middle);
  for (let i = 0; i < count; i++) sum += abs(values[i] - middle);
  return sum / (count - 1);
}
