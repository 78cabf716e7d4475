/** The report of a covariance analysis. */
import type { BudgetEntry } from "./error-budget.js";
import { frozenSky_deg } from "./frozen-sky.js";
import type { SigmaHistory, SigmaSample } from "./sigma-history.js";
import type { CovarianceSummary } from "./summary.js";
import { RAD_PER_DEG } from "../../common/constants.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { barChart } from "../../report/kit/bar-chart.js";
import { columns, figure, headlines, nothingToShow, notice } from "../../report/kit/blocks.js";
import type { Panel } from "../../report/kit/chart-data.js";
import { fixed, seconds } from "../../report/kit/format.js";
import type { Html } from "../../report/kit/html.js";
import { type LineChart, lineChart } from "../../report/kit/line-chart.js";
import { renderPage } from "../../report/kit/page.js";
import { skyPlot } from "../../report/kit/sky-plot.js";
import { nthColour } from "../../report/kit/style.js";
import { tableFigure } from "../../report/kit/text-table.js";
import { scenarioTable } from "../../report/scenario-table.js";
import {
  budgetTable,
  covarianceHeadlines,
  covarianceWarnings,
  SOURCE_LABELS,
  sweepTable,
} from "./overview.js";
import { sweepCharts } from "./sweep-charts.js";

const AXES = ["roll (x)", "pitch (y)", "yaw (z)"];
const PANEL_PX = 150;
const QUANTITIES = {
  attitude_deg: { label: "Attitude error, 1σ", unit: "°" },
  rate_deg_s: { label: "Rate error, 1σ", unit: "°/s" },
  bias_deg_h: { label: "Gyro bias error, 1σ", unit: "°/h" },
};

type Quantity = keyof typeof QUANTITIES;

export function renderCovarianceReport(
  scenario: Scenario,
  summary: CovarianceSummary,
  history: SigmaHistory,
): string {
  const { sweep, budget, sky_deg } = summary;
  const sweepSection = sweep && {
    title: "Sweep",
    body: [columns(sweepCharts(sweep)), tableFigure(sweepTable(sweep))],
  };
  const place = scenario.frame === "orbit" ? "in orbit" : "on the ground";
  const unswept = sweep
    ? " Outside the sweep's section, the figures are for the scenario as given."
    : "";
  return renderPage({
    title: "Covariance analysis",
    subtitle: `The 1σ error that the flight filter expects of itself ${place} after ${seconds(summary.duration_s)}, with the satellites held still.${unswept}`,
    lead: [covarianceWarnings(summary).map(notice), headlines(covarianceHeadlines(summary))],
    sections: [
      ...(sweepSection ? [sweepSection] : []),
      { title: "Error budget", body: budget ? budgetFigures(budget) : noBudget() },
      { title: "History", body: [settling(history), sky_deg.length > 0 && sawtooth(history)] },
      { title: "Details", body: columns(sky(scenario, summary), scenarioTable(scenario)) },
    ],
    footnote: "No data was simulated. The figures hold as far as the scenario's error models do.",
  });
}

function budgetFigures(budget: readonly BudgetEntry[]): Html[] {
  const shares = barChart({
    title: "Where the error comes from",
    caption:
      "Just after a GPS update. To cut a source's σ by 10% cuts the total error by about a tenth of that source's share.",
    label: "Share of the attitude variance",
    unit: "%",
    series: [{ label: "share", colour: "blue" }],
    rows: budget.map(({ source, share }) => ({
      label: SOURCE_LABELS[source],
      values: [100 * share],
    })),
    format: (share) => fixed(share, 1),
  });
  return [shares, tableFigure(budgetTable(budget))];
}

function noBudget(): Html {
  return figure(
    {
      title: "Where the error comes from",
      caption: "Each source's share of the attitude variance.",
    },
    nothingToShow("Run the command with --budget to compute it."),
  );
}

function settling({ whole: { samples } }: SigmaHistory): Html {
  const logPanel = (quantity: Quantity): Panel => ({
    ...panel(samples, quantity),
    log: !samples.some((sample) => sample[quantity].includes(0)),
  });
  return lineChart({
    title: "How the filter settles",
    caption:
      "With GPS the attitude settles quickly, and improves further as the filter learns the gyros' biases. Each update cuts the error, so a trace may look like a band.",
    ...timeAxis(samples, false),
    panels: [logPanel("attitude_deg"), logPanel("rate_deg_s"), logPanel("bias_deg_h")],
  });
}

function sawtooth({ end: { samples } }: SigmaHistory): Html {
  return lineChart({
    title: "The last GPS intervals",
    caption:
      "Between updates the gyros and the dynamics carry the attitude, and the error grows. Each drop is a GPS update.",
    ...timeAxis(samples, true),
    panels: [panel(samples, "attitude_deg")],
  });
}

function timeAxis(
  samples: readonly SigmaSample[],
  alone: boolean,
): Pick<LineChart, "axis" | "x" | "whenEmpty"> {
  const x = samples.map(({ time_s }) => time_s);
  return {
    axis: { label: "Time from the start", unit: "s", range: [x[0], x[x.length - 1]], alone },
    x,
    whenEmpty: "The covariance overflowed.",
  };
}

function panel(samples: readonly SigmaSample[], quantity: Quantity): Panel {
  return {
    ...QUANTITIES[quantity],
    height_px: PANEL_PX,
    series: AXES.map((label, axis) => ({
      label,
      colour: nthColour(axis),
      mark: "line",
      values: samples.map(({ [quantity]: sigmas }) =>
        Number.isFinite(sigmas[axis]) ? sigmas[axis] : null,
      ),
    })),
  };
}

function sky(scenario: Scenario, { sky_deg }: CovarianceSummary): Html {
  const fused = new Set(sky_deg.map(String));
  return skyPlot({
    title: "The frozen sky",
    caption:
      "As the antennas see it, with their axis at the centre and rings of elevation. Blue satellites are used; grey ones are not.",
    whenEmpty: "The sky has no satellites.",
    compass: ["+x", "+y", "−x", "−y"],
    clouds: [],
    badges: frozenSky_deg(scenario).map((position, at) => ({
      azimuth_rad: position[0] * RAD_PER_DEG,
      elevation_rad: position[1] * RAD_PER_DEG,
      text: String(at + 1),
      colour: fused.has(String(position)) ? "blue" : "grey",
    })),
  });
}
