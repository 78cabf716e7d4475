/** Zooming and panning. */
import type UPlot from "uplot";
import type { XAxis } from "../chart-data.js";
import { append } from "./page.js";

export type Range = [min: number, max: number];

const NARROWEST_SHARE = 1e-6;

/** The part of an x axis that its plots show. Centres and widths on a log axis are in decades. */
export class View {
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

export function zoomToSelection(plot: UPlot, view: View): void {
  const { left, width } = plot.select;
  if (width < 4) return;
  const [from, to] = [left, left + width].map((at) => view.placeOf(plot.posToVal(at, "x")));
  for (const each of view.plots) each.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
  view.show((from + to) / 2, to - from);
}

/** For touch screens and keyboards, where there is no dragging. */
export function mountZoomButtons(bar: Element, views: readonly View[]): void {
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
