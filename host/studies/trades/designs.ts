/** The designs that the thesis studies, and the means to study them. */
import type { Vec3 } from "../../common/vector.js";
import type { ScenarioInput } from "../../formats/scenario/schema.js";
import type { Prediction } from "../covariance/recursion.js";
import type { PowerSummary } from "../power/summary.js";

type Switches = [boolean, boolean, boolean];

/** What is left out has the scenario's default: suite 2, and a torque noise of 1.5e-4. */
export interface Design {
  side_m: number;
  interval_s: number;
  torque_noise?: number;
  gyro?: ScenarioInput["gyro"];
  use?: Switches;
  /** Whole groups of scenario keys, which replace those that the fields above make. */
  more?: ScenarioInput;
}

/** A simulation with the whole flight module. The figures are RMS over its settled ticks. */
export interface Flight {
  /** The module's own sigmas. */
  sigma_deg: Vec3;
  /** Its true error. */
  rss_deg: number;
  resets: number;
}

/** Asking twice costs nothing more. */
export interface Bench {
  predict(design: Design): Promise<Prediction>;
  fly(design: Design): Promise<Flight>;
  power(design: Design): Promise<PowerSummary>;
  /** The median count of one epoch's integer search. */
  searchFlops(design: Design): Promise<number>;
}

export const SMALL_M = 0.6;
export const LARGE_M = 1;
export const INTERVALS_S: readonly number[] = [1, 10, 20, 40, 80];
export const BASELINE: Design = { side_m: LARGE_M, interval_s: 10 };

const POOR_GYROS = { bias_deg_h: 100, tau_h: 2, arw_deg_rt_h: 0.75 };
export const NO_GYROS = { axes: [false, false, false] as Switches };
export const PITCH_OUT = { axes: [true, false, true] as Switches };
export const PITCH_AND_YAW_OUT = { axes: [true, false, false] as Switches };
export const DIAGONAL_OUT: Switches = [true, false, true];

/** That of the thesis's simulation, and one so large that the dynamics tell the filter nothing. */
const OPTIMISTIC_TORQUE = 1.2e-5;
const USELESS_MODEL_TORQUE = 1e-2;
/** The thesis does not give it. With this much, the gyros carry the attitude between fixes. */
export const ROOF_RATE_WALK = 0.01;

export function onRoof(interval_s: number): Design {
  const filter = { rate_walk_deg_s_rt_s: ROOF_RATE_WALK };
  return { side_m: SMALL_M, interval_s, more: { frame: "rooftop", filter } };
}

/** The orbit of figures 4.7 to 4.9. */
export function wellModelled(interval_s: number): Design {
  return { side_m: SMALL_M, interval_s, torque_noise: OPTIMISTIC_TORQUE };
}

/** Only GPS bounds the error. */
export function poorlyAided(side_m: number, interval_s: number): Design {
  return { side_m, interval_s, gyro: POOR_GYROS, torque_noise: USELESS_MODEL_TORQUE };
}

const GYRO_STATES = [
  { name: "all gyros", gyro: {} },
  { name: "pitch gyro out", gyro: PITCH_OUT },
  { name: "pitch and yaw gyros out", gyro: PITCH_AND_YAW_OUT },
  { name: "no gyros", gyro: NO_GYROS },
];

/** Table 5.3. */
export const FAILURE_CASES: readonly { name: string; design: Design }[] = [
  ...GYRO_STATES.flatMap(({ name, gyro }) =>
    [1, 10].map((interval_s) => ({
      name: `${name}, GPS every ${interval_s} s`,
      design: { side_m: LARGE_M, interval_s, gyro },
    })),
  ),
  {
    name: "all gyros, an hour without GPS",
    design: { ...BASELINE, more: { covariance: { gps: false, duration_s: 3600 } } },
  },
];

export function scenarioOf(design: Design): ScenarioInput {
  const { side_m, use, gyro, interval_s, torque_noise, more } = design;
  return { array: { side_m, use }, gyro, gps: { interval_s }, filter: { torque_noise }, ...more };
}

/** One after another, so that a Ctrl-C waits for one at most. */
export async function inTurn<T, R>(
  items: readonly T[],
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  for (const item of items) results.push(await work(item));
  return results;
}
