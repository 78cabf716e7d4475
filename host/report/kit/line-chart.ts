import { type Figure, figure, key, nothingToShow } from "./blocks.js";
import type { ChartData, Panel, Series } from "./chart-data.js";
import { embeddedJson, type Html, markup } from "./html.js";

export interface LineChart extends Figure, ChartData {
  /** Shown in place of a chart that has no values. */
  whenEmpty: string;
}

const DIGITS = 4;

/** A zoomable chart. Series and panels that have no values are left out. */
export function lineChart({ title, caption, whenEmpty, ...data }: LineChart): Html {
  const panels = data.panels.map(compact).filter(({ series }) => series.length > 0);
  if (panels.length === 0) return figure({ title, caption }, nothingToShow(whenEmpty));

  const keyed = panels.flatMap(({ series }) => series).filter(({ mark }) => mark !== "lane");
  const markers = (data.axis.markers ?? []).map((marker) => ({
    ...marker,
    mark: marker.edge ?? "marker",
  }));
  return figure(
    { title, caption },
    key([...keyed, ...markers]),
    markup`<div class="chart">${embeddedJson({ ...data, panels })}</div>`,
  );
}

/** An empty lane stays: that a state never held is worth seeing. */
function compact(panel: Panel): Panel {
  const shown = ({ mark, values }: Series): boolean =>
    mark === "lane" || values.some((value) => value !== null);
  return { ...panel, series: panel.series.filter(shown).map(shorten) };
}

/** Keeps a few digits of the series' variation, however large its offset, and of its small values. */
function shorten(series: Series): Series {
  let min = Infinity;
  let max = -Infinity;
  for (const value of series.values) {
    if (value === null) continue;
    min = Math.min(min, value);
    max = Math.max(max, value);
  }
  const round = (value: number): number => {
    const size = Math.min(Math.abs(value), max - min || Infinity);
    if (size === 0) return 0;
    const steps = 10 ** Math.max(0, DIGITS - 1 - Math.floor(Math.log10(size)));
    return Math.round(value * steps) / steps;
  };
  return {
    ...series,
    values: series.values.map((value) => (value === null ? null : round(value))),
  };
}
