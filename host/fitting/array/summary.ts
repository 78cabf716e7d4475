/** A finished fit in figures. */
import { Matrix } from "ml-matrix";
import { DEG_PER_RAD, M_PER_MM } from "../../common/constants.js";
import { norm, scale, triple, unit, type Vec3 } from "../../common/vector.js";
import { baselines_m } from "../../formats/scenario/values.js";
import {
  BASELINE_X,
  FIRST_MAP_TERM,
  LINE_BIAS,
  sensitivities,
  shiftOf_m,
  sumOf,
  TERMS,
  termsOf,
} from "./corrections.js";
import type { Allowance, Fit, Round } from "./iteration.js";
import { hasPlantedErrors, type PlantedScore, scorePlanted } from "./planted.js";
import {
  cellsAbove,
  centreOf_B,
  meanOver,
  rmsOver,
  type SkyCell,
  type SkyResiduals,
} from "./sky-cells.js";

/** A sigma is null where the value was not fitted, and stays as stated. */
export interface BaselineResult {
  baseline_m: Vec3;
  /** Fitted less stated. */
  shift_mm: Vec3;
  sigma_mm: Vec3 | null;
  length_m: number;
  length_sigma_mm: number | null;
  line_bias_mm: number;
  line_bias_sigma_mm: number | null;
  /** RMS of the fitted map over the sky that was seen; zero if none was found. */
  map_rms_mm: number;
  /** RMS there of the 1σ of baseline, line bias and map together. */
  correction_sigma_mm: number | null;
  /** Of the sky above the mask. */
  sky_seen_fraction: number;
  phases: number;
  residual_before_mm: number | null;
  residual_after_mm: number | null;
}

export interface PassResult {
  allowance: Allowance;
  epochs: number;
  epochs_used: number;
  epochs_referenced: number;
  phases_rejected: number;
  residual_mm: number;
  /** As in the summary of a replay. */
  valid_fraction: number | null;
  rss_deg?: number | null;
}

export interface CalibrationSummary {
  baselines: BaselineResult[];
  /** Three axes in the body, and how well the array's turn about each was measured, if at all. */
  orientation: { axis: Vec3; sigma_deg: number | null }[];
  residual_before_mm: number;
  residual_after_mm: number;
  variance_factor: number;
  converged: boolean;
  /** The module saw a line bias move; from then on it was left out of the fit. */
  line_bias_moved: boolean;
  duration_s: number;
  passes: PassResult[];
  planted?: PlantedScore;
}

export function summarize(fit: Fit): CalibrationSummary {
  const passes = fit.rounds.map(passResult);
  return {
    baselines: baselines_m(fit.calibrated).map((_, index) => baselineResult(fit, index)),
    orientation: fit.axes.map(({ axis_B, sigma_rad }) => ({
      axis: axis_B,
      sigma_deg: sigma_rad === null ? null : sigma_rad * DEG_PER_RAD,
    })),
    residual_before_mm: passes[0].residual_mm,
    residual_after_mm: passes[passes.length - 1].residual_mm,
    variance_factor: fit.solution.varianceFactor,
    converged: fit.converged,
    line_bias_moved: fit.rounds[fit.rounds.length - 1].pass.lineBiasMoved,
    duration_s: fit.rounds[0].summary.duration_s,
    passes,
    planted: hasPlantedErrors(fit.stated) ? scorePlanted(fit) : undefined,
  };
}

/** The fitted part of a baseline's map, without its line bias and shift. */
export function mapAt_mm({ corrections, stated }: Fit, baseline: number, cell: SkyCell): number {
  const centre_B = centreOf_B(cell, stated);
  return sumOf(termsOf(corrections, baseline), sensitivities(centre_B), FIRST_MAP_TERM) / M_PER_MM;
}

function baselineResult(fit: Fit, index: number): BaselineResult {
  const { array } = fit.calibrated;
  const baseline_m = baselines_m(fit.calibrated)[index];
  const [before, after] = [0, fit.rounds.length - 1].map((at) => fit.rounds[at].pass.sky[index]);
  const { seen } = after;
  const sigma_mm = (first: number, weights: number[]): number => {
    const terms = weights.map((_, term) => index * TERMS + first + term);
    const column = Matrix.columnVector(weights);
    const variance = column.dot(fit.solution.covariance.selection(terms, terms).mmul(column));
    return Math.sqrt(Math.max(variance, 0)) / M_PER_MM;
  };
  const termsAt = (cell: SkyCell): number[] => sensitivities(centreOf_B(cell, fit.stated));
  // What all directions share is lost among the offsets of separate clocks.
  const unseen = Array.from({ length: TERMS }, (_, term) =>
    array.separate_clocks ? meanOver(seen, (cell) => termsAt(cell)[term]) : 0,
  );
  const correctionSigma_mm = (cell: SkyCell): number =>
    sigma_mm(
      0,
      termsAt(cell).map((value, term) => value - unseen[term]),
    );

  const fitted = after.count > 0;
  return {
    baseline_m,
    shift_mm: scale(shiftOf_m(fit.corrections, index), 1 / M_PER_MM),
    sigma_mm: fitted ? triple((axis) => sigma_mm(BASELINE_X + axis, [1])) : null,
    length_m: norm(baseline_m),
    length_sigma_mm: fitted ? sigma_mm(BASELINE_X, unit(baseline_m)) : null,
    line_bias_mm: array.line_bias_mm[index],
    line_bias_sigma_mm: fitted && !array.separate_clocks ? sigma_mm(LINE_BIAS, [1]) : null,
    map_rms_mm: rmsOver(seen, (cell) => mapAt_mm(fit, index, cell)),
    correction_sigma_mm: fitted ? rmsOver(seen, correctionSigma_mm) : null,
    sky_seen_fraction: 1 - meanOver(cellsAbove(array.mask_deg), (cell) => +!seen.includes(cell)),
    phases: after.count,
    residual_before_mm: before.count > 0 ? residualRms_mm([before]) : null,
    residual_after_mm: fitted ? residualRms_mm([after]) : null,
  };
}

function passResult({ allowance, pass, summary }: Round): PassResult {
  return {
    allowance,
    epochs: pass.epochs.offered,
    epochs_used: pass.epochs.used,
    epochs_referenced: pass.epochs.referenced,
    phases_rejected: pass.rejectedPhases,
    residual_mm: residualRms_mm(pass.sky),
    valid_fraction: summary.valid_fraction,
    rss_deg: summary.rss_deg,
  };
}

function residualRms_mm(baselines: readonly SkyResiduals[]): number {
  const count = baselines.reduce((sum, sky) => sum + sky.count, 0);
  return Math.sqrt(baselines.reduce((sum, sky) => sum + sky.squares_m2, 0) / count) / M_PER_MM;
}
