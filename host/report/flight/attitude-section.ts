import type { Tables } from "../../scoring/history.js";
import type { Pointing } from "../../scoring/pointing.js";
import { DEG_PER_RAD } from "../../common/constants.js";
import { columns } from "../kit/blocks.js";
import type { Panel } from "../kit/chart-data.js";
import type { Html } from "../kit/html.js";
import type { Section } from "../kit/page.js";
import {
  BODY_AXES,
  hasValues,
  line,
  scaled,
  threeSigma,
  type TimeCharts,
  TRANSIENT_SHARE,
} from "./time-charts.js";

type Attitude = Tables["attitude"];

const NO_ATTITUDE = "The module never had an attitude.";
const NO_TICKS = "The run had no ticks.";
/** Shorter than a slew, which belongs on the chart of rates. */
const GLITCH_SHARE = 0.002;
const STEADY_RATE_DEG_S = 0.002;
/** A heading that scatters by more than this is turning. */
const STEADY_DEG = 30;

export function attitudeSection(
  charts: TimeCharts,
  table: Attitude,
  pointing?: Pointing | null,
): Section {
  return {
    title: "Attitude",
    body: [
      attitudeErrors(charts, table),
      columns(eulerAngles(charts, table, pointing), bodyRates(charts, table)),
      rateErrors(charts, table),
    ],
  };
}

function attitudeErrors(charts: TimeCharts, table: Attitude): Html {
  const { error_rad, sigma_rad } = table.columns;
  const scored = hasValues(error_rad);
  return charts.chart(table, {
    title: scored ? "Attitude error" : "Attitude uncertainty",
    caption: scored
      ? "Truth less estimate about each body axis. It should stay in the band, which is the module's own uncertainty."
      : "How far off the module believes that it may be about each body axis.",
    whenEmpty: NO_ATTITUDE,
    showFaults: true,
    panels: BODY_AXES.map((label, axis) => ({
      label,
      unit: "°",
      series: [
        threeSigma(sigma_rad[axis], DEG_PER_RAD),
        line("error", error_rad[axis], DEG_PER_RAD),
      ],
    })),
  });
}

function eulerAngles(charts: TimeCharts, table: Attitude, pointing?: Pointing | null): Html {
  const panels = BODY_AXES.map((label, axis): Panel => ({
    label,
    unit: "°",
    series: [line("estimate", table.columns.euler_rad[axis], DEG_PER_RAD)],
  }));
  if (pointing) panels[2] = heading(table, pointing);
  return charts.chart(table, {
    title: "Euler angles",
    caption: "The estimated attitude in the navigation frame.",
    whenEmpty: NO_ATTITUDE,
    panels,
  });
}

/** From 0° to 360°, as in the summary. A steady one stays near its mean, even across north. */
function heading(table: Attitude, { mean_deg, scatter_deg }: Pointing): Panel {
  const middle_deg = scatter_deg[2] < STEADY_DEG ? mean_deg[2] : 180;
  const values = scaled(table.columns.euler_rad[2], DEG_PER_RAD).map((yaw_deg) =>
    yaw_deg === null ? null : yaw_deg + 360 * Math.round((middle_deg - yaw_deg) / 360),
  );
  return { label: "Heading", unit: "°", series: [line("estimate", values, 1)] };
}

function bodyRates(charts: TimeCharts, table: Attitude): Html {
  return charts.chart(table, {
    title: "Body rates",
    caption: "How fast the body turns against the stars.",
    whenEmpty: NO_TICKS,
    panels: BODY_AXES.map((label, axis) => ({
      label: `${label} rate`,
      unit: "°/s",
      spikeShare: GLITCH_SHARE,
      leastSpan: STEADY_RATE_DEG_S,
      series: [line("estimate", table.columns.rate_rad_s[axis], DEG_PER_RAD)],
    })),
  });
}

function rateErrors(charts: TimeCharts, table: Attitude): Html {
  const { rateError_rad_s, rateSigma_rad_s } = table.columns;
  const scored = hasValues(rateError_rad_s);
  return charts.chart(table, {
    title: scored ? "Rate error" : "Rate uncertainty",
    caption: scored
      ? "True less estimated body rate, which should also stay in its band."
      : "How far off the module believes that its body rates may be. The true rates are not known.",
    whenEmpty: NO_TICKS,
    showFaults: true,
    panels: BODY_AXES.map((label, axis) => ({
      label: `${label} rate`,
      unit: "°/s",
      spikeShare: TRANSIENT_SHARE,
      series: [
        threeSigma(rateSigma_rad_s[axis], DEG_PER_RAD),
        line("error", rateError_rad_s[axis], DEG_PER_RAD),
      ],
    })),
  });
}
