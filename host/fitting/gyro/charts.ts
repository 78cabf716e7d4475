/** The plots of a gyro log. */
import { meanOf } from "./block-means.js";
import type { AxisFit, GyroFit } from "./log-statistics.js";
import { markovAllanVariance } from "./markov-fit.js";
import type { GyroSummary } from "./summary.js";
import { thermalPart } from "./temperature-fit.js";
import { RAD_S_PER_DEG_H } from "../../common/constants.js";
import { seconds } from "../../report/kit/format.js";
import type { Html } from "../../report/kit/html.js";
import { xyChart, type XySeries } from "../../report/kit/xy-chart.js";

const STYLES = [
  { label: "x", colour: "blue" },
  { label: "y", colour: "orange" },
  { label: "z", colour: "green" },
] as const;
const FROM_MEAN = { label: "Rate less its mean", unit: "°/h" };

export function allanChart({ allan, axes, compensated }: GyroFit): Html {
  const modelled = ({ arw_rad_rt_s, drift }: AxisFit, tau_s: number): number =>
    Math.sqrt(arw_rad_rt_s ** 2 / tau_s + markovAllanVariance(drift.sigma, drift.tau_s, tau_s));
  return xyChart({
    title: "Overlapping Allan deviation",
    caption:
      "How much the mean rate differs from one span to the next. White noise falls to the right, and drift lifts the far end. " +
      `Dashes are the fitted model${compensated ? ", which leaves out the temperature's part" : ""}.`,
    x: { label: "Averaging time", unit: "s", log: true },
    y: { label: "Allan deviation", unit: "°/h", log: true },
    series: axes.flatMap((fit, at): XySeries[] => [
      {
        ...STYLES[fit.axis],
        mark: "curve",
        points: allan.map(({ tau_s, deviation }) => [tau_s, deviation[at] / RAD_S_PER_DEG_H]),
      },
      fitted(
        fit,
        allan.map(({ tau_s }) => [tau_s, modelled(fit, tau_s) / RAD_S_PER_DEG_H]),
      ),
    ]),
  });
}

export function driftChart({ shown, axes }: GyroFit): Html {
  return xyChart({
    title: "Bias against time",
    caption: `Each dot is a mean over up to ${seconds(shown.width_s)}. A step or a spike means that the gyro was disturbed.`,
    x: { label: "Time", unit: "s" },
    y: FROM_MEAN,
    series: axes.map((fit, at) => ({
      ...STYLES[fit.axis],
      mark: "dots",
      points: shown.blocks.map(({ time_s, rates_rad_s }) => [
        time_s,
        fromMean(fit, rates_rad_s[at]),
      ]),
    })),
  });
}

export function temperatureChart(
  { shown, axes, temperature }: GyroFit,
  summary: GyroSummary,
): Html {
  const seriesOf = (fit: AxisFit, at: number): XySeries[] => {
    if (!temperature) return [];
    const parts = shown.blocks.map((block) => thermalPart(temperature, at, block.temperature));
    const level_rad_s = meanOf(shown.blocks, (_, index) => parts[index]);
    return [
      {
        ...STYLES[fit.axis],
        mark: "dots",
        points: shown.blocks.map((block) => [
          block.temperature,
          fromMean(fit, block.rates_rad_s[at]),
        ]),
      },
      fitted(
        fit,
        shown.blocks.map((block, index) => [
          block.temperature,
          (parts[index] - level_rad_s) / RAD_S_PER_DEG_H,
        ]),
      ),
    ];
  };
  return xyChart({
    title: "Bias against temperature",
    caption: temperature?.significant
      ? "The same means, and the fitted line or parabola."
      : "Drift alone could give a slope of this size, so it is not among the keys.",
    x: { label: "Temperature", unit: summary.temperature?.unit === "c" ? "°C" : "raw units" },
    y: FROM_MEAN,
    series: axes.flatMap(seriesOf),
  });
}

function fitted({ axis }: AxisFit, points: XySeries["points"]): XySeries {
  const { label, colour } = STYLES[axis];
  return { label: `${label}, fitted`, colour, mark: "dashes", points };
}

function fromMean({ mean_rad_s }: AxisFit, rate_rad_s: number): number {
  return (rate_rad_s - mean_rad_s) / RAD_S_PER_DEG_H;
}
