import { relative } from "node:path";
import type { Scenario } from "./schema.js";

/** For a scenario file in this folder, so that it and its data can be moved together. */
export function withPathsFrom(folder: string, scenario: Scenario): Scenario {
  const { gps, gyro } = structuredClone(scenario);
  gps.almanac &&= relative(folder, gps.almanac);
  gps.nav &&= relative(folder, gps.nav);
  gyro.drift_run.file &&= relative(folder, gyro.drift_run.file);
  return { ...scenario, gps, gyro };
}
