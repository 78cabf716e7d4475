/** The result of `power`, as `--json` prints it. */
import type { Scenario } from "../../formats/scenario/schema.js";
import type { Design } from "./design.js";
import { INTERVALS_S, type SteadyPower, steadyPower, type Work } from "./steady-power.js";

export interface PowerSummary extends SteadyPower {
  /** The measured counts behind `ddp_mw`. */
  work: Work;
  /** The same hardware at other GPS intervals. */
  by_interval: SteadyPower[];
  /** Only for an accuracy requirement. The other fields stay those of the scenario as given. */
  design?: Design;
}

export function powerSummary(scenario: Scenario, work: Work): PowerSummary {
  const intervals_s = [...new Set([...INTERVALS_S, scenario.gps.interval_s])].sort((a, b) => a - b);
  return {
    ...steadyPower(scenario, work),
    work,
    by_interval: intervals_s.map((interval_s) => steadyPower(scenario, work, interval_s)),
  };
}
