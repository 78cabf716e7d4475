/** One quantity against another, on linear or logarithmic axes. */
import type { Figure } from "./blocks.js";
import type { Marker, Series } from "./chart-data.js";
import type { Html } from "./html.js";
import { lineChart } from "./line-chart.js";

export interface Quantity {
  label: string;
  unit: string;
  log?: boolean;
}

export type Point = readonly [x: number, y: number | null];

export interface XySeries extends Pick<Series, "label" | "colour"> {
  mark: Exclude<Series["mark"], "band" | "lane">;
  /** In any order, with one y for each x. */
  points: readonly Point[];
}

export interface XyChart extends Figure {
  /** Each marker is a dashed vertical line. */
  x: Quantity & { markers?: Marker[] };
  y: Quantity & { fromZero?: boolean };
  series: readonly XySeries[];
  /** Dashed horizontal lines, such as a requirement. */
  levels?: readonly (Pick<Series, "label" | "colour"> & { y: number })[];
  whenEmpty?: string;
}

const HEIGHT_PX = 250;
const MARGIN_SHARE = 0.03;
const NARROWEST_LOG_RATIO = 3;

/** Points that an axis cannot show are left out: those not finite, or not positive on a log axis. */
export function xyChart({ x, y, series, levels = [], whenEmpty, ...heading }: XyChart): Html {
  const shown = series.map(({ points, ...style }) => ({
    ...style,
    points: new Map(points.filter((point) => fits(point[0], x) && fits(point[1], y))),
  }));
  const xs = [...new Set(shown.flatMap(({ points }) => [...points.keys()]))].sort((a, b) => a - b);
  const traces = shown.map(({ points, ...style }): Series => ({
    ...style,
    values: xs.map((at) => points.get(at) ?? null),
  }));
  const rules = levels
    .filter((level) => fits(level.y, y))
    .map(({ y, ...style }): Series => ({ ...style, mark: "dashes", values: xs.map(() => y) }));
  const ys = [...traces, ...rules].flatMap(({ values }) => values.filter((v) => v !== null));
  const across = { ...x, log: x.log && isWide(xs) };
  return lineChart({
    ...heading,
    whenEmpty: whenEmpty ?? "There is nothing to plot.",
    axis: { ...across, alone: true, range: withMargins(xs[0], xs[xs.length - 1], across) },
    x: xs,
    panels: [
      { ...y, log: y.log && isWide(ys), height_px: HEIGHT_PX, series: [...traces, ...rules] },
    ],
  });
}

function fits(value: number | null, { log }: Quantity): boolean {
  return value !== null && Number.isFinite(value) && (!log || value > 0);
}

/** Over a narrow range a log axis is all but linear, and has few round values to label. */
function isWide(values: readonly number[]): boolean {
  const least = values.reduce((a, b) => Math.min(a, b), Infinity);
  return values.some((value) => value >= NARROWEST_LOG_RATIO * least);
}

function withMargins(min: number, max: number, { log }: Quantity): [number, number] {
  if (log) {
    const factor = (max / min) ** MARGIN_SHARE;
    return [min / factor, max * factor];
  }
  const margin = MARGIN_SHARE * (max - min) || Math.abs(max) / 2 || 1;
  return [min - margin, max + margin];
}
