/** Plots of a sweep: curves against a key with numbers for values, or else bars. */
import type { Sweep, SweepPoint } from "./summary.js";
import { type SweepAxis, valueText } from "../../formats/scenario/sweep.js";
import { barChart } from "../../report/kit/bar-chart.js";
import type { Figure } from "../../report/kit/blocks.js";
import type { Html } from "../../report/kit/html.js";
import { nthColour } from "../../report/kit/style.js";
import { type Quantity, xyChart } from "../../report/kit/xy-chart.js";

interface Trace {
  label: string;
  /** A value for each value of the key that runs along the chart. */
  values: (number | null)[];
}

type Reading = (point: SweepPoint) => number;

/** As many as there are colours. */
const MAX_CURVES = 7;
/** Values that span this ratio get a log axis. */
const WIDE_RATIO = 15;
/** By how the key ends. The first that fits counts. */
const UNITS = Object.entries({
  torque_noise: "N·m·√s",
  _deg_s_rt_s: "°/s/√s",
  _deg_rt_h: "°/√h",
  _deg_h: "°/h",
  _deg_s: "°/s",
  _deg: "°",
  _m_s: "m/s",
  _km: "km",
  _mm: "mm",
  _m: "m",
  _h: "h",
  _s: "s",
});

const after: Reading = (point) => point.rss_deg;
const before: Reading = (point) => point.rss_before_update_deg;
const AFTER = "The 1σ error just after a GPS update, when it is least.";

export function sweepCharts({ axes, points }: Sweep): Html[] {
  const valuesOf = (some: SweepPoint[], read: Reading): Trace["values"] =>
    some.map((point) => (point.sound ? read(point) : null));
  if (axes.length === 1) {
    const traces = (readings: Record<string, Reading>): Trace[] =>
      Object.entries(readings).map(([label, read]) => ({ label, values: valuesOf(points, read) }));
    const about =
      (axis: number): Reading =>
      (point) =>
        point.sigma_deg[axis];
    const between =
      "The three axes together. The error grows between updates, and each cuts it back.";
    return [
      chart(
        { title: "Total error", caption: between },
        axes[0],
        traces({ "just after a GPS update": after, "just before one": before }),
      ),
      chart(
        { title: "Error about each axis", caption: AFTER },
        axes[0],
        traces({ roll: about(0), pitch: about(1), yaw: about(2) }),
      ),
    ];
  }

  const swap = !isNumeric(axes[0]) && isNumeric(axes[1]);
  const [along, across] = swap ? axes.toReversed() : axes;
  const pointAt = (i: number, j: number): SweepPoint =>
    swap ? points[j * along.values.length + i] : points[i * across.values.length + j];
  const shown = spread(across.values.length, MAX_CURVES);
  const traces = (read: Reading): Trace[] =>
    shown.map((j) => ({
      label: `${across.key} = ${valueText(across.values[j])}`,
      values: valuesOf(
        along.values.map((_, i) => pointAt(i, j)),
        read,
      ),
    }));
  const cut =
    shown.length < across.values.length
      ? ` Only ${MAX_CURVES} values of ${across.key} are drawn.`
      : "";
  return [
    chart({ title: "Total error after an update", caption: AFTER + cut }, along, traces(after)),
    chart(
      {
        title: "Total error before an update",
        caption: `The same just before one, when it is greatest.${cut}`,
      },
      along,
      traces(before),
    ),
  ];
}

function chart(heading: Figure, axis: SweepAxis, traces: Trace[]): Html {
  const y = { label: "Attitude error, 1σ", unit: "°" };
  const series = traces.map((trace, at) => ({ ...trace, colour: nthColour(at) }));
  if (!isNumeric(axis)) {
    const rows = axis.values.map((value, at) => ({
      label: `${axis.key} = ${valueText(value)}`,
      values: traces.map(({ values }) => values[at]),
    }));
    return barChart({ ...heading, ...y, series, rows });
  }
  const xs = axis.values as number[];
  const log = isWide(traces.flatMap(({ values }) => values.filter((value) => value !== null)));
  return xyChart({
    ...heading,
    x: quantityOf(axis.key, xs),
    y: { ...y, log, fromZero: !log },
    series: series.map(({ values, ...style }) => ({
      ...style,
      mark: "curve",
      points: xs.map((x, at) => [x, values[at]]),
    })),
  });
}

function quantityOf(key: string, values: readonly number[]): Quantity {
  const unit = UNITS.find(([ending]) => key.endsWith(ending))?.[1] ?? "";
  return { label: key, unit, log: isWide(values) };
}

function isNumeric({ values }: SweepAxis): boolean {
  return values.every((value) => typeof value === "number");
}

function isWide(values: readonly number[]): boolean {
  const least = Math.min(...values);
  return least > 0 && Math.max(...values) >= WIDE_RATIO * least;
}

/** At most `most` indices, evenly spaced from the first to the last. */
function spread(count: number, most: number): number[] {
  const step = Math.max((count - 1) / (most - 1), 1);
  return Array.from({ length: Math.min(count, most) }, (_, at) => Math.round(at * step));
}
