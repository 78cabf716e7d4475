/** The result of a budget, as `--json` prints it. */
import type { Spread } from "./distribution.js";
import type { Footprint } from "./footprint.js";
import type { FlightCost } from "./ledger.js";
import type { LimitCheck } from "./limits.js";

/** A cold start counts if its first epoch has this many satellites. */
export const COLD_START_SATELLITES = 6;

export interface ColdStartCost {
  starts: number;
  /** Those that had no fix within the time allowed. */
  unfixed: number;
  /** Of all tasks together. */
  worst_tick_flops: number;
  /** The resolver's operations from power-on to the accepted fix, or until the time was up. */
  resolver_flops: Spread | null;
  /** Its operations in the search of one epoch. */
  epoch_flops: Spread | null;
}

/** All is measured, but for `processors` and the stack's bytes, which are modelled. */
export interface BudgetSummary extends Footprint, FlightCost {
  flops_per_s: number;
  /** Of the flight and the cold starts. */
  worst_tick_flops: number;
  /** Null if the resolver never ran. */
  resolver_median_flops: number | null;
  resolver_epoch_median_flops: number | null;
  within_limits: boolean;
  limits: LimitCheck[];
  cold_starts: ColdStartCost;
  /** Ticks that started late. Only a scenario with `scheduler.processor` has any. */
  tick_slips: number;
}
