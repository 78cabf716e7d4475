/** Runs in the reader's browser, inlined after uPlot. It may import types and nothing else. */
import type UPlot from "uplot";
import type { ChartData, Panel, Series, Values, XAxis } from "./chart-data.js";

declare const uPlot: typeof UPlot;

type Range = [min: number, max: number];

const PLOT_HEIGHT_PX = 124;
const LANE_HEIGHT_PX = 24;
const X_AXIS_PX = 26;
const X_LABEL_PX = 18;
const Y_AXIS_PX = 62;
const POINTER_PX = 7;
const FONT = "11px system-ui, sans-serif";
const BAND_ALPHA = "40";
const NARROWEST_SHARE = 1e-6;
/** `needs` is the labels that must fit in a decade for the closest two not to touch. */
const LOG_TICKS = [
  { needs: 12, digits: [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8] },
  { needs: 8.5, digits: [1, 1.5, 2, 3, 5, 7] },
  { needs: 3.3, digits: [1, 2, 5] },
  { needs: 2.1, digits: [1, 3] },
];

const theme = getComputedStyle(document.documentElement);

function colour(name: string): string {
  return theme.getPropertyValue(`--${name}`).trim();
}

function append(parent: Element, tag: string, className: string, text: string = ""): HTMLElement {
  const child = Object.assign(document.createElement(tag), { className, textContent: text });
  return parent.appendChild(child);
}

function withUnit(label: string, unit: string): string {
  return unit === "" ? label : `${label} (${unit})`;
}

/** The part of an x axis that its plots show. Centres and widths on a log axis are in decades. */
class View {
  readonly plots: UPlot[] = [];
  range: Range;

  constructor(private readonly axis: XAxis) {
    this.range = axis.range;
  }

  placeOf(value: number): number {
    return this.axis.log ? Math.log10(value) : value;
  }

  show(centre: number, wanted: number): void {
    const [min, max] = this.axis.range.map((value) => this.placeOf(value));
    const width = Math.min(Math.max(wanted, NARROWEST_SHARE * (max - min)), max - min);
    const from = Math.min(Math.max(centre - width / 2, min), max - width);
    this.range = this.axis.log ? [10 ** from, 10 ** (from + width)] : [from, from + width];
    for (const plot of this.plots) plot.setScale("x", { min: this.range[0], max: this.range[1] });
  }

  /** `shift` is in widths of the view. */
  move(zoom: number, shift: number): void {
    const [min, max] = this.range.map((value) => this.placeOf(value));
    this.show((min + max) / 2 + shift * (max - min), (max - min) / zoom);
  }
}

/** A band becomes its two edges; a lane is drawn at its row's number. */
function tracesOf(series: Series, row: number, panel: Panel): Values[] {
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

function styleOf({ mark, colour: name }: Series, maxGap: number): UPlot.Series {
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
  if (panel.log) {
    const factor = Math.max(max / min, 2) ** 0.08;
    return [min / factor, max * factor];
  }
  const margin = 0.08 * (max - min || Math.abs(max) || 1);
  return [fromZero ? min : min - margin, max + margin];
}

function drawMarkers(plot: UPlot, { markers = [] }: XAxis): void {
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

function readoutAt(at: number, chart: ChartData, panel: Panel): string {
  const x = chart.axis.alone ? chart.x[at].toPrecision(5) : chart.x[at].toFixed(4);
  const parts = [`${Number(x)} ${chart.axis.unit}`];
  let previous = "";
  for (const { label, mark, values } of panel.series) {
    if (values[at] === null) continue;
    const value = mark === "lane" ? "" : String(values[at]);
    parts.push(label === previous ? value : `${label} ${value}`);
    previous = label;
  }
  return parts.join(" · ");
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

function axesOf({ axis }: ChartData, panel: Panel, isLowest: boolean): UPlot.Axis[] {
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

function hasOnly(mark: Series["mark"], panel: Panel): boolean {
  return panel.series.every((series) => series.mark === mark);
}

function yScaleOf(chart: ChartData, panel: Panel, view: View): UPlot.Scale {
  if (hasOnly("lane", panel)) return { dir: -1, range: [-0.5, panel.series.length - 0.5] };
  const hasBand = panel.series.some(({ mark }) => mark === "band");
  const scaleFrom = (hasBand ? chart.axis.scaleFrom : undefined) ?? -Infinity;
  return { ...spacing(panel), range: (plot) => fitY(plot, view.range, scaleFrom, panel) };
}

function spacing({ log }: XAxis | Panel): UPlot.Scale {
  return log ? { distr: 3 } : {};
}

function mountPanel(host: HTMLElement, chart: ChartData, panel: Panel, view: View): void {
  const head = append(host, "div", "panel-head");
  append(head, "b", "", withUnit(panel.label, panel.unit));
  const readout = append(head, "span", "readout");

  const data: [number[], ...Values[]] = [chart.x];
  const series: UPlot.Series[] = [{}];
  const bands: UPlot.Band[] = [];
  panel.series.forEach((entry, row) => {
    const fill = colour(entry.colour) + BAND_ALPHA;
    if (entry.mark === "band") bands.push({ series: [data.length, data.length + 1], fill });
    for (const trace of tracesOf(entry, row, panel)) {
      data.push(trace);
      series.push(styleOf(entry, chart.maxGap ?? Infinity));
    }
  });

  const isLowest = panel === chart.panels.at(-1);
  const plotHeight = hasOnly("lane", panel)
    ? panel.series.length * LANE_HEIGHT_PX
    : (panel.height_px ?? PLOT_HEIGHT_PX);
  const height = plotHeight + (isLowest ? X_AXIS_PX + X_LABEL_PX : 0);
  const options: UPlot.Options = {
    width: host.clientWidth,
    height,
    padding: [6, 18, isLowest ? 0 : 6, 0],
    series,
    bands,
    axes: axesOf(chart, panel, isLowest),
    scales: {
      x: { ...spacing(chart.axis), time: false, range: () => view.range },
      y: yScaleOf(chart, panel, view),
    },
    legend: { show: false },
    cursor: {
      y: false,
      points: { show: false },
      drag: { setScale: false },
      sync: {
        key: chart.axis.label,
        filters: {
          pub: (type) => !chart.axis.alone && /^mouse(move|leave)$/.test(type),
          sub: () => !chart.axis.alone,
        },
      },
      bind: { dblclick: () => () => (view.show(0, Infinity), null) },
    },
    hooks: {
      draw: [(plot) => drawMarkers(plot, chart.axis)],
      setSelect: [(plot) => zoomToSelection(plot, view)],
      setCursor: [
        ({ cursor: { idx } }) => {
          readout.textContent = typeof idx === "number" ? readoutAt(idx, chart, panel) : "";
        },
      ],
    },
  };
  const plot = new uPlot(options, data, host);
  view.plots.push(plot);
  new ResizeObserver(() => {
    if (host.clientWidth !== plot.width) plot.setSize({ width: host.clientWidth, height });
  }).observe(host);
}

function zoomToSelection(plot: UPlot, view: View): void {
  const { left, width } = plot.select;
  if (width < 4) return;
  const [from, to] = [left, left + width].map((at) => view.placeOf(plot.posToVal(at, "x")));
  for (const each of view.plots) each.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  view.show((from + to) / 2, to - from);
}

/** For touch screens and keyboards, where there is no dragging. */
function mountZoomButtons(bar: Element, views: readonly View[]): void {
  const buttons: [text: string, title: string, zoom: number, shift: number][] = [
    ["‹", "Pan left", 1, -0.5],
    ["−", "Zoom out", 0.5, 0],
    ["+", "Zoom in", 2, 0],
    ["›", "Pan right", 1, 0.5],
    ["All", "Show everything", 0, 0],
  ];
  for (const [text, title, zoom, shift] of buttons) {
    const button = append(bar, "button", "", text);
    button.title = button.ariaLabel = title;
    button.addEventListener("click", () => views.forEach((view) => view.move(zoom, shift)));
  }
}

function mountCharts(): void {
  const views = new Map<string, View>();
  for (const host of document.querySelectorAll<HTMLElement>(".chart")) {
    const chart = JSON.parse(host.textContent) as ChartData;
    const { label, alone } = chart.axis;
    const view = (alone ? undefined : views.get(label)) ?? new View(chart.axis);
    if (!alone) views.set(label, view);
    for (const panel of chart.panels) mountPanel(host, chart, panel, view);
  }
  const bar = document.querySelector(".zoom");
  if (bar && views.size > 0) mountZoomButtons(bar, [...views.values()]);
}

mountCharts();
