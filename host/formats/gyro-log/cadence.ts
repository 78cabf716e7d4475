/** Tells a log's sample period from its jitter, its batches and its gaps. */
import { median, sumOf } from "../../common/numbers.js";

export interface Cadence {
  period: number;
  /** A longer step has lost rows. */
  longestStep: number;
}

const GAP_RATIO = 1.5;
/** Tags are regular if this share of the steps lies within a quarter of their median. */
const REGULAR_SHARE = 0.8;
/** Rows stamped on arrival come in clumps this small; a logger's bursts are longer. */
const MAX_BATCH_ROWS = 20;
const BATCH_RATIO = 20;
const IRREGULAR_GAP_RATIO = 3;

/** From the steps between the first rows, in their unit. Undefined if time does not advance. */
export function findCadence(steps: readonly number[]): Cadence | undefined {
  const forward = steps.filter((step) => step > 0).sort((a, b) => a - b);
  const usual = median(steps) ?? 0;
  if (forward.length === 0 || usual < 0) return undefined;

  const long = forward[Math.floor((forward.length - 1) * (1 - 1 / MAX_BATCH_ROWS))];
  const near = steps.filter((step) => Math.abs(step - usual) < usual / 4);
  const isRegular = near.length >= REGULAR_SHARE * steps.length && long < BATCH_RATIO * usual;
  const longestStep = isRegular ? GAP_RATIO * usual : IRREGULAR_GAP_RATIO * long;
  const unbroken = isRegular
    ? near
    : wholeBatches(steps, long).filter((step) => Math.abs(step) <= longestStep);
  const period = sumOf(unbroken) / unbroken.length;
  return period > 0 ? { period, longestStep } : undefined;
}

/** The first and last batch may be incomplete, and would bias the period. */
function wholeBatches(steps: readonly number[], long: number): readonly number[] {
  const first = steps.findIndex((step) => step > long / 2);
  const last = steps.findLastIndex((step) => step > long / 2);
  return last > first ? steps.slice(first + 1, last + 1) : steps;
}
