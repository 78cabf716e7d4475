import type { Accuracy } from "../scoring/accuracy.js";
import type { Summary } from "../scoring/summary.js";
import { requireInputKept, requireOwnRecording } from "../formats/recording/guard.js";
import { recordedScenario } from "../formats/recording/writer.js";
import { drawnOnce } from "../formats/scenario/draws.js";
import { parseScenario } from "../formats/scenario/scenario.js";
import type { ScenarioInput } from "../formats/scenario/schema.js";
import { createWorld } from "../world/world.js";
import type { Flight } from "./flight.js";
import { run, type RunOptions } from "./run.js";

/** A simulation always has a truth to be scored by. */
export type SimulationSummary = Summary & Accuracy;

export interface SimulateOptions extends RunOptions {
  /** The file that the scenario was read from, which the run must not change. */
  scenarioFile?: string;
}

/**
 * Flies the module against the truth model. Rejects with an InputError if the scenario is bad, or if
 * its recording would displace files that no simulation wrote.
 */
export async function simulate(
  input: ScenarioInput = {},
  options: SimulateOptions = {},
): Promise<SimulationSummary> {
  return (await run(await simulation(input, options), options)) as SimulationSummary;
}

/** Checks the scenario and the output folder, and sets up the truth model. */
export async function simulation(input: ScenarioInput, options: SimulateOptions): Promise<Flight> {
  const scenario = drawnOnce(parseScenario(input));
  const { out, scenarioFile } = options;
  if (out !== undefined) {
    if (scenarioFile !== undefined) requireInputKept(out, scenarioFile, recordedScenario(scenario));
    await requireOwnRecording(out);
  }
  const source = await createWorld(scenario);
  const title = `Simulation, seed ${scenario.seed}`;
  return { title, scenario, source, simulated: true };
}
