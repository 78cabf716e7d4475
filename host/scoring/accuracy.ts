/** Scores the estimate against the truth. */
import { DEG_PER_RAD, RAD_PER_DEG } from "../common/constants.js";
import { norm, type Vec3 } from "../common/vector.js";
import { TICK_S } from "../link/definitions/limits.js";
import type { Observation } from "./observation.js";
import { Mean, nees, VectorRms } from "./statistics.js";

/** Each figure is null if no tick counted towards it. */
export interface Accuracy {
  /** RMS total attitude error of the settled ticks from the first fix on, valid or not. */
  rss_deg: number | null;
  /** The same about the roll, pitch and yaw axes. */
  rms_deg: Vec3 | null;
  /** The same ticks' total rate error. */
  rate_rss_deg_s: number | null;
  /** Like `rss_deg`, but with the settling time included. */
  rss_since_fix_deg: number | null;
  /** Share of the per-axis errors of settled, valid ticks that lie inside 3σ. */
  within_3_sigma_fraction: number | null;
  /** Mean over settled, valid ticks; 3 for a consistent filter. */
  nees_attitude: number | null;
  /** Largest total error of any valid tick. */
  worst_valid_error_deg: number | null;
  /** Integer fixes and resets whose first valid attitude was more than 5° and 6σ off. */
  wrong_fixes: number;
  /** Time for which the attitude was valid while some axis was more than 1° and 6σ off. */
  misleading_s: number;
  /** The longest unbroken part of that time. */
  longest_misleading_s: number;
}

const WRONG_FIX_RAD = 5 * RAD_PER_DEG;
const WRONG_FIX_SIGMAS = 6;
const MISLEADING_RAD = 1 * RAD_PER_DEG;
const MISLEADING_SIGMAS = 6;

export class AccuracyScorer {
  private readonly settledError_rad = new VectorRms();
  private readonly settledRateError_rad_s = new VectorRms();
  private readonly errorSinceFix_rad = new VectorRms();
  private readonly within3Sigma = new Mean();
  private readonly nees = new Mean();
  private worstValid_deg: number | null = null;
  private wrongFixes = 0;
  private misleading_s = 0;
  private misleadingRun_s = 0;
  private longestMisleading_s = 0;
  private fixAwaitsVerdict = false;
  private hasTruth = false;

  add(observation: Observation, hasFixed: boolean, settled: boolean): void {
    const { attitude, sigma_rad, error_B_rad, rateError_B_rad_s, events } = observation;
    for (const { id } of events) {
      if (id === "integers_fixed" || id === "filter_reset") this.fixAwaitsVerdict = true;
    }
    if (!error_B_rad) return;
    this.hasTruth = true;
    if (!hasFixed) return;
    this.countMisleading(attitude.valid === 1 && isMisleading(error_B_rad, sigma_rad));

    this.errorSinceFix_rad.add(error_B_rad);
    if (settled) this.settledError_rad.add(error_B_rad);
    if (settled && rateError_B_rad_s) this.settledRateError_rad_s.add(rateError_B_rad_s);
    if (!attitude.valid) return;

    this.worstValid_deg = Math.max(this.worstValid_deg ?? 0, norm(error_B_rad) * DEG_PER_RAD);
    if (this.fixAwaitsVerdict && isWrong(error_B_rad, sigma_rad)) this.wrongFixes++;
    this.fixAwaitsVerdict = false;
    if (!settled) return;

    this.nees.add(nees(error_B_rad, sigma_rad, attitude.attitude_correlation));
    for (let axis = 0; axis < 3; axis++) {
      this.within3Sigma.add(Math.abs(error_B_rad[axis]) <= 3 * sigma_rad[axis] ? 1 : 0);
    }
  }

  /** Null if no tick had a truth. */
  result(): Accuracy | null {
    if (!this.hasTruth) return null;
    return {
      rss_deg: this.settledError_rad.total(DEG_PER_RAD),
      rms_deg: this.settledError_rad.perAxis(DEG_PER_RAD),
      rate_rss_deg_s: this.settledRateError_rad_s.total(DEG_PER_RAD),
      rss_since_fix_deg: this.errorSinceFix_rad.total(DEG_PER_RAD),
      within_3_sigma_fraction: this.within3Sigma.value,
      nees_attitude: this.nees.value,
      worst_valid_error_deg: this.worstValid_deg,
      wrong_fixes: this.wrongFixes,
      misleading_s: this.misleading_s,
      longest_misleading_s: this.longestMisleading_s,
    };
  }

  private countMisleading(misleading: boolean): void {
    if (misleading) this.misleading_s += TICK_S;
    this.misleadingRun_s = misleading ? this.misleadingRun_s + TICK_S : 0;
    this.longestMisleading_s = Math.max(this.longestMisleading_s, this.misleadingRun_s);
  }
}

function isMisleading(error_B_rad: Vec3, sigma_rad: Vec3): boolean {
  return error_B_rad.some(
    (error_rad, axis) =>
      Math.abs(error_rad) > Math.max(MISLEADING_RAD, MISLEADING_SIGMAS * sigma_rad[axis]),
  );
}

function isWrong(error_B_rad: Vec3, sigma_rad: Vec3): boolean {
  return (
    norm(error_B_rad) > WRONG_FIX_RAD &&
    error_B_rad.some((error_rad, axis) => Math.abs(error_rad) > WRONG_FIX_SIGMAS * sigma_rad[axis])
  );
}
