/** A campaign's summary in words, for the terminal and the top of the report alike. */
import type { Consistency } from "./consistency.js";
import type { CampaignSummary } from "./summary.js";
import { SETTLING_S } from "../../scoring/summary.js";
import type { Headline } from "../../report/kit/blocks.js";
import { degrees, fixed, percent, plural, seconds, significant } from "../../report/kit/format.js";

export const TEST_LABELS = {
  nees_attitude: "Attitude NEES",
  nis_gyro: "Gyro NIS",
  nis_phase: "Phase NIS",
} as const;

type TestName = keyof typeof TEST_LABELS;

/** A million innovations show up a misfit of a thousandth, which deserves no warning. */
const NOTABLE_EXCESS = 1.05;

export function testsOf({ consistency }: CampaignSummary): (Consistency & { label: string })[] {
  return (Object.keys(TEST_LABELS) as TestName[]).flatMap((name) => {
    const test = consistency[name];
    return test ? [{ label: TEST_LABELS[name], ...test }] : [];
  });
}

/** With enough decimals to tell a test's bounds apart. */
export function testFigure(value: number, { bounds: [low, high] }: Consistency): string {
  return fixed(value, Math.max(2, 1 - Math.floor(Math.log10(high - low))));
}

export function boundsText(test: Consistency): string {
  return test.bounds.map((bound) => testFigure(bound, test)).join(" to ");
}

/** Only the figures that this campaign has. */
export function headlinesOf(summary: CampaignSummary): Headline[] {
  const tests = testsOf(summary).map((test) => ({
    label: test.label,
    value: testFigure(test.mean, test),
    note: `${test.verdict}; 95% bounds ${boundsText(test)}`,
  }));
  return [
    accuracy(summary),
    tail(summary),
    prediction(summary),
    ...tests,
    firstFix(summary),
    validity(summary),
    misleading(summary),
    {
      label: "Wrong fixes",
      value: fixed(summary.wrong_fixes),
      note: `in all runs; ${plural(summary.resets, "reset")} of the estimate`,
    },
  ].filter((item) => item !== null);
}

export function warningsOf(summary: CampaignSummary): string[] {
  const { runs, runs_without_fix, runs_redrawn, wrong_fixes, missed_faults } = summary;
  const overconfident = testsOf(summary).filter(
    ({ verdict, mean, expected }) =>
      verdict === "overconfident" && mean > NOTABLE_EXCESS * expected,
  );
  return [
    wrong_fixes > 0 &&
      `The module accepted ${plural(wrong_fixes, "wrong fix", "wrong fixes")}; see run ${summary.worst_runs[0].run}.`,
    runs_without_fix > 0 &&
      `${fixed(runs_without_fix)} of ${plural(runs, "run")} never had a valid attitude. The errors and times to first fix leave them out.`,
    summary.duration_s <= SETTLING_S &&
      `The runs end within the ${SETTLING_S} s that the filter is given to settle.`,
    overconfident.length > 0 &&
      `The filter is overconfident. Above their bounds: ${overconfident.map(({ label }) => label).join(", ")}.`,
    missed_faults > 0 && `The module did not name ${plural(missed_faults, "injected fault")}.`,
    runs_redrawn > 0 &&
      `${plural(runs_redrawn, "run")} drew values that no scenario may have, and drew again. That cuts off the dispersions' tails.`,
  ].filter((warning) => warning !== false);
}

function accuracy({ rss_deg, rms_deg, rss_since_fix_deg }: CampaignSummary): Headline | null {
  const label = "Attitude error";
  if (rss_deg !== null && rms_deg) {
    const [roll, pitch, yaw] = rms_deg.map(degrees);
    const note = `RMS of all runs: roll ${roll}, pitch ${pitch}, yaw ${yaw}`;
    return { label, value: degrees(rss_deg), note };
  }
  if (rss_since_fix_deg === null) return null;
  return {
    label,
    value: degrees(rss_since_fix_deg),
    note: "RMS of all runs since their first fix",
  };
}

function tail({ percentiles }: CampaignSummary): Headline | null {
  const { error_deg, worst_valid_error_deg: valid_deg } = percentiles;
  if (!error_deg) return null;
  const worst = valid_deg ? `; worst valid error of any whole run ${degrees(valid_deg.worst)}` : "";
  const note = `the error after ${SETTLING_S} s is below this${worst}`;
  return { label: "99% of the time", value: degrees(error_deg.p99), note };
}

function prediction({ predicted_rss_deg, covariance_rss_deg }: CampaignSummary): Headline | null {
  if (predicted_rss_deg === null) return null;
  const analysis =
    covariance_rss_deg === null
      ? ""
      : `; covariance analysis settles at ${degrees(covariance_rss_deg)}`;
  const note = `from the module's own sigmas${analysis}`;
  return { label: "Predicted error", value: degrees(predicted_rss_deg), note };
}

function firstFix({ percentiles: { first_fix_s: times_s } }: CampaignSummary): Headline {
  if (!times_s) return { label: "First fix", value: "none", note: "in any run" };
  const note = `median; 95% within ${seconds(times_s.p95)}, the slowest ${seconds(times_s.worst)}`;
  return { label: "First fix", value: seconds(times_s.p50), note };
}

function validity({ valid_fraction, within_3_sigma_fraction }: CampaignSummary): Headline | null {
  if (valid_fraction === null) return null;
  const inside =
    within_3_sigma_fraction === null ? "" : `; ${percent(within_3_sigma_fraction)} inside 3σ`;
  const note = `of ticks after ${SETTLING_S} s${inside}`;
  return { label: "Valid", value: percent(valid_fraction), note };
}

function misleading({ misleading_fraction }: CampaignSummary): Headline | null {
  if (misleading_fraction === null) return null;
  const value = `${significant(100 * misleading_fraction, 2)}%`;
  return { label: "Misleading", value, note: "of all ticks: valid while over 1° and 6σ off" };
}
