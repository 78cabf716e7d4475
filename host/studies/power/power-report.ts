/** The report of `power`. */
import type { SteadyPower } from "./steady-power.js";
import type { PowerSummary } from "./summary.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { columns, headlines, notice } from "../../report/kit/blocks.js";
import { seconds, significant } from "../../report/kit/format.js";
import type { Html } from "../../report/kit/html.js";
import { renderPage } from "../../report/kit/page.js";
import type { Colour } from "../../report/kit/style.js";
import { tableFigure } from "../../report/kit/text-table.js";
import { type XyChart, xyChart, type XySeries } from "../../report/kit/xy-chart.js";
import { scenarioTable } from "../../report/scenario-table.js";
import { designSection } from "./design-section.js";
import { CALIBRATION, choiceOf, headlinesOf, shortfallOf, warningsOf } from "./overview.js";

type Part = [label: string, colour: Colour, field: keyof SteadyPower & `${string}_${"mw" | "j"}`];

const PARTS: readonly Part[] = [
  ["Total", "blue", "total_mw"],
  ["Gyros", "green", "gyros_mw"],
  ["Front ends", "orange", "front_ends_mw"],
  ["Signal processor", "purple", "dsp_mw"],
  ["Flight processor", "sky", "ddp_mw"],
];

export function renderPowerReport(scenario: Scenario, summary: PowerSummary): string {
  const { design } = summary;
  const answer = design ? [choiceOf(design) ?? shortfallOf(design)] : [];
  return renderPage({
    title: "Power",
    subtitle: `The receiver sleeps between GPS fixes, so the interval between them sets its power. ${CALIBRATION}`,
    lead: [[...answer, ...warningsOf(summary)].map(notice), headlines(headlinesOf(summary))],
    sections: [
      ...(design ? [designSection(design)] : []),
      { title: "GPS interval", body: columns(powerChart(summary), fixChart(summary)) },
      { title: "Details", body: [intervalTable(summary), scenarioTable(scenario)] },
    ],
    footnote: "The flight module's operations are counted. Every other figure is modelled.",
  });
}

function seriesOf({ by_interval }: PowerSummary, [label, colour, field]: Part): XySeries {
  const points = by_interval.map((row) => [row.interval_s, row[field]] as const);
  return { label, colour, mark: "line", points };
}

function intervalAxis({ interval_s }: PowerSummary): XyChart["x"] {
  const markers = [{ x: interval_s, label: "this scenario", colour: "grey" as const }];
  return { label: "Time between GPS fixes", unit: "s", log: true, markers };
}

function powerChart(summary: PowerSummary): Html {
  return xyChart({
    title: "Power against the GPS interval",
    caption:
      "Fewer fixes save power, until the search after a long sleep costs more than they did.",
    x: intervalAxis(summary),
    y: { label: "Mean power", unit: "mW", log: true },
    series: PARTS.map((part) => seriesOf(summary, part)),
  });
}

function fixChart(summary: PowerSummary): Html {
  return xyChart({
    title: "Energy of one fix",
    caption:
      "The longer the receiver has slept, the wider it must search for each satellite's code.",
    x: intervalAxis(summary),
    y: { label: "Energy", unit: "J", log: true },
    series: [seriesOf(summary, ["One fix", "blue", "fix_j"])],
    levels: [{ label: "A cold start", colour: "red", y: summary.cold_fix_j }],
  });
}

function intervalTable({ by_interval }: PowerSummary): Html {
  return tableFigure({
    title: "Power by interval",
    caption: "In milliwatts.",
    headings: ["GPS interval", ...PARTS.map(([label]) => label)],
    rows: by_interval.map((row) => [
      seconds(row.interval_s),
      ...PARTS.map(([, , field]) => significant(row[field])),
    ]),
  });
}
