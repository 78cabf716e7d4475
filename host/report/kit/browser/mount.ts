/** Runs in the browser, and turns each chart's data into plots. See `pageScript` for how it gets there. */
import type UPlot from "uplot";
import type { ChartData, Panel, Values } from "../chart-data.js";
import { axesOf, peaksText, spacing, X_AXIS_PX, X_LABEL_PX, yScaleOf } from "./axes.js";
import { drawMarkers, hasOnly, LANE_HEIGHT_PX, styleOf, tracesOf } from "./marks.js";
import { append, colour, withUnit } from "./page.js";
import { mountZoomButtons, View, zoomToSelection } from "./view.js";

declare const uPlot: typeof UPlot;

const PLOT_HEIGHT_PX = 124;
const BAND_ALPHA = "40";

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

function mountPanel(host: HTMLElement, chart: ChartData, panel: Panel, view: View): void {
  const head = append(host, "div", "panel-head");
  append(head, "b", "", withUnit(panel.label, panel.unit));
  const readout = append(head, "span", "readout");
  let peaks = "";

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
      draw: [
        (plot) => drawMarkers(plot, chart.axis),
        (plot) => {
          if (panel.spikeShare === undefined) return;
          readout.textContent = peaks = peaksText(plot, chart, panel, view);
        },
      ],
      setSelect: [(plot) => zoomToSelection(plot, view)],
      setCursor: [
        ({ cursor: { idx } }) => {
          readout.textContent = typeof idx === "number" ? readoutAt(idx, chart, panel) : peaks;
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
