/** The charts of a campaign's report. */
import { boundsOfMean } from "./consistency.js";
import type { Histogram } from "./histogram.js";
import type { WindowSums } from "./run-record.js";
import type { Tally } from "./tally.js";
import type { Figure } from "../../report/kit/blocks.js";
import type { Panel, Series, Values, XAxis } from "../../report/kit/chart-data.js";
import { seconds } from "../../report/kit/format.js";
import type { Html } from "../../report/kit/html.js";
import { lineChart } from "../../report/kit/line-chart.js";
import { type Point, type Quantity, xyChart } from "../../report/kit/xy-chart.js";
import { TEST_LABELS } from "./overview.js";

type Sum = keyof WindowSums;

const NEVER_VALID = "No run had a valid attitude.";
const TOO_SHORT = "No run had an attitude after settling.";

function timeAxis({ campaign }: Tally): XAxis {
  return { label: "Time from the start", unit: "s", range: [0, campaign.scenario.duration_s] };
}

/** Grey is for what the data is held against. */
function line(label: string, colour: Series["colour"], values: Values): Series {
  return { label, colour, mark: colour === "grey" ? "dashes" : "line", values };
}

function means({ windows }: Tally, sum: Sum, count: Sum): Values {
  return windows.map((window) => (window[count] > 0 ? window[sum] / window[count] : null));
}

export function errorOverTime(tally: Tally): Html {
  const rms = (sum: Sum): Values =>
    means(tally, sum, "ticks").map((square) => square && Math.sqrt(square));
  const linear_deg = tally.campaign.covariance_rss_deg;
  const error_deg = rms("error_deg2");
  const series = [
    line("true error", "blue", error_deg),
    line("predicted by the module", "orange", rms("sigma_deg2")),
    line(
      "where the covariance analysis settles",
      "grey",
      error_deg.map((known) => known && linear_deg),
    ),
  ];
  return lineChart({
    title: "Attitude error through the run",
    caption: `RMS over all runs of the valid ticks in each ${seconds(tally.ends_s[0])}.`,
    whenEmpty: NEVER_VALID,
    axis: timeAxis(tally),
    x: tally.ends_s,
    panels: [{ label: "Total error", unit: "°", series, fromZero: true, height_px: 220 }],
  });
}

export function consistencyOverTime(tally: Tally): Html {
  const panel = (label: string, dimension: number, sum: Sum, count: Sum): Panel => {
    const bounds = tally.windows.map((window) =>
      window[count] > 0 ? boundsOfMean(dimension, dimension * window[count]) : null,
    );
    const edge = (side: number): Series =>
      line(
        "95% bounds",
        "grey",
        bounds.map((pair) => pair && pair[side]),
      );
    const series = [edge(0), edge(1), line("mean of all runs", "blue", means(tally, sum, count))];
    return { label: `${label}, expected to be ${dimension}`, unit: "no unit", series };
  };
  return lineChart({
    title: "Consistency through the run",
    caption:
      "A consistent filter stays between the bounds at about 19 points in 20. A point of NEES takes one instant from each run; a point of NIS takes every measurement fused since the point before.",
    whenEmpty: NEVER_VALID,
    axis: timeAxis(tally),
    x: tally.ends_s,
    panels: [
      panel(TEST_LABELS.nees_attitude, 3, "nees", "neesSamples"),
      panel(TEST_LABELS.nis_gyro, 1, "gyroNis", "gyroSamples"),
      panel(TEST_LABELS.nis_phase, 1, "phaseNis", "phaseSamples"),
    ],
  });
}

export function errorSpread({ errors_deg }: Tally): Html {
  const caption = "The share of the time, over all runs, for which the error is at most this.";
  const figure = { title: "Error at any moment", caption, whenEmpty: TOO_SHORT };
  return cumulative(figure, errors_deg, { label: "Total attitude error", unit: "°" }, "the time");
}

export function runSpread({ spreads }: Tally): Html {
  const caption = "The share of the runs whose own RMS error is at most this.";
  const figure = { title: "Error from run to run", caption, whenEmpty: TOO_SHORT };
  return cumulative(figure, spreads.rss_deg, { label: "A run's RMS error", unit: "°" }, "runs");
}

export function firstFixSpread({ spreads }: Tally): Html {
  const caption = "Of the runs that found a valid attitude, the share that had it by this time.";
  const figure = { title: "Time to first fix", caption, whenEmpty: NEVER_VALID };
  return cumulative(
    figure,
    spreads.first_fix_s,
    { label: "Time from power-on", unit: "s" },
    "runs",
  );
}

function cumulative(
  figure: Figure & { whenEmpty: string },
  histogram: Histogram,
  x: Quantity,
  whole: string,
): Html {
  const bins = histogram.ascending();
  const total = bins.reduce((sum, [, count]) => sum + count, 0);
  let below = 0;
  const points = bins.map(([value, count]): Point => [value, (100 * (below += count)) / total]);
  const largest = bins.at(-1)?.[0];
  if (largest !== undefined) points.push([0, 0], [1.05 * largest, 100]);
  return xyChart({
    ...figure,
    x,
    y: { label: `Share of ${whole}`, unit: "%" },
    series: [{ label: "at or below", colour: "blue", mark: "steps", points }],
  });
}
