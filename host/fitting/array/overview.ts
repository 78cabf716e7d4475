/** A calibration in words, for the terminal and the top of the report alike. */
import type { BaselineResult, CalibrationSummary } from "./summary.js";
import type { Vec3 } from "../../common/vector.js";
import type { Headline } from "../../report/kit/blocks.js";
import { fixed, percent, plural, significant } from "../../report/kit/format.js";
import type { TextTable } from "../../report/kit/text-table.js";

/** Noise this much above the scenario's, in variance, is no accident. */
const NOISY_FACTOR = 1.3;
const THIN_SKY_FRACTION = 0.7;
const MANY_REJECTED_SHARE = 0.05;

export function millimetres(value_mm: number): string {
  return `${fixed(value_mm, 1)} mm`;
}

function vector(parts: Vec3, decimals: number): string {
  return `(${parts.map((part) => fixed(part, decimals)).join(", ")})`;
}

function withSigma(value: number, sigma: number | null): string {
  return `${fixed(value, 1)}${sigma === null ? "" : ` ± ${fixed(sigma, 1)}`}`;
}

export function resultTable({ baselines }: CalibrationSummary): TextTable {
  const rows = baselines.map((result, index) => [
    `${index + 1}${result.phases === 0 ? " (no phases)" : ""}`,
    ...result.shift_mm.map((shift_mm, axis) =>
      withSigma(shift_mm, result.sigma_mm?.[axis] ?? null),
    ),
    withSigma(1000 * result.length_m, result.length_sigma_mm),
    result.line_bias_sigma_mm === null
      ? "not fitted"
      : withSigma(result.line_bias_mm, result.line_bias_sigma_mm),
    result.map_rms_mm === 0 ? "none" : fixed(result.map_rms_mm, 1),
  ]);
  return {
    title: "Fitted values, in mm ± 1σ",
    caption:
      "A shift is the fitted baseline less the stated one, in body axes. A map can mimic a shift and a line bias, so where one is fitted, each is known less well than their sum.",
    headings: ["Baseline", "Shift x", "Shift y", "Shift z", "Length", "Line bias", "Map RMS"],
    rows,
  };
}

export function headlinesOf(summary: CalibrationSummary): Headline[] {
  const { residual_before_mm, residual_after_mm, orientation, passes, planted } = summary;
  const fitted = fittedOf(summary);
  const last = passes[passes.length - 1];
  const sigmas_deg = orientation.flatMap(({ sigma_deg }) => sigma_deg ?? []);
  const items = [
    {
      label: "Residuals",
      value: millimetres(residual_after_mm),
      note: `RMS, noise included; ${millimetres(residual_before_mm)} before`,
    },
    {
      label: "Uncertainty",
      value: millimetres(Math.max(...fitted.map((result) => result.correction_sigma_mm ?? 0))),
      note: "1σ of the whole correction to a phase, on the worst baseline",
    },
    {
      label: "Array's turn",
      value: `${sigmas_deg.length} of 3 axes`,
      note:
        sigmas_deg.length === 0
          ? "were measured: the fit gives the array's shape alone"
          : `measured by ${last.epochs_referenced > 0 ? "the reference" : "the gyros"}, to ${significant(Math.max(...sigmas_deg), 2)}° or better`,
    },
    {
      label: "Sky seen",
      value: percent(leastSky(summary)),
      note: "of the 10° cells above the mask",
    },
    {
      label: "Epochs used",
      value: fixed(last.epochs_used),
      note: `of ${fixed(last.epochs)}, in the last of ${plural(passes.length, "pass", "passes")}`,
    },
  ];
  if (!planted) return items;
  const worst = (errors_mm: number[]): string => millimetres(Math.max(...errors_mm));
  const baselines = `worst baseline ${worst(planted.baseline_error_after_mm)} off, ${worst(planted.baseline_error_before_mm)} before`;
  return items.concat({
    label: "Planted error left",
    value: millimetres(planted.phase_error_after_mm),
    note: `of ${millimetres(planted.phase_error_before_mm)} RMS in phase; ${baselines}`,
  });
}

/** What the reader must know before loading the result. */
export function warningsOf(summary: CalibrationSummary): string[] {
  const { passes, variance_factor } = summary;
  const { allowance, phases_rejected } = passes[passes.length - 1];
  const phases = summary.baselines.reduce((sum, result) => sum + result.phases, 0);
  const warnings = [
    unmeasuredTurn(summary),
    !summary.converged && `The fit was still moving after ${passes.length} passes.`,
    (allowance.noise_mm > 0 || allowance.any_line_bias) &&
      "Even calibrated, the module did better with a looser error model. Raise gps.correlated_noise_mm, or check array.separate_clocks.",
    variance_factor > NOISY_FACTOR &&
      `The errors are ${fixed(Math.sqrt(variance_factor), 1)} times the scenario's noise, and the sigmas are scaled to match. Check the noise keys, and the reference if there is one.`,
    phases_rejected > MANY_REJECTED_SHARE * phases &&
      `${percent(phases_rejected / (phases + phases_rejected))} of the phases were rejected as outliers.`,
    summary.line_bias_moved &&
      "A line bias moved during the recording. The fitted one is from the time before.",
    summary.baselines.some(({ map_rms_mm }) => map_rms_mm > 0) &&
      leastSky(summary) < THIN_SKY_FRACTION &&
      `Only ${percent(leastSky(summary))} of the sky was seen. Elsewhere the map is a guess.`,
  ];
  return warnings.filter((warning) => warning !== false);
}

function unmeasuredTurn(summary: CalibrationSummary): string | false {
  const axes = summary.orientation.filter(({ sigma_deg }) => sigma_deg === null);
  // A turn about a lone baseline moves no antenna.
  const harmless = fittedOf(summary).length === 1 ? 1 : 0;
  if (axes.length <= harmless) return false;
  const which =
    axes.length === 3 ? "" : ` about ${axes.map(({ axis }) => vector(axis, 2)).join(" and ")}`;
  return (
    `The array's turn in the body${which} was not measured, since to GPS it is a change of attitude. ` +
    "The fit takes the turn that moves the antennas least; its error is not in the sigmas, and stays in every attitude. " +
    "To measure it, give --reference or --surveyed, or record slews with the gyros."
  );
}

function fittedOf({ baselines }: CalibrationSummary): BaselineResult[] {
  return baselines.filter(({ phases }) => phases > 0);
}

function leastSky(summary: CalibrationSummary): number {
  return Math.min(...fittedOf(summary).map(({ sky_seen_fraction }) => sky_seen_fraction));
}
