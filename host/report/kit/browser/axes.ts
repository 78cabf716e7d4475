/** Scales, ticks and their labels. */
import type UPlot from "uplot";
import type { ChartData, Panel, Values, XAxis } from "../chart-data.js";
import { hasOnly } from "./marks.js";
import { colour, withUnit } from "./page.js";
import type { Range, View } from "./view.js";

declare const uPlot: typeof UPlot;

export const X_AXIS_PX = 26;
export const X_LABEL_PX = 18;
const Y_AXIS_PX = 62;
/** Spikes run off the scale only if they would squeeze the rest into less than this share of it. */
const FLATTENED_SHARE = 0.5;
const FONT = "11px system-ui, sans-serif";
/** `needs` is the labels that must fit in a decade for the closest two not to touch. */
const LOG_TICKS = [
  { needs: 12, digits: [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8] },
  { needs: 8.5, digits: [1, 1.5, 2, 3, 5, 7] },
  { needs: 3.3, digits: [1, 2, 5] },
  { needs: 2.1, digits: [1, 3] },
];

export function axesOf({ axis }: ChartData, panel: Panel, isLowest: boolean): UPlot.Axis[] {
  const common: UPlot.Axis = {
    font: FONT,
    stroke: colour("muted"),
    grid: { stroke: colour("rule"), width: 1 },
    ticks: { show: false },
    values: (_plot, ticks) => ticks.map(plainLabel),
  };
  const x: UPlot.Axis = isLowest
    ? {
        size: X_AXIS_PX,
        label: withUnit(axis.label, axis.unit),
        labelFont: FONT,
        labelSize: X_LABEL_PX,
      }
    : { size: 0, values: (_plot, ticks) => ticks.map(() => "") };
  const y: UPlot.Axis = hasOnly("lane", panel)
    ? { splits: [...panel.series.keys()], values: panel.series.map(({ label }) => label) }
    : { space: 24, ...(hasOnly("steps", panel) && { incrs: [1, 2, 5, 10, 20, 50, 100] }) };
  return [
    { ...common, space: 64, ...(axis.log && logTicks(40)), ...x },
    { ...common, size: Y_AXIS_PX, ...y, ...(panel.log && logTicks(18)) },
  ];
}

export function yScaleOf(chart: ChartData, panel: Panel, view: View): UPlot.Scale {
  if (hasOnly("lane", panel)) return { dir: -1, range: [-0.5, panel.series.length - 0.5] };
  const hasBand = panel.series.some(({ mark }) => mark === "band");
  const settles = hasBand || panel.spikeShare !== undefined;
  const scaleFrom = (settles ? chart.axis.scaleFrom : undefined) ?? -Infinity;
  return { ...spacing(panel), range: (plot) => fitY(plot, view.range, scaleFrom, panel) };
}

export function spacing({ log }: XAxis | Panel): UPlot.Scale {
  return log ? { distr: 3 } : {};
}

/** Fits what is in view. The start-up counts only once it fills half of the view. */
function fitY(plot: UPlot, [left, right]: Range, scaleFrom: number, panel: Panel): Range {
  const fromZero = panel.fromZero ?? hasOnly("steps", panel);
  const from = right - scaleFrom > scaleFrom - left ? Math.max(left, scaleFrom) : left;
  const [x, ...traces] = plot.data as [number[], ...Values[]];
  const valuesFrom = (start: number): number[] =>
    traces.flatMap((values) =>
      values.filter(
        (value, at): value is number => value !== null && x[at] >= start && x[at] <= right,
      ),
    );
  const settled = valuesFrom(from);
  const values = settled.length > 0 ? settled : valuesFrom(left);
  if (values.length === 0) return panel.log ? [1, 10] : [0, 1];
  const min = values.reduce((a, b) => Math.min(a, b), fromZero ? 0 : Infinity);
  const max = values.reduce((a, b) => Math.max(a, b));
  const slack = ((panel.leastSpan ?? 0) - (max - min)) / 2;
  if (slack > 0) return [min - slack, max + slack];
  if (panel.spikeShare !== undefined) {
    const inView = (_: unknown, at: number): boolean => x[at] >= from && x[at] <= right;
    const [low, high] = bulkOf(
      traces.map((trace) => trace.filter(inView)),
      panel.spikeShare,
    );
    const room = Math.max(high - low, panel.leastSpan ?? 0) / 4;
    if (room > 0 && high - low < FLATTENED_SHARE * (max - min)) {
      return [Math.max(low - room, min - room / 3), Math.min(high + room, max + room / 3)];
    }
  }
  if (panel.log) {
    const factor = Math.max(max / min, 2) ** 0.08;
    return [min / factor, max * factor];
  }
  const margin = 0.08 * (max - min || Math.abs(max) || 1);
  return [fromZero ? min : min - margin, max + margin];
}

/** The range that holds every trace, but for this share of its points at either end. */
function bulkOf(traces: readonly Values[], share: number): Range {
  const ends = traces.flatMap((trace) => {
    const sorted = Float64Array.from(trace.filter((value) => value !== null)).sort();
    const spikes = Math.floor(share * sorted.length);
    return sorted.length > 0 ? [sorted[spikes], sorted[sorted.length - 1 - spikes]] : [];
  });
  return [Math.min(...ends), Math.max(...ends)];
}

/** So that a peak which runs off the scale is not overlooked. Bands do not count. */
export function peaksText(plot: UPlot, { axis, x }: ChartData, panel: Panel, view: View): string {
  const { min = -Infinity, max = Infinity } = plot.scales.y;
  const [left, right] = [Math.max(view.range[0], axis.scaleFrom ?? -Infinity), view.range[1]];
  let [lowest, highest] = [min, max];
  for (const { mark, values } of panel.series) {
    values.forEach((value, at) => {
      if (mark === "band" || value === null || x[at] < left || x[at] > right) return;
      [lowest, highest] = [Math.min(lowest, value), Math.max(highest, value)];
    });
  }
  const peaks = [lowest, highest].filter((peak) => peak < min || peak > max);
  const labels = peaks.map((peak) => plainLabel(Number(peak.toPrecision(3))));
  return peaks.length > 0 ? `off the scale: ${labels.join(" and ")}` : "";
}

function plainLabel(tick: number): string {
  return tick.toLocaleString("en-US", { maximumFractionDigits: 9 }).replace("-", "−");
}

/** The densest round values that leave each label `room_px`. */
function logTicks(room_px: number): UPlot.Axis {
  const splits: UPlot.Axis.Splits = (plot, axis, min, max) => {
    const length_px = (axis === 0 ? plot.bbox.width : plot.bbox.height) / uPlot.pxRatio;
    const labelsPerDecade = length_px / room_px / Math.log10(max / min);
    const first = Math.floor(Math.log10(min));
    const exponents = Array.from({ length: Math.log10(max) - first + 1 }, (_, at) => first + at);
    const digits = LOG_TICKS.find(({ needs }) => labelsPerDecade >= needs)?.digits ?? [1];
    const ticks = exponents
      .filter((exponent) => exponent % Math.ceil(1 / labelsPerDecade) === 0)
      .flatMap((exponent) => digits.map((digit) => Number(`${digit}e${exponent}`)))
      .filter((tick) => tick >= min && tick <= max);
    if (ticks.length > 1) return ticks;
    return [0.25, 0.75].map((share) => Number((min * (max / min) ** share).toPrecision(4)));
  };
  const values = (_plot: UPlot, ticks: number[]): string[] =>
    ticks.some((tick) => tick < 1e-4 || tick >= 1e6)
      ? ticks.map((tick) => tick.toExponential().replace("+", ""))
      : ticks.map(plainLabel);
  return { splits, values, filter: (_plot, ticks) => ticks };
}
