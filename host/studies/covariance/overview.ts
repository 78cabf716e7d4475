/** The findings of a covariance analysis in words and tables, for the report and the terminal. */
import type { BudgetEntry, ErrorSource } from "./error-budget.js";
import { type Prediction, SAFE_PHASE_SIGMA_CYC } from "./recursion.js";
import type { CovarianceSummary, Sweep } from "./summary.js";
import { valueText } from "../../formats/scenario/sweep.js";
import type { Headline } from "../../report/kit/blocks.js";
import { fixed, plural, seconds, significant } from "../../report/kit/format.js";
import type { TextTable } from "../../report/kit/text-table.js";

export const SOURCE_LABELS: Record<ErrorSource, string> = {
  white_phase_noise: "White phase noise",
  correlated_phase_noise: "Correlated phase noise (multipath)",
  line_bias: "Line bias (cable delay)",
  baseline_length: "Baseline length error",
  gyro_noise: "Gyro noise (angle random walk)",
  gyro_bias: "Gyro bias",
  unmodelled_motion: "Unmodelled torque or motion",
  prior: "Uncertainty at the start",
};

/** The flight module gives up its attitude here. */
const SMALL_ANGLE_DEG = 30;
const BUDGET_SLACK = 0.02;

const CAVEATS: readonly [applies: (prediction: Prediction) => boolean, text: string][] = [
  [
    ({ sound }) => !sound,
    "The covariance grew until rounding spoilt it: the figures mean nothing.",
  ],
  [
    ({ sky_deg }) => sky_deg.length === 0,
    "No GPS phase is used, so the figures are for the end of the analysis, and depend on its start.",
  ],
  [
    ({ sky_deg, adop_deg_mm }) => sky_deg.length > 0 && adop_deg_mm === null,
    "The baselines and satellites in use do not see all three axes.",
  ],
  [
    ({ phase_sigma_cyc }) => (phase_sigma_cyc ?? 0) > SAFE_PHASE_SIGMA_CYC,
    "Before an update, a predicted phase can be half a cycle off (3σ), so the module may have to search for its integers again. The analysis takes them as known.",
  ],
  [
    ({ sigma_before_update_deg }) => Math.max(...sigma_before_update_deg) > SMALL_ANGLE_DEG,
    `A sigma passes ${SMALL_ANGLE_DEG}°, where a linear analysis no longer holds.`,
  ],
];

export function covarianceHeadlines(prediction: Prediction): Headline[] {
  const { sigma_deg, sky_deg, adop_deg_mm, duration_s } = prediction;
  const total = { label: "Attitude error", value: angle(prediction.rss_deg) };
  const axes = `roll ${angle(sigma_deg[0])}, pitch ${angle(sigma_deg[1])}, yaw ${angle(sigma_deg[2])}`;
  const rate = {
    label: "Rate error",
    value: `${number(prediction.rate_rss_deg_s)} °/s`,
    note: "the three axes together",
  };
  if (sky_deg.length === 0) {
    return [{ ...total, note: `after ${seconds(duration_s)} without GPS: ${axes}` }, rate];
  }
  return [
    { ...total, note: `just after a GPS update: ${axes}` },
    {
      label: "Before an update",
      value: angle(prediction.rss_before_update_deg),
      note: "the worst moment between two updates",
    },
    {
      label: "Over time",
      value: angle(prediction.rss_mean_deg),
      note: "RMS over a GPS interval, as a simulation scores it",
    },
    rate,
    {
      label: "Predicted phase",
      value: `${number(prediction.phase_sigma_cyc)} cycles`,
      note: `before an update; its integer is safe below ${significant(SAFE_PHASE_SIGMA_CYC, 2)}`,
    },
    {
      label: "Geometry (ADOP)",
      value: adop_deg_mm === null ? "none" : `${number(adop_deg_mm)} °/mm`,
      note: `attitude error per phase error, with ${plural(sky_deg.length, "satellite")}`,
    },
  ];
}

export function covarianceWarnings(summary: CovarianceSummary): string[] {
  const own = CAVEATS.filter(([applies]) => applies(summary)).map(([, text]) => text);
  const shares = summary.budget?.reduce((sum, { share }) => sum + share, 0) ?? 1;
  if (!(Math.abs(shares - 1) < BUDGET_SLACK)) {
    own.push("The budget's shares do not add up to 100%, so they cannot be trusted.");
  }
  return summary.sweep ? [...own, ...sweepWarnings(summary.sweep)] : own;
}

function sweepWarnings({ axes, points }: Sweep): string[] {
  const caveats = CAVEATS.flatMap(([applies, text]) => {
    const cases = points.filter(applies);
    if (cases.length === 0) return [];
    const first = axes.map(({ key }, at) => `${key}=${valueText(cases[0].values[at])}`).join(", ");
    return [`In ${plural(cases.length, "case")} of the sweep, from ${first}: ${text}`];
  });
  const idle = axes.filter(({ values }, at) => {
    const outcomes = points.map((point) => [point.values.toSpliced(at, 1), point.sigma_deg]);
    const distinct = new Set(outcomes.map((outcome) => JSON.stringify(outcome)));
    return values.length > 1 && distinct.size * values.length <= points.length;
  });
  return [
    ...caveats,
    ...idle.map(({ key }) => `Sweeping ${key} changes nothing in this analysis.`),
  ];
}

export function budgetTable(budget: readonly BudgetEntry[]): TextTable {
  return {
    title: "Error budget by axis",
    caption:
      "The error that each source leaves. Each column of degrees adds in squares to the total.",
    headings: ["Source", "Share, %", "Roll, °", "Pitch, °", "Yaw, °", "Total, °"],
    rows: budget.map(({ source, share, sigma_deg, rss_deg }) => [
      SOURCE_LABELS[source],
      fixed(100 * share, 1),
      ...[...sigma_deg, rss_deg].map((part_deg) => fixed(part_deg, 4)),
    ]),
  };
}

export function sweepTable({ axes, points }: Sweep): TextTable {
  return {
    title: "Cases of the sweep",
    caption:
      "1σ just after a GPS update, and the total just before it. sweep.csv has more columns.",
    headings: [
      ...axes.map(({ key }) => key),
      "Roll, °",
      "Pitch, °",
      "Yaw, °",
      "Total, °",
      "Before, °",
    ],
    rows: points.map(({ values, sigma_deg, rss_deg, rss_before_update_deg, sound }) => [
      ...values.map(valueText),
      ...[...sigma_deg, rss_deg, rss_before_update_deg].map((deg) => number(sound ? deg : null)),
    ]),
  };
}

function angle(value_deg: number): string {
  return `${number(value_deg)}°`;
}

function number(value: number | null): string {
  return value !== null && Number.isFinite(value) ? significant(value) : "–";
}
