/** What the flight report's charts share: the time axis, and the conversion to display units. */
import type { Column, Table } from "../../scoring/envelope.js";
import type { LoggedEvent } from "../../scoring/event-log.js";
import type { FaultOutcome } from "../../scoring/fault-log.js";
import { SIGNS } from "../../scoring/fault-signs.js";
import type { Summary } from "../../scoring/summary.js";
import { S_PER_DAY, S_PER_HOUR } from "../../common/constants.js";
import { roundTo } from "../../common/numbers.js";
import type { Marker, Series, XAxis } from "../kit/chart-data.js";
import type { Html } from "../kit/html.js";
import { type LineChart, lineChart } from "../kit/line-chart.js";

export const BODY_AXES = ["Roll", "Pitch", "Yaw"];
/** A fault or a reset widens a band for a minute or two. */
export const TRANSIENT_SHARE = 0.02;

const TIME_UNITS = [
  { unit: "days", unit_s: S_PER_DAY },
  { unit: "h", unit_s: S_PER_HOUR },
];
const SECONDS = { unit: "s", unit_s: 1 };
/** A larger unit is taken once the run lasts this many of it. */
const UNITS_PER_RUN = 5;
const START_UP_S = 120;
/** A recording's truth may come this seldom. */
const SPARSEST_SAMPLE_S = 10;

interface TimeChart extends Omit<LineChart, "axis" | "x"> {
  /** Marks when each injected fault began, and when it was named. */
  showFaults?: boolean;
}

export class TimeCharts {
  private readonly unit_s: number;
  private readonly startUpEnd_s: number;
  private readonly axis: XAxis;
  private readonly faultMarkers: Marker[];

  constructor({ duration_s, first_fix_s, faults }: Summary, events: readonly LoggedEvent[]) {
    const { unit, unit_s } =
      TIME_UNITS.find(({ unit_s }) => duration_s >= UNITS_PER_RUN * unit_s) ?? SECONDS;
    const fix_s = first_fix_s ?? 0;
    const resets = events.filter(({ id }) => id === "filter_reset");
    this.unit_s = unit_s;
    this.startUpEnd_s = fix_s + Math.min(START_UP_S, (duration_s - fix_s) / 5);
    this.faultMarkers = faults.flatMap((fault) => markersOf(fault, unit_s));
    this.axis = {
      label: "Time from the start",
      unit,
      range: [0, (duration_s || 1) / unit_s],
      markers: resets.map(({ elapsed_s }): Marker => ({
        x: elapsed_s / unit_s,
        label: "reset",
        colour: "purple",
      })),
    };
  }

  /** `interval_s` is the usual time between the table's samples. */
  chart(table: Table<string>, { showFaults, ...content }: TimeChart, interval_s: number = 0): Html {
    const maxGap_s = Math.max(SPARSEST_SAMPLE_S, 2.5 * interval_s, 2 * table.bucket_s);
    const markers = [...(showFaults ? this.faultMarkers : []), ...(this.axis.markers ?? [])];
    return lineChart({
      ...content,
      axis: {
        ...this.axis,
        markers,
        scaleFrom: (this.startUpEnd_s + table.bucket_s) / this.unit_s,
      },
      x: table.time_s.map((time_s) => roundTo(time_s / this.unit_s, 1e6)),
      maxGap: maxGap_s / this.unit_s,
    });
  }
}

function markersOf({ kind, at_s, named_after_s }: FaultOutcome, unit_s: number): Marker[] {
  const x = at_s / unit_s;
  const onset: Marker =
    SIGNS[kind].family === "motion"
      ? { x, label: "manoeuvre begins", colour: "grey", edge: "top" }
      : { x, label: "fault begins", colour: "orange", edge: "top" };
  if (named_after_s === null) return [onset];
  return [
    onset,
    { x: x + named_after_s / unit_s, label: "named", colour: "green", edge: "bottom" },
  ];
}

export function scaled(column: Column, factor: number): Column {
  return column.map((value) => (value === null ? null : value * factor));
}

export function hasValues(columns: readonly Column[]): boolean {
  return columns.some((column) => column.some((value) => value !== null));
}

export function line(label: string, column: Column, factor: number): Series {
  return { label, mark: "line", colour: "blue", values: scaled(column, factor) };
}

export function threeSigma(sigma: Column, factor: number, around?: string): Series {
  return { label: "±3σ", mark: "band", colour: "sky", values: scaled(sigma, 3 * factor), around };
}

export function rejected(column: Column, factor: number): Series {
  return { label: "rejected", mark: "rings", colour: "red", values: scaled(column, factor) };
}
