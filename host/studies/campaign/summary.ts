/** A campaign, and its result as `--json` prints it. */
import type { Vec3 } from "../../common/vector.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import type { Consistency } from "./consistency.js";
import type { Percentiles } from "./histogram.js";

/** All that its shards must have in common. */
export interface Campaign {
  runs: number;
  scenario: Scenario;
  dispersions: string[];
  program_version: string;
  wasm_sha256: string;
  covariance_rss_deg: number | null;
}

/** The figures whose spread over the runs is kept. */
export const SPREAD_FIGURES = [
  "rss_deg",
  "worst_valid_error_deg",
  "nees_attitude",
  "first_fix_s",
  "mean_mw",
] as const;

export type SpreadFigure = (typeof SPREAD_FIGURES)[number];

export interface NotableRun {
  run: number;
  rss_deg: number | null;
  first_fix_s: number | null;
  wrong_fixes: number;
  misleading_s: number | null;
  resets: number;
}

/** Each run counts alike in a mean. A figure is null if no run has it. */
export interface CampaignSummary {
  runs: number;
  /** RMS of the runs' figures of the same name. */
  rss_deg: number | null;
  rms_deg: Vec3 | null;
  rss_since_fix_deg: number | null;
  predicted_rss_deg: number | null;
  /** What the linear analysis expects `rss_deg` to be without dispersions, faults or manoeuvres. */
  covariance_rss_deg: number | null;
  /** Means of the runs' figures. */
  nees_attitude: number | null;
  within_3_sigma_fraction: number | null;
  valid_fraction: number | null;
  /** Of all ticks: those that were valid while some axis was more than 1° and 6σ off. */
  misleading_fraction: number | null;
  /** Totals. */
  wrong_fixes: number;
  resets: number;
  missed_faults: number;
  runs_without_fix: number;
  /** Runs whose first draw made no valid scenario. */
  runs_redrawn: number;
  /** Over the runs; but `error_deg`, the total attitude error, is over all their settled ticks. */
  percentiles: Record<SpreadFigure | "error_deg", Percentiles | null>;
  consistency: Record<"nees_attitude" | "nis_gyro" | "nis_phase", Consistency | null>;
  /** Those with wrong fixes, then the misleading, then those with no fix, then the largest errors. */
  worst_runs: NotableRun[];
  seed: number;
  duration_s: number;
  dispersions: string[];
}
