/** The array and GPS interval that meet an accuracy requirement on the least power. */
import { InputError } from "../../common/errors.js";
import { parseScenario } from "../../formats/scenario/scenario.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { baselinesInUse } from "../../formats/scenario/values.js";
import { TICK_S } from "../../link/definitions/limits.js";
import { type Prediction, SAFE_PHASE_SIGMA_CYC } from "../covariance/recursion.js";
import { antennasOn } from "../../scoring/hardware.js";
import { INTERVALS_S, steadyPower, type Work } from "./steady-power.js";

export interface OperatingPoint {
  interval_s: number;
  total_mw: number;
  /** 1σ total error at its largest, just before a fix. This is held against the requirement. */
  rss_before_update_deg: number;
  /** Its RMS over time, which a simulation's `rss_deg` compares with. */
  rss_mean_deg: number;
  /** Whether the filter can still predict the integers after the interval. */
  holds_lock: boolean;
}

export interface ArrayChoice {
  antennas: number;
  /** Null for an array that is given by its baselines. */
  side_m: number | null;
  use: boolean[];
}

export interface ArrayTrade extends ArrayChoice {
  /** Null if no interval meets the requirement. */
  best: OperatingPoint | null;
  /** From a fix each second, for as long as a longer interval saves power and holds lock. */
  curve: OperatingPoint[];
}

export type Choice = ArrayChoice & OperatingPoint;

export interface Design {
  accuracy_deg: number;
  met: boolean;
  best: Choice | null;
  /** The most accurate choice, whatever its power. Null if none holds lock. */
  most_accurate: Choice | null;
  arrays: ArrayTrade[];
}

export type Predict = (scenario: Scenario) => Promise<Prediction>;

/** The scenario's array, whole and with each slave switched off, at its own size or at these. */
export function candidateArrays(scenario: Scenario, sides_m?: readonly number[]): Scenario[] {
  if (sides_m && scenario.array.baselines_m) {
    throw new InputError("--sides: the scenario's array.baselines_m is not a square with a side");
  }
  const inUse = baselinesInUse(scenario);
  const less = inUse.map((_, off) => inUse.map((used, at) => used && at !== off));
  const uses = [inUse, ...(inUse.every(Boolean) ? less : [])];
  return [...new Set(sides_m ?? [scenario.array.side_m])].flatMap((side_m) => {
    const array = { ...scenario.array, side_m };
    const sized = parseScenario({ ...scenario, array }, { origin: "--sides" });
    return uses.map((use) => ({ ...sized, array: { ...array, use } })).filter(canFly);
  });
}

/** Two of a user's baselines may be collinear. */
function canFly(scenario: Scenario): boolean {
  try {
    parseScenario(scenario);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

export async function tradeOf(
  scenario: Scenario,
  accuracy_deg: number,
  work: Work,
  predict: Predict,
): Promise<ArrayTrade> {
  const pointAt = async (interval_s: number): Promise<OperatingPoint> => {
    const prediction = await predict({ ...scenario, gps: { ...scenario.gps, interval_s } });
    const { rss_before_update_deg, rss_mean_deg, phase_sigma_cyc, sound } = prediction;
    const { total_mw } = steadyPower(scenario, work, interval_s);
    const holds_lock = sound && (phase_sigma_cyc ?? Infinity) <= SAFE_PHASE_SIGMA_CYC;
    return { interval_s, total_mw, rss_before_update_deg, rss_mean_deg, holds_lock };
  };
  const meets = (point: OperatingPoint): boolean =>
    point.holds_lock && point.rss_before_update_deg <= accuracy_deg;

  const worthwhile_s = savingIntervals_s(scenario, work);
  const curve: OperatingPoint[] = [];
  let best: OperatingPoint | null = null;
  let failed_s = Infinity;
  for (const interval_s of worthwhile_s.filter((each) => INTERVALS_S.includes(each))) {
    const point = await pointAt(interval_s);
    if (meets(point)) best = point;
    else failed_s = Math.min(failed_s, interval_s);
    if (!point.holds_lock) break;
    curve.push(point);
  }

  // The error grows with the interval, so bisection finds the longest that meets the requirement.
  const met_s = best?.interval_s ?? Infinity;
  let open_s = worthwhile_s.filter((each) => each > met_s && each < failed_s);
  while (open_s.length > 0) {
    const middle = open_s.length >> 1;
    const point = await pointAt(open_s[middle]);
    if (meets(point)) best = point;
    open_s = meets(point) ? open_s.slice(middle + 1) : open_s.slice(0, middle);
  }
  const { side_m, baselines_m, use } = scenario.array;
  return { antennas: antennasOn(scenario), side_m: baselines_m ? null : side_m, use, best, curve };
}

/** Intervals of whole ticks that draw less than every shorter one. A long sleep widens the search. */
function savingIntervals_s(scenario: Scenario, work: Work): number[] {
  const saving_s: number[] = [];
  let least_mw = Infinity;
  for (let each_s = INTERVALS_S[0]; each_s <= Math.max(...INTERVALS_S); each_s += TICK_S) {
    const { total_mw } = steadyPower(scenario, work, each_s);
    if (total_mw < least_mw) saving_s.push(each_s);
    least_mw = Math.min(least_mw, total_mw);
  }
  return saving_s;
}

export function designOf(accuracy_deg: number, arrays: ArrayTrade[]): Design {
  const choices = (pick: (array: ArrayTrade) => OperatingPoint[]): Choice[] =>
    arrays.flatMap((array) => {
      const { antennas, side_m, use } = array;
      return pick(array).map((point) => ({ antennas, side_m, use, ...point }));
    });
  const best =
    choices((array) => (array.best ? [array.best] : []))
      .sort(cheaperFirst)
      .at(0) ?? null;
  const most_accurate =
    choices(({ curve }) => curve)
      .sort(finerFirst)
      .at(0) ?? null;
  return { accuracy_deg, met: best !== null, best, most_accurate, arrays };
}

export function cheaperFirst(a: OperatingPoint, b: OperatingPoint): number {
  return a.total_mw - b.total_mw || finerFirst(a, b);
}

function finerFirst(a: OperatingPoint, b: OperatingPoint): number {
  return a.rss_before_update_deg - b.rss_before_update_deg;
}
