/** Gathers a campaign run by run. Sums depend on their order, so the runs must come in theirs. */
import { Mean } from "../../scoring/statistics.js";
import { ConsistencyTest } from "./consistency.js";
import { Histogram } from "./histogram.js";
import {
  ERROR_RESOLUTION,
  type RunFigures,
  type RunRecord,
  WINDOW_SUMS,
  windowEnds_s,
  type WindowSums,
} from "./run-record.js";
import {
  type Campaign,
  type CampaignSummary,
  type NotableRun,
  SPREAD_FIGURES,
  type SpreadFigure,
} from "./summary.js";

type Figure = keyof RunFigures;

const FIGURE_RESOLUTION = 0.001;
const WORST_RUNS = 10;
const SUM_NAMES = Object.keys(WINDOW_SUMS) as (keyof WindowSums)[];

export class Tally {
  readonly ends_s: number[];
  readonly windows: WindowSums[];
  readonly errors_deg = new Histogram(ERROR_RESOLUTION);
  readonly spreads = Object.fromEntries(
    SPREAD_FIGURES.map((name) => [name, new Histogram(FIGURE_RESOLUTION)]),
  ) as Record<SpreadFigure, Histogram>;
  private readonly moments = new Map<string, { values: Mean; squares: Mean }>();
  private readonly totals = {
    wrong_fixes: 0,
    resets: 0,
    missed_faults: 0,
    runs_without_fix: 0,
    runs_redrawn: 0,
  };
  private readonly nees = new ConsistencyTest(3, "correlated");
  private readonly gyroNis = new ConsistencyTest(1, "white");
  private readonly phaseNis = new ConsistencyTest(1, "white");
  private worst: NotableRun[] = [];
  private runs = 0;

  constructor(readonly campaign: Campaign) {
    this.ends_s = windowEnds_s(campaign.scenario.duration_s);
    this.windows = this.ends_s.map(() => ({ ...WINDOW_SUMS }));
  }

  add({ run, redrawn, figures, samples, errors_deg, windows }: RunRecord): void {
    const { rss_deg, first_fix_s, wrong_fixes, misleading_s = null, resets } = figures;
    this.runs++;
    this.addFigures(figures);
    if (redrawn) this.totals.runs_redrawn++;
    this.nees.addRun(figures.nees_attitude, samples.nees);
    this.gyroNis.addRun(figures.nis_gyro, samples.gyro);
    this.phaseNis.addRun(figures.nis_phase, samples.phase);
    for (const [error_deg, ticks] of errors_deg) this.errors_deg.add(error_deg, ticks);
    windows.forEach((sums, at) => {
      SUM_NAMES.forEach((name, index) => (this.windows[at][name] += sums[index]));
    });
    this.worst = [...this.worst, { run, rss_deg, first_fix_s, wrong_fixes, misleading_s, resets }]
      .sort(worseFirst)
      .slice(0, WORST_RUNS);
  }

  result(): CampaignSummary {
    const { scenario, dispersions, covariance_rss_deg } = this.campaign;
    const mean = (name: Figure): number | null => this.moments.get(name)?.values.value ?? null;
    const rms = (name: Figure): number | null => {
      const square = this.moments.get(name)?.squares.value ?? null;
      return square === null ? null : Math.sqrt(square);
    };
    const [roll, pitch, yaw] = [rms("rms_roll_deg"), rms("rms_pitch_deg"), rms("rms_yaw_deg")];
    const histograms = Object.entries({ error_deg: this.errors_deg, ...this.spreads });
    const nees = this.nees.result();
    const misleading_s = mean("misleading_s");
    return {
      runs: this.runs,
      rss_deg: rms("rss_deg"),
      rms_deg: roll === null || pitch === null || yaw === null ? null : [roll, pitch, yaw],
      rss_since_fix_deg: rms("rss_since_fix_deg"),
      predicted_rss_deg: rms("predicted_rss_deg"),
      covariance_rss_deg,
      nees_attitude: nees?.mean ?? null,
      within_3_sigma_fraction: mean("within_3_sigma_fraction"),
      valid_fraction: mean("valid_fraction"),
      misleading_fraction:
        misleading_s === null ? null : misleading_s / this.ends_s[this.ends_s.length - 1],
      ...this.totals,
      percentiles: Object.fromEntries(
        histograms.map(([name, histogram]) => [name, histogram.percentiles()]),
      ) as CampaignSummary["percentiles"],
      consistency: {
        nees_attitude: nees,
        nis_gyro: this.gyroNis.result(),
        nis_phase: this.phaseNis.result(),
      },
      worst_runs: this.worst,
      seed: scenario.seed,
      duration_s: scenario.duration_s,
      dispersions,
    };
  }

  private addFigures(figures: RunFigures): void {
    for (const [name, value] of Object.entries(figures) as [Figure, number | null][]) {
      if (value === null) continue;
      const moments = this.moments.get(name) ?? { values: new Mean(), squares: new Mean() };
      this.moments.set(name, moments);
      moments.values.add(value);
      moments.squares.add(value * value);
      if (name in this.spreads) this.spreads[name as SpreadFigure].add(value);
    }
    const { totals } = this;
    totals.wrong_fixes += figures.wrong_fixes;
    totals.resets += figures.resets;
    totals.missed_faults += figures.missed_faults;
    if (figures.first_fix_s === null) totals.runs_without_fix++;
  }
}

/** Runs too short to have an error are ranked by their first fix. */
function worseFirst(a: NotableRun, b: NotableRun): number {
  return (
    b.wrong_fixes - a.wrong_fixes ||
    (b.misleading_s ?? 0) - (a.misleading_s ?? 0) ||
    Number(b.first_fix_s === null) - Number(a.first_fix_s === null) ||
    (b.rss_deg ?? 0) - (a.rss_deg ?? 0) ||
    (b.first_fix_s ?? 0) - (a.first_fix_s ?? 0)
  );
}
