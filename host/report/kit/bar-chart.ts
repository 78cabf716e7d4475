/** Horizontal bars from zero, each with its value beside it. They need no script. */
import { type Figure, figure, key } from "./blocks.js";
import { significant } from "./format.js";
import { type Html, markup } from "./html.js";
import type { Colour } from "./style.js";

export interface BarChart extends Figure {
  /** What the length of a bar measures. */
  label: string;
  unit: string;
  /** Each row has a bar for each of these. A lone one gets no key. */
  series: readonly { label: string; colour: Colour }[];
  /** A null value has no bar. */
  rows: readonly { label: string; values: readonly (number | null)[] }[];
  /** The value of a full bar; the largest if absent. A longer bar fades out. */
  max?: number;
  format?: (value: number) => string;
}

export function barChart(chart: BarChart): Html {
  const { label, unit, series, rows, format = significant } = chart;
  const max = chart.max ?? Math.max(...rows.flatMap(({ values }) => values.map((v) => v ?? 0)));
  const suffix = /^[°%]/.test(unit) ? unit : ` ${unit}`;
  const bar = (value: number | null, at: number): Html | null => {
    if (value === null) return null;
    const width = value > 0 ? 100 * Math.min(value / max, 1) : 0;
    const style = `width: ${width.toFixed(2)}%; color: var(--${series[at].colour})`;
    return markup`<p><i class="${value > max ? "cut" : ""}" style="${style}"></i>${format(value)}${suffix}</p>`;
  };
  const body = rows.map(
    (row) => markup`<span>${row.label}</span><div>${row.values.map(bar)}</div>`,
  );
  return figure(
    chart,
    series.length > 1 && key(series.map((entry) => ({ ...entry, mark: "bar" }))),
    markup`<div class="bars"><b>${label}${unit !== "" && ` (${unit})`}</b>${body}</div>`,
  );
}
