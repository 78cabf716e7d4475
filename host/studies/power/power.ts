/** The power that a design draws, and the design that meets a requirement on the least. */
import { type ArrayTrade, candidateArrays, type Design, designOf, tradeOf } from "./design.js";
import { antennasOn } from "../../scoring/hardware.js";
import { type PowerSummary, powerSummary } from "./summary.js";
import { InputError } from "../../common/errors.js";
import { withOutputFolder } from "../../formats/output-folder.js";
import { parseScenario } from "../../formats/scenario/scenario.js";
import type { Scenario, ScenarioInput } from "../../formats/scenario/schema.js";
import { renderPowerReport } from "./power-report.js";
import { covariance } from "../covariance/covariance.js";
import { measureWork } from "./module-work.js";
import { OUTPUT_FILES } from "../../flights/output-names.js";
import type { RunOptions } from "../../flights/run.js";

export interface PowerOptions extends Pick<RunOptions, "out" | "onProgress" | "signal"> {
  /** A requirement on the 1σ total attitude error. The summary then has a `design`. */
  accuracy_deg?: number;
  /** Sides of the square array for the design to choose from; the scenario's if absent. */
  sides_m?: readonly number[];
}

/** Resolves also when nothing meets the requirement: `design.met` tells. */
export async function power(
  input: ScenarioInput = {},
  options: PowerOptions = {},
): Promise<PowerSummary> {
  const { accuracy_deg, sides_m, out, signal } = options;
  const scenario = parseScenario(input);
  if (accuracy_deg === undefined && sides_m) throw new InputError("--sides needs --accuracy");
  if (accuracy_deg !== undefined && !(accuracy_deg > 0 && accuracy_deg <= 180)) {
    throw new InputError(
      `--accuracy: must be above 0 and at most 180 degrees, not ${accuracy_deg}`,
    );
  }
  const arrays = candidateArrays(scenario, sides_m);

  return withOutputFolder(out, async (folder) => {
    const summary = powerSummary(scenario, await measureWork(scenario, { signal }));
    if (accuracy_deg !== undefined)
      summary.design = await search(arrays, accuracy_deg, summary, options);
    options.onProgress?.(1);
    folder?.writeJson(OUTPUT_FILES.summary, summary);
    folder?.writeFile(OUTPUT_FILES.report, renderPowerReport(scenario, summary));
    return summary;
  });
}

async function search(
  arrays: readonly Scenario[],
  accuracy_deg: number,
  { antennas, work: measured }: PowerSummary,
  { onProgress, signal }: PowerOptions,
): Promise<Design> {
  const trades: ArrayTrade[] = [];
  const works = new Map([[antennas, measured]]);
  for (const array of arrays) {
    // The module's work depends on how many antennas there are, and hardly on where.
    const work = works.get(antennasOn(array)) ?? (await measureWork(array, { signal }));
    works.set(antennasOn(array), work);
    trades.push(await tradeOf(array, accuracy_deg, work, (each) => covariance(each, { signal })));
    onProgress?.(trades.length / arrays.length);
  }
  return designOf(accuracy_deg, trades);
}
