/** What a chart is made of. It travels as JSON from `line-chart.ts` to `browser.ts`. */
import type { Colour } from "./style.js";

export type Values = (number | null)[];

export interface Series {
  /** Series that share a label share an entry in the key. */
  label: string;
  colour: Colour;
  /**
   * A curve is a line with a dot on each point. A band spans ± its values. A lane is a row of its
   * own, filled wherever it has a value.
   */
  mark: "line" | "curve" | "dashes" | "steps" | "dots" | "rings" | "band" | "lane";
  values: Values;
  /** A band lies about the series of this label in its panel, or else about zero. */
  around?: string;
}

export interface Panel {
  label: string;
  unit: string;
  series: Series[];
  /** Its values must then be positive. */
  log?: boolean;
  fromZero?: boolean;
  /** Peaks that fill less than this share of the view run off the scale, if they would flatten the rest. */
  spikeShare?: number;
  /** Values that vary by less than this are shown as steady. */
  leastSpan?: number;
  height_px?: number;
}

/** A moment, drawn as a line through every panel. */
export interface Marker {
  x: number;
  label: string;
  colour: Colour;
  /** A pointer at this edge in place of the line, where many lines would hide the data. */
  edge?: "top" | "bottom";
}

export interface XAxis {
  label: string;
  unit: string;
  /** Charts on a page with the same label zoom together and share a cursor. */
  range: [min: number, max: number];
  /** Shares nothing with the other charts, and the page's zoom buttons leave it as it is. */
  alone?: boolean;
  log?: boolean;
  /** Bands start wide, so earlier values do not scale their panels until the reader zooms in. */
  scaleFrom?: number;
  markers?: Marker[];
}

/** Panels stacked over one x axis. */
export interface ChartData {
  axis: XAxis;
  x: number[];
  /** A line breaks between points that are further apart than this. */
  maxGap?: number;
  panels: Panel[];
}
