/** The result of a budget, as `--json` prints it. */
import type { ModuleName } from "../../link/processor.js";
import type { Spread } from "./distribution.js";
import type { Footprint } from "./footprint.js";
import type { FlightCost, ModuleWork } from "./ledger.js";
import type { LimitCheck } from "./limits.js";

/** A cold start counts if its first epoch has this many satellites. */
export const COLD_START_SATELLITES = 6;

/** The most operations in one tick. The two modules may each have their worst in another tick. */
export interface WorstTicks {
  /** Of ads.wasm. */
  worst_tick_flops: number;
  receiver_worst_tick_flops: number;
  both_worst_tick_flops: number;
}

/** Its worst tick is that of the flight and the cold starts. */
export interface ModuleBudget extends ModuleWork, Footprint {}

export interface ColdStartCost extends WorstTicks {
  starts: number;
  /** Those that had no fix within the time allowed. */
  unfixed: number;
  /** The resolver's operations from power-on to the accepted fix, or until the time was up. */
  resolver_flops: Spread | null;
  /** Its operations in the search of one epoch. */
  epoch_flops: Spread | null;
}

/**
 * All is measured, but for `processors` and the stack's bytes, which are modelled. The footprint
 * is that of ads.wasm.
 */
export interface BudgetSummary extends Footprint, FlightCost, WorstTicks {
  /** Of both modules. */
  flops_per_s: number;
  instructions_per_s: number;
  instantiation_flops: number;
  /** Of ads.wasm, in the mode `track`. */
  tracking_worst_tick_flops: number;
  receiver_wasm_bytes: number;
  receiver_memory_bytes: number;
  modules: Record<ModuleName, ModuleBudget>;
  /** Null if the resolver never ran. */
  resolver_median_flops: number | null;
  resolver_epoch_median_flops: number | null;
  within_limits: boolean;
  limits: LimitCheck[];
  cold_starts: ColdStartCost;
  /** Ticks that started late. Only a scenario with `scheduler.processor` has any. */
  tick_slips: number;
}
