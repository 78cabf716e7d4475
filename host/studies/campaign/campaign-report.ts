/** The report of a Monte Carlo campaign. It holds no time of day, so that it repeats byte for byte. */
import type { CampaignSummary } from "./summary.js";
import type { Tally } from "./tally.js";
import { SETTLING_S } from "../../scoring/summary.js";
import { columns, headlines, notice } from "../../report/kit/blocks.js";
import { plural, seconds } from "../../report/kit/format.js";
import { renderPage } from "../../report/kit/page.js";
import { scenarioTable } from "../../report/scenario-table.js";
import * as charts from "./charts.js";
import { headlinesOf, warningsOf } from "./overview.js";
import * as tables from "./tables.js";

export function renderCampaignReport(tally: Tally, summary: CampaignSummary): string {
  const { scenario, wasm_sha256 } = tally.campaign;
  return renderPage({
    title: `Monte Carlo, ${plural(summary.runs, "run")}`,
    subtitle: `Each run flies ${seconds(summary.duration_s)} from a cold start, with its own noise and its own draw of the dispersions. Figures leave out the first ${SETTLING_S} s, in which the filter settles.`,
    lead: [warningsOf(summary).map(notice), headlines(headlinesOf(summary))],
    sections: [
      {
        title: "Accuracy",
        body: [
          charts.errorOverTime(tally),
          columns(charts.errorSpread(tally), charts.runSpread(tally)),
          tables.percentiles(summary),
        ],
      },
      { title: "Consistency", body: [tables.tests(summary), charts.consistencyOverTime(tally)] },
      { title: "Runs", body: columns(charts.firstFixSpread(tally), tables.worstRuns(summary)) },
      {
        title: "Details",
        body: columns(tables.dispersions(summary), scenarioTable(scenario)),
      },
    ],
    footnote: `runs.csv has a row for each run. The flight module's SHA-256 starts ${wasm_sha256.slice(0, 12)}.`,
  });
}
