/** The health that the module gives each sensor now. */
import { triple } from "../common/vector.js";
import { LIMITS } from "../link/definitions/limits.js";
import type { Body } from "../link/packets.js";
import type { Observation } from "./observation.js";

export type Health = Body<"GyroReport">["gyros"][number]["health"];

const BEST_FIRST: readonly Health[] = ["healthy", "suspect", "isolated", "disabled"];

export class SensorHealth {
  gyros: Health[] = triple(() => "healthy");
  /** They hold from one epoch to the next. */
  baselines: Health[] = triple(() => "healthy");

  add({ gyro, phase, events }: Observation): void {
    if (gyro) this.gyros = gyro.gyros.map(({ health }) => health);
    if (phase) this.baselines = triple((baseline) => baselineHealth(phase, baseline));
    // With every baseline lost there may be no phase report to say so.
    for (const { id, subject } of events) {
      if (id === "baseline_silent" || id === "baseline_faulty")
        this.baselines[subject - 1] = "isolated";
    }
  }
}

/** The best among its records, because one satellite's trouble is not the baseline's. */
function baselineHealth({ phases }: Body<"PhaseReport">, baseline: number): Health {
  const ranks = phases
    .filter((_, index) => index % LIMITS.MAX_BASELINES === baseline)
    .map(({ health }) => BEST_FIRST.indexOf(health));
  return BEST_FIRST[Math.min(...ranks)];
}
