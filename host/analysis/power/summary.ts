/** The result of `power`, as `--json` prints it. */
import type { Scenario } from "../../formats/scenario-schema.js";
import { type SteadyPower, steadyPower, type Work } from "./steady-power.js";

/** From a fix every second to the longest interval that a scenario may have. */
export const INTERVALS_S: readonly number[] = [
  1, 1.5, 2, 3, 5, 7, 10, 15, 20, 30, 45, 60, 90, 120, 200, 300, 450, 600, 900, 1200, 1800, 3600,
];

export interface PowerSummary extends SteadyPower {
  /** The measured counts behind `ddp_mw`. */
  work: Work;
  /** The same hardware at other GPS intervals. */
  by_interval: SteadyPower[];
}

export function powerSummary(scenario: Scenario, work: Work): PowerSummary {
  const intervals_s = [...new Set([...INTERVALS_S, scenario.gps.interval_s])].sort((a, b) => a - b);
  return {
    ...steadyPower(scenario, work),
    work,
    by_interval: intervals_s.map((interval_s) => steadyPower(scenario, work, interval_s)),
  };
}
