/** The result of `covariance`, as `--json` prints it. */
import type { SweepAxis } from "../../formats/scenario/sweep.js";
import type { BudgetEntry } from "./error-budget.js";
import type { Prediction } from "./recursion.js";

export interface SweepPoint extends Prediction {
  /** A value for each axis. */
  values: unknown[];
}

export interface Sweep {
  axes: readonly SweepAxis[];
  /** The last axis varies fastest. */
  points: SweepPoint[];
}

/** The figures at the top, and the budget, are for the scenario as given, before any sweep. */
export interface CovarianceSummary extends Prediction {
  /** Largest share first. */
  budget?: BudgetEntry[];
  sweep?: Sweep;
}
