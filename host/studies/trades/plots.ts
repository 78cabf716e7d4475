/** A recomputed figure as data, and the shapes that several figures share. */
import { norm, type Vec3 } from "../../common/vector.js";
import type { Prediction } from "../covariance/recursion.js";
import { type Bench, type Design, inTurn } from "./designs.js";

export interface Axis {
  label: string;
  unit: string;
  log?: boolean;
}

export interface Curve {
  label: string;
  /** One for each x. */
  values: number[];
  /** A curve through the points, if absent. */
  mark?: "dashes" | "rings";
}

/** Names in place of numbers for x make it a bar chart. */
export interface PlotData {
  x: Axis & { values: readonly number[] | readonly string[] };
  y: Axis;
  curves: Curve[];
}

export interface Heading {
  /** Its number in the thesis. */
  figure: string;
  topic: string;
  title: string;
  caption: string;
}

export type Plot = Heading & PlotData;

export interface Study extends Heading {
  compute: (bench: Bench) => Promise<PlotData>;
}

export const INTERVAL: Axis = { label: "Time between GPS updates", unit: "s" };
export const ATTITUDE: Axis = { label: "Attitude error, 1σ", unit: "°" };
export const TOTAL_ATTITUDE: Axis = { label: "Total attitude error, 1σ", unit: "°" };

export function axisCurves(sigmas_deg: readonly Vec3[]): Curve[] {
  return [
    ...["roll", "pitch", "yaw"].map((label, axis) => ({
      label,
      values: sigmas_deg.map((sigma_deg) => sigma_deg[axis]),
      // Pitch often lies on top of roll.
      ...(label === "pitch" && { mark: "dashes" as const }),
    })),
    { label: "total", values: sigmas_deg.map(norm) },
  ];
}

/** Each axis and the total, against the GPS interval. */
export function byAxis(
  intervals_s: readonly number[],
  designAt: (interval_s: number) => Design,
  log: boolean = false,
): Study["compute"] {
  return async (bench) => {
    const results = await inTurn(intervals_s, (interval_s) => bench.predict(designAt(interval_s)));
    const before = results.map((result) => result.rss_before_update_deg);
    return {
      x: { ...INTERVAL, log, values: intervals_s },
      y: { ...ATTITUDE, log: Math.max(...before) > 2 * Math.min(...before) },
      curves: [
        ...axisCurves(results.map(({ sigma_deg }) => sigma_deg)),
        { label: "total just before an update", values: before },
      ],
    };
  };
}

/** A curve for each member of a family of designs. */
export function family(
  x: Axis & { values: readonly number[] },
  y: Axis,
  members: readonly { label: string; designAt: (x: number) => Design }[],
  read: (prediction: Prediction) => number = ({ rss_deg }) => rss_deg,
): Study["compute"] {
  return async (bench) => ({
    x,
    y,
    curves: await inTurn(members, async ({ label, designAt }) => ({
      label,
      values: await inTurn(x.values, async (value) => read(await bench.predict(designAt(value)))),
    })),
  });
}
