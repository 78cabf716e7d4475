/** Predicts the accuracy of a design, from the flight filter's covariance on a frozen sky. */
import { setImmediate } from "node:timers/promises";
import { type Prediction, recursion } from "../analysis/covariance/recursion.js";
import { setupOf } from "../analysis/covariance/setup.js";
import type { ScenarioInput } from "../formats/scenario-schema.js";
import { parseScenario } from "../formats/scenario.js";
import type { RunOptions } from "./run.js";

export type CovarianceOptions = Pick<RunOptions, "onProgress" | "signal">;
export type CovarianceSummary = Prediction;

export async function covariance(
  input: ScenarioInput = {},
  { onProgress, signal }: CovarianceOptions = {},
): Promise<CovarianceSummary> {
  const steps = recursion(setupOf(parseScenario(input, { anyArray: true })));
  for (;;) {
    await setImmediate();
    signal?.throwIfAborted();
    const step = steps.next();
    onProgress?.(step.done ? 1 : step.value);
    if (step.done) return step.value;
  }
}
