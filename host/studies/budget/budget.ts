/** Counts what the flight modules cost, and checks that against limits. */
import { namedModule } from "../../counting/counted-module.js";
import { checkLimits, type Limits, parseLimits } from "./limits.js";
import { profileOf, PROFILES } from "../../counting/profiles.js";
import type { BudgetSummary, ModuleBudget } from "./summary.js";
import { InputError } from "../../common/errors.js";
import { withOutputFolder } from "../../formats/output-folder.js";
import type { ProcessorInput } from "../../formats/scenario/processor-profile.js";
import { parseScenario } from "../../formats/scenario/scenario.js";
import type { Scenario, ScenarioInput } from "../../formats/scenario/schema.js";
import type { ModuleName } from "../../link/processor.js";
import { renderBudgetReport } from "./budget-report.js";
import { CostHistory } from "./cost-history.js";
import { measureColdStarts } from "./cold-starts.js";
import { type CountingOptions, measureFlight } from "./flight-cost.js";
import { OUTPUT_FILES } from "../../flights/output-names.js";
import type { RunOptions } from "../../flights/run.js";

export interface BudgetOptions extends Pick<RunOptions, "out" | "onProgress" | "signal"> {
  /** Each replaces the shipped limit of its name. */
  limits?: Partial<Limits>;
  /** Comes first among the processors, and is plotted. The scenario's, or the thesis's, if absent. */
  processor?: ProcessorInput;
  coldStarts?: number;
}

const COLD_STARTS = 101;
const MAX_COLD_STARTS = 100_000;
const FLIGHT_SHARE_OF_PROGRESS = 0.7;

/** Resolves also when a limit is exceeded: `within_limits` tells. */
export async function budget(
  input: ScenarioInput = {},
  options: BudgetOptions = {},
): Promise<BudgetSummary> {
  const scenario = parseScenario(input);
  const limits = parseLimits(options.limits);
  const { coldStarts = COLD_STARTS, out, onProgress, signal } = options;
  if (!Number.isInteger(coldStarts) || coldStarts < 0 || coldStarts > MAX_COLD_STARTS) {
    throw new InputError(
      `--cold-starts: must be a whole number from 0 to ${MAX_COLD_STARTS}, not ${coldStarts}`,
    );
  }
  const chosen = profileOf(options.processor ?? scenario.scheduler.processor ?? "arm7100");
  const profiles = [chosen, ...Object.values(PROFILES).filter(({ name }) => name !== chosen.name)];

  return withOutputFolder(out, async (folder) => {
    const history = new CostHistory(chosen);
    const summary = await measure(scenario, limits, coldStarts, {
      profiles,
      signal,
      onProgress,
      onCounts: folder && ((counts) => history.add(counts)),
    });
    folder?.writeJson(OUTPUT_FILES.summary, summary);
    folder?.writeFile(OUTPUT_FILES.report, renderBudgetReport(scenario, summary, history));
    return summary;
  });
}

async function measure(
  scenario: Scenario,
  limits: Limits,
  coldStarts: number,
  options: CountingOptions,
): Promise<BudgetSummary> {
  const stage = (from: number, to: number): CountingOptions => ({
    ...options,
    onProgress: (fraction) => options.onProgress?.(from + (to - from) * fraction),
  });
  const { work, ...flight } = await measureFlight(scenario, stage(0, FLIGHT_SHARE_OF_PROGRESS));
  const cold = await measureColdStarts(scenario, coldStarts, stage(FLIGHT_SHARE_OF_PROGRESS, 1));
  // Imported late, because it needs Binaryen.
  const { footprintOf } = await import("./footprint.js");
  const budgetOf = async (name: ModuleName, cold_flops: number): Promise<ModuleBudget> => ({
    ...work[name],
    worst_tick_flops: Math.max(work[name].worst_tick_flops, cold_flops),
    ...footprintOf(name, await namedModule(name)),
  });
  const ads = await budgetOf("ads", cold.worst_tick_flops);
  const receiver = await budgetOf("receiver", cold.receiver_worst_tick_flops);
  options.onProgress?.(1);

  const figures = {
    ...ads,
    flops_per_s: flight.per_s.flops,
    instructions_per_s: flight.per_s.instructions,
    instantiation_flops: ads.instantiation_flops + receiver.instantiation_flops,
    resolver_median_flops: cold.resolver_flops?.p50 ?? null,
    resolver_epoch_median_flops: cold.epoch_flops?.p50 ?? null,
    receiver_worst_tick_flops: receiver.worst_tick_flops,
    receiver_wasm_bytes: receiver.wasm_bytes,
    receiver_memory_bytes: receiver.memory_bytes,
    both_worst_tick_flops: Math.max(flight.per_tick.flops.worst, cold.both_worst_tick_flops),
  };
  const checks = checkLimits(limits, figures);
  const within_limits = !checks.some(({ exceeded }) => exceeded);
  return {
    ...figures,
    within_limits,
    limits: checks,
    modules: { ads, receiver },
    cold_starts: cold,
    ...flight,
  };
}
