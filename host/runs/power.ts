/** The power that a design draws. */
import { type PowerSummary, powerSummary } from "../analysis/power/summary.js";
import { OutputFolder } from "../formats/output-folder.js";
import type { ScenarioInput } from "../formats/scenario-schema.js";
import { parseScenario } from "../formats/scenario.js";
import { measureWork } from "./module-work.js";
import { OUTPUT_FILES } from "./output-names.js";
import type { RunOptions } from "./run.js";

export type PowerOptions = Pick<RunOptions, "out" | "onProgress" | "signal">;

/** Rejects with an InputError if the scenario is bad. */
export async function power(
  input: ScenarioInput = {},
  options: PowerOptions = {},
): Promise<PowerSummary> {
  const scenario = parseScenario(input);
  const folder = options.out === undefined ? undefined : OutputFolder.create(options.out);
  try {
    const summary = powerSummary(scenario, await measureWork(scenario, options));
    folder?.writeFile(OUTPUT_FILES.summary, `${JSON.stringify(summary, null, 2)}\n`);
    folder?.commit();
    return summary;
  } finally {
    folder?.abandon();
  }
}
