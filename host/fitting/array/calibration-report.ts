/** The report of one calibration. */
import type { Fit } from "./iteration.js";
import { cellsAbove, SKY_CELLS, type SkyCell } from "./sky-cells.js";
import { type CalibrationSummary, mapAt_mm } from "./summary.js";
import { M_PER_MM } from "../../common/constants.js";
import { figure, headlines, notice } from "../../report/kit/blocks.js";
import { fixed, percent, seconds, significant } from "../../report/kit/format.js";
import type { Html } from "../../report/kit/html.js";
import { renderPage } from "../../report/kit/page.js";
import { type SkyMap, skyMaps } from "../../report/kit/sky-map.js";
import { tableFigure } from "../../report/kit/text-table.js";
import { scenarioTable } from "../../report/scenario-table.js";
import { headlinesOf, millimetres, resultTable, warningsOf } from "./overview.js";

/** Colours are full at this many times the RMS residual before the fit. */
const FULL_COLOUR = 1.5;

export function renderCalibrationReport(
  title: string,
  fit: Fit,
  summary: CalibrationSummary,
): string {
  return renderPage({
    title,
    subtitle: `Baselines, line biases and bias maps, fitted to ${seconds(summary.duration_s)} of carrier phase.`,
    lead: [warningsOf(summary).map(notice), headlines(headlinesOf(summary))],
    sections: [
      { title: "Array", body: tableFigure(resultTable(summary)) },
      { title: "Sky", body: skyFigures(fit, summary) },
      {
        title: "Details",
        body: [passTable(summary), scenarioTable(fit.calibrated, "This is the calibrated array.")],
      },
    ],
    footnote:
      "calibrated.json is the scenario with these values; parameters.bin loads them into the module.",
  });
}

function skyFigures(fit: Fit, summary: CalibrationSummary): Html[] {
  const [before, after] = [0, fit.rounds.length - 1].map((at) => fit.rounds[at].pass.sky);
  const visible = new Set([
    ...cellsAbove(fit.stated.array.mask_deg),
    ...after.flatMap((sky) => sky.seen),
  ]);
  const mapOf = (title: string, valueOf: (cell: SkyCell) => number | null): SkyMap => ({
    title,
    compass: ["+x", "+y", "−x", "−y"],
    cells: SKY_CELLS.filter((cell) => visible.has(cell)).map((cell) => ({
      ...cell,
      value: valueOf(cell),
    })),
    unit: "mm",
    limit: Math.ceil(FULL_COLOUR * summary.residual_before_mm),
    signed: true,
  });
  const heard = [...after.keys()].filter((index) => after[index].count > 0);

  const baselines = heard.map((index) => {
    const { residual_before_mm, residual_after_mm, map_rms_mm } = summary.baselines[index];
    const [mapBefore, mapAfter] = [before, after].map((skies) => (cell: SkyCell) => {
      const mean_m = skies[index].meanIn_m(cell);
      return mean_m === null ? null : mean_m / M_PER_MM;
    });
    const fitted = (cell: SkyCell): number | null =>
      after[index].countIn(cell) > 0 ? mapAt_mm(fit, index, cell) : null;
    const rms = (value_mm: number | null): string =>
      value_mm ? `${millimetres(value_mm)} RMS` : "none";
    const caption =
      "The sky as the antennas see it, with their boresight at the centre; grey was not seen. Each residual is the mean of its cell: a pattern is an error of the array, and speckle is noise.";
    return figure(
      { title: `Baseline ${index + 1}`, caption },
      skyMaps([
        mapOf(`Residuals before: ${rms(residual_before_mm)}`, mapBefore),
        mapOf(`Fitted map: ${rms(map_rms_mm)}`, fitted),
        mapOf(`Residuals after: ${rms(residual_after_mm)}`, mapAfter),
      ]),
    );
  });

  const most = Math.max(...after.flatMap((sky) => sky.seen.map((cell) => sky.countIn(cell))));
  const coverage = heard.map((index): SkyMap => {
    const title = `Baseline ${index + 1}: ${percent(summary.baselines[index].sky_seen_fraction)} seen`;
    const counts = mapOf(title, (cell) => after[index].countIn(cell) || null);
    return { ...counts, unit: "phases", limit: most, signed: false };
  });
  const caption = "Phases in each cell. A map is known only where there were some; grey had none.";
  return [...baselines, figure({ title: "Coverage", caption }, skyMaps(coverage))];
}

function passTable({ passes }: CalibrationSummary): Html {
  const rows = passes.map((pass, index) => {
    const { noise_mm, any_line_bias } = pass.allowance;
    const allowed = [noise_mm > 0 && `${noise_mm} mm more noise`, any_line_bias && "any line bias"];
    return [
      fixed(index + 1),
      allowed.filter((part) => part !== false).join(", ") || "nothing",
      `${fixed(pass.epochs_used)} of ${fixed(pass.epochs)}`,
      fixed(pass.phases_rejected),
      millimetres(pass.residual_mm),
      pass.valid_fraction === null ? "–" : percent(pass.valid_fraction),
      typeof pass.rss_deg === "number" ? `${significant(pass.rss_deg)}°` : "no truth",
    ];
  });
  const headings = [
    "Pass",
    "Allowed for",
    "Epochs used",
    "Outliers",
    "Residuals",
    "Valid",
    "Attitude error",
  ];
  const caption =
    "Each pass flies the module with the result of the one before. The first flies the stated array, and the last the delivered one.";
  return tableFigure({ title: "Passes", caption, headings, rows });
}
