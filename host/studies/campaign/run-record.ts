/** What a campaign keeps of one run. Its size does not depend on the run's length. */
import { DEG_PER_RAD } from "../../common/constants.js";
import { dot } from "../../common/vector.js";
import { TICK_S } from "../../link/definitions/limits.js";
import type { Body } from "../../link/packets.js";
import type { Accuracy } from "../../scoring/accuracy.js";
import type { Observation } from "../../scoring/observation.js";
import { Mean, nees } from "../../scoring/statistics.js";
import { SETTLING_S, type Summary } from "../../scoring/summary.js";
import { type Bin, Histogram } from "./histogram.js";

type SensorRecord = Body<"GyroReport">["gyros"][number];

/** The earliest shards lack these. */
type Misleading = "misleading_s" | "longest_misleading_s";

/** The columns of runs.csv, between the seed and the numbers that were drawn. */
export interface RunFigures
  extends Omit<Accuracy, "rms_deg" | Misleading>, Partial<Pick<Accuracy, Misleading>> {
  rms_roll_deg: number | null;
  rms_pitch_deg: number | null;
  rms_yaw_deg: number | null;
  predicted_rss_deg: number | null;
  nis_gyro: number | null;
  nis_phase: number | null;
  valid_fraction: number | null;
  first_fix_s: number | null;
  resets: number;
  missed_faults: number;
  mean_mw: number;
}

/** Sums over the valid ticks of one window of time. Those of several runs add up. */
export const WINDOW_SUMS = {
  ticks: 0,
  error_deg2: 0,
  sigma_deg2: 0,
  /** Only the window's last tick counts, so that a run gives it one sample. */
  nees: 0,
  neesSamples: 0,
  gyroNis: 0,
  gyroSamples: 0,
  phaseNis: 0,
  phaseSamples: 0,
};

export type WindowSums = typeof WINDOW_SUMS;

export interface RunMeasures {
  figures: RunFigures;
  /** How many samples the run's NEES and NIS are the means of. */
  samples: { nees: number; gyro: number; phase: number };
  /** Total error of the ticks that `rss_deg` counts. */
  errors_deg: Bin[];
  /** The values of each window's sums, in the order of `WINDOW_SUMS`. */
  windows: number[][];
}

export interface RunRecord extends RunMeasures {
  run: number;
  seed: number;
  drawn: Record<string, number>;
  redrawn: boolean;
}

export const ERROR_RESOLUTION = 0.01;
const MAX_WINDOWS = 100;
const KEPT_DIGITS = 6;

/** The times at which a run's windows end. */
export function windowEnds_s(duration_s: number): number[] {
  const ticks = Math.floor(duration_s / TICK_S);
  const count = Math.min(ticks, MAX_WINDOWS);
  return Array.from({ length: count }, (_, at) => Math.round(((at + 1) * ticks) / count) * TICK_S);
}

export class RunRecorder {
  private readonly ends_s: number[];
  private readonly windows: WindowSums[];
  private readonly errors_deg = new Histogram(ERROR_RESOLUTION);
  private readonly gyroNis = new Mean();
  private readonly phaseNis = new Mean();
  private neesSamples = 0;
  private hasFixed = false;
  private at = 0;

  constructor(duration_s: number) {
    this.ends_s = windowEnds_s(duration_s);
    this.windows = this.ends_s.map(() => ({ ...WINDOW_SUMS }));
  }

  add({ elapsed_s, attitude, sigma_rad, error_B_rad, gyro, phase }: Observation): void {
    this.hasFixed ||= attitude.valid === 1;
    if (!this.hasFixed || !error_B_rad) return;
    const settled = elapsed_s > SETTLING_S;
    const error_deg2 = dot(error_B_rad, error_B_rad) * DEG_PER_RAD ** 2;
    if (settled) this.errors_deg.add(Math.sqrt(error_deg2));
    if (!attitude.valid) return;

    while (elapsed_s > this.ends_s[this.at]) this.at++;
    const window = this.windows[this.at];
    window.ticks++;
    window.error_deg2 += error_deg2;
    window.sigma_deg2 += dot(sigma_rad, sigma_rad) * DEG_PER_RAD ** 2;
    if (elapsed_s === this.ends_s[this.at]) {
      window.nees = nees(error_B_rad, sigma_rad, attitude.attitude_correlation);
      window.neesSamples = 1;
    }
    if (settled) this.neesSamples++;
    for (const record of gyro?.gyros ?? []) {
      if (record.outcome !== "fused") continue;
      window.gyroNis += nis(record);
      window.gyroSamples++;
      if (settled) this.gyroNis.add(nis(record));
    }
    for (const record of phase?.phases ?? []) {
      if (record.outcome !== "fused") continue;
      window.phaseNis += nis(record);
      window.phaseSamples++;
      if (settled) this.phaseNis.add(nis(record));
    }
  }

  result(summary: Summary & Accuracy): RunMeasures {
    const [roll, pitch, yaw] = summary.rms_deg ?? [null, null, null];
    const short = (value: number): number => Number(value.toPrecision(KEPT_DIGITS));
    return {
      figures: {
        rss_deg: summary.rss_deg,
        rms_roll_deg: roll,
        rms_pitch_deg: pitch,
        rms_yaw_deg: yaw,
        rate_rss_deg_s: summary.rate_rss_deg_s,
        rss_since_fix_deg: summary.rss_since_fix_deg,
        predicted_rss_deg: summary.predicted_rss_deg,
        worst_valid_error_deg: summary.worst_valid_error_deg,
        within_3_sigma_fraction: summary.within_3_sigma_fraction,
        nees_attitude: summary.nees_attitude,
        nis_gyro: this.gyroNis.value,
        nis_phase: this.phaseNis.value,
        valid_fraction: summary.valid_fraction,
        first_fix_s: summary.first_fix_s,
        wrong_fixes: summary.wrong_fixes,
        resets: summary.resets,
        missed_faults: summary.faults.filter(({ status }) => status === "missed").length,
        mean_mw: summary.energy.mean_mw,
        misleading_s: summary.misleading_s,
        longest_misleading_s: summary.longest_misleading_s,
      },
      samples: { nees: this.neesSamples, gyro: this.gyroNis.count, phase: this.phaseNis.count },
      errors_deg: this.errors_deg.ascending().map(([value, count]) => [short(value), count]),
      windows: this.windows.map((sums) => Object.values(sums).map(short)),
    };
  }
}

/** Normalised innovation squared of one scalar update. */
function nis({ innovation, variance }: SensorRecord): number {
  return (innovation * innovation) / variance;
}
