/** How each kind of series, and each marker, is drawn. */
import type UPlot from "uplot";
import type { Panel, Series, Values, XAxis } from "../chart-data.js";
import { colour } from "./page.js";

declare const uPlot: typeof UPlot;

export const LANE_HEIGHT_PX = 24;
const POINTER_PX = 7;

export function hasOnly(mark: Series["mark"], panel: Panel): boolean {
  return panel.series.every((series) => series.mark === mark);
}

/** A band becomes its two edges; a lane is drawn at its row's number. */
export function tracesOf(series: Series, row: number, panel: Panel): Values[] {
  if (series.mark === "lane") return [series.values.map((value) => (value === null ? null : row))];
  if (series.mark !== "band") return [series.values];
  const centres = panel.series.find(({ label }) => label === series.around)?.values;
  return [1, -1].map((side) =>
    series.values.map((half, at) => {
      const centre = centres ? centres[at] : 0;
      return half === null || centre === null ? null : centre + side * half;
    }),
  );
}

export function styleOf({ mark, colour: name }: Series, maxGap: number): UPlot.Series {
  const stroke = colour(name);
  const line = { stroke, width: 1.1, gaps: gapsOver(maxGap), points: { show: false } };
  const scatter = { stroke, paths: () => null };
  switch (mark) {
    case "line":
      return { ...line, points: { show: false, filter: loners(maxGap), size: 3, fill: stroke } };
    case "curve":
      return { ...line, width: 1.6, points: { show: true, size: 6, width: 0, fill: stroke } };
    case "dashes":
      return { ...line, width: 1.4, dash: [6 * uPlot.pxRatio, 4 * uPlot.pxRatio] };
    case "steps":
      return { ...line, width: 1.5, paths: uPlot.paths.stepped?.({ align: 1 }) };
    case "band":
      // The edge shows a spike that is too narrow to fill.
      return { ...line, width: 0.6 };
    case "dots":
      return { ...scatter, points: { show: true, size: 2.5, width: 0, fill: stroke } };
    case "rings":
      return { ...scatter, points: { show: true, size: 7, width: 1.5, fill: "transparent" } };
    case "lane":
      return { fill: stroke, width: 0, paths: lanePath, points: { show: false } };
  }
}

function knownIndices(plot: UPlot, series: number): number[] {
  const values = plot.data[series] as Values;
  return [...values.keys()].filter((at) => values[at] !== null);
}

/** A line breaks where its points are far apart, not wherever one is missing. */
function gapsOver(maxGap: number): UPlot.Series.GapsRefiner {
  return (plot, series) => {
    const x = knownIndices(plot, series).map((at) => plot.data[0][at]);
    const toPixel = (value: number): number => Math.round(plot.valToPos(value, "x", true));
    return x.flatMap((to, at): UPlot.Series.Gap[] =>
      to - x[at - 1] > maxGap ? [[toPixel(x[at - 1]), toPixel(to)]] : [],
    );
  };
}

/** Points with a gap on both sides, which no line would show. */
function loners(maxGap: number): UPlot.Series.Points.Filter {
  return (plot, series) => {
    const known = knownIndices(plot, series);
    const x = known.map((at) => plot.data[0][at]);
    return known.filter((_, at) => !(x[at] - x[at - 1] <= maxGap || x[at + 1] - x[at] <= maxGap));
  };
}

/** Each value fills the span up to the next point, and at least two pixels. */
function lanePath(plot: UPlot, series: number): UPlot.Series.Paths {
  const fill = new Path2D();
  const x = plot.data[0];
  const height = 0.6 * LANE_HEIGHT_PX * uPlot.pxRatio;
  const top = plot.valToPos(series - 1, "y", true) - height / 2;
  for (const at of knownIndices(plot, series)) {
    const from = Math.floor(plot.valToPos(x[at], "x", true));
    const to = Math.ceil(plot.valToPos(x[at + 1] ?? x[at], "x", true));
    fill.rect(from, top, Math.max(to - from, 2 * uPlot.pxRatio), height);
  }
  const clip = new Path2D();
  clip.rect(plot.bbox.left, plot.bbox.top, plot.bbox.width, plot.bbox.height);
  return { fill, clip };
}

export function drawMarkers(plot: UPlot, { markers = [] }: XAxis): void {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.lineWidth = uPlot.pxRatio;
  ctx.setLineDash([4 * uPlot.pxRatio, 3 * uPlot.pxRatio]);
  for (const marker of markers) {
    const x = plot.valToPos(marker.x, "x", true);
    if (x < bbox.left || x > bbox.left + bbox.width) continue;
    ctx.strokeStyle = ctx.fillStyle = colour(marker.colour);
    if (marker.edge === undefined) {
      ctx.stroke(new Path2D(`M${x} ${bbox.top}v${bbox.height}`));
      continue;
    }
    const size = POINTER_PX * uPlot.pxRatio;
    const [base, rise] =
      marker.edge === "top"
        ? [bbox.top - size / 2, size]
        : [bbox.top + bbox.height + size / 2, -size];
    ctx.fill(new Path2D(`M${x - size / 2} ${base}h${size}L${x} ${base + rise}z`));
  }
  ctx.restore();
}
