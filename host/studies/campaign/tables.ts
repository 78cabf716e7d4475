/** The tables of a campaign's report. */
import type { CampaignSummary } from "./summary.js";
import { SETTLING_S } from "../../scoring/summary.js";
import { code, figure, nothingToShow, table } from "../../report/kit/blocks.js";
import { degrees, fixed, seconds, significant } from "../../report/kit/format.js";
import type { Html } from "../../report/kit/html.js";
import { tableFigure } from "../../report/kit/text-table.js";
import { boundsText, testFigure, testsOf } from "./overview.js";

type Spread = keyof CampaignSummary["percentiles"];

const SPREAD_LABELS: Readonly<Record<Spread, string>> = {
  error_deg: `Attitude error at any moment after ${SETTLING_S} s, °`,
  rss_deg: `A run's RMS error after ${SETTLING_S} s, °`,
  worst_valid_error_deg: "A run's worst valid error, start-up included, °",
  nees_attitude: "A run's mean NEES",
  first_fix_s: "Time to first fix, s",
  mean_mw: "A run's modelled power, without the processor, mW",
};

export function percentiles(summary: CampaignSummary): Html {
  const rows = (Object.keys(SPREAD_LABELS) as Spread[]).flatMap((name) => {
    const spread = summary.percentiles[name];
    if (!spread) return [];
    const values = [spread.p5, spread.p50, spread.p95, spread.p99, spread.worst];
    return [[SPREAD_LABELS[name], ...values.map((value) => significant(value))]];
  });
  return tableFigure({
    title: "Percentiles",
    caption: "Each figure is at or below the value in this share of cases.",
    headings: ["Figure", "5%", "50%", "95%", "99%", "Largest"],
    rows,
  });
}

export function tests(summary: CampaignSummary): Html {
  const rows = testsOf(summary).map((test) => [
    test.label,
    testFigure(test.mean, test),
    fixed(test.expected),
    boundsText(test),
    test.verdict,
    fixed(test.dof),
    fixed(test.nominal_dof),
  ]);
  const heading = {
    title: "Do the filter's sigmas tell the truth?",
    caption:
      "NEES is the squared attitude error over the variance that the filter claims for it; NIS is the same for each measurement's residual. Below the bounds the filter is cautious, and above them overconfident. Errors last from one tick to the next, so the NEES takes its degrees of freedom from the scatter between runs and not from the count of samples. A filter.torque_noise above truth.torque_noise, as in the defaults, makes the gyro NIS cautious.",
  };
  if (rows.length === 0)
    return figure(heading, nothingToShow("No run had a valid attitude after settling."));
  const headings = [
    "Test",
    "Mean",
    "Expected",
    "95% bounds",
    "Verdict",
    "Degrees of freedom",
    "If uncorrelated",
  ];
  return tableFigure({ ...heading, headings, rows });
}

export function worstRuns({ worst_runs }: CampaignSummary): Html {
  const rows = worst_runs.map(
    ({ run, rss_deg, first_fix_s, wrong_fixes, misleading_s, resets }) => [
      String(run),
      rss_deg === null ? "none" : degrees(rss_deg),
      first_fix_s === null ? "never" : seconds(first_fix_s),
      fixed(wrong_fixes),
      misleading_s === null ? "unknown" : seconds(misleading_s),
      fixed(resets),
    ],
  );
  return tableFigure({
    title: "The worst runs",
    caption: `Add --only ${worst_runs[0].run} to the campaign's command to fly that run alone, with its full report.`,
    headings: ["Run", "RMS error", "First fix", "Wrong fixes", "Misleading", "Resets"],
    rows,
  });
}

export function dispersions(summary: CampaignSummary): Html {
  const rows = summary.dispersions.map((text) => text.split(/(?=[+*]=)|(?<![+*])(?==)/).map(code));
  return figure(
    {
      title: "Dispersions",
      caption:
        "A draw replaces the scenario's value (=), is added to it (+=) or multiplies it (*=). Each number of a list has its own.",
    },
    rows.length > 0
      ? table([{ heading: "Key" }, { heading: "Draw" }], rows)
      : nothingToShow("The runs differ only in their seeds."),
  );
}
