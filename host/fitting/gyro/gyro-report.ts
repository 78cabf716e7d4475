/** The page of the `gyro` command. */
import type { GyroFit } from "./log-statistics.js";
import type { GyroSummary } from "./summary.js";
import {
  columns,
  figure,
  type Headline,
  headlines,
  notice,
  stack,
  table,
} from "../../report/kit/blocks.js";
import { significant } from "../../report/kit/format.js";
import { type Html, markup } from "../../report/kit/html.js";
import { renderPage } from "../../report/kit/page.js";
import { tableFigure } from "../../report/kit/text-table.js";
import { allanChart, driftChart, temperatureChart } from "./charts.js";
import { allanTable, describeLog, keysText, resultsTable } from "./tables.js";

export function renderGyroReport(name: string, summary: GyroSummary, fit: GyroFit): string {
  return renderPage({
    title: `Gyro log ${name}`,
    subtitle: describeLog(summary),
    lead: [summary.warnings.map(notice), cards(summary)],
    sections: [
      {
        title: "Noise",
        body: stack(allanChart(fit), columns(tableFigure(resultsTable(summary)), keys(summary))),
      },
      {
        title: "Drift",
        body: summary.temperature
          ? columns(driftChart(fit), temperatureChart(fit, summary))
          : driftChart(fit),
      },
      { title: "Details", body: columns(tableFigure(allanTable(summary)), reading(summary)) },
    ],
    footnote: "The Allan deviation and the means are measured; everything else is fitted to them.",
  });
}

function cards({ scenario: { gyro } }: GyroSummary): Html {
  const card = (
    label: string,
    value: number | undefined,
    unit: string,
    note: string,
  ): Headline => ({
    label,
    value: `${significant(value ?? 0)} ${unit}`,
    note,
  });
  return headlines([
    card("Angle random walk", gyro.arw_deg_rt_h, "°/√h", "white noise, on the worst axis"),
    card(
      "Drifting bias",
      gyro.bias_deg_h,
      "°/h",
      `1σ, with a time constant of ${significant(gyro.tau_h ?? 0)} h`,
    ),
    card("Turn-on bias", gyro.turn_on_bias_deg_h, "°/h", "allowed for at each start"),
  ]);
}

function keys(summary: GyroSummary): Html {
  const caption = "Paste these into a scenario. The filter has one model for all three gyros.";
  return figure(
    { title: "Scenario keys", caption },
    markup`<div class="table" tabindex="0"><pre>${keysText(summary)}</pre></div>`,
  );
}

function reading(summary: GyroSummary): Html {
  return figure(
    { title: "How the file was read", caption: "A wrong unit scales every figure on this page." },
    table([{ heading: "Quantity" }, { heading: "Column" }], Object.entries(summary.columns)),
  );
}
