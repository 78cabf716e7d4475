/** Predicts the accuracy of a design, from the flight filter's covariance on a frozen sky. */
import { setImmediate } from "node:timers/promises";
import { budgetEntry, ERROR_SOURCES, nudged } from "./error-budget.js";
import { type Prediction, recursion, type Watcher } from "./recursion.js";
import { type Setup, setupOf } from "./setup.js";
import { SigmaHistory } from "./sigma-history.js";
import type { CovarianceSummary } from "./summary.js";
import { withOutputFolder } from "../../formats/output-folder.js";
import { parseScenario } from "../../formats/scenario/scenario.js";
import type { ScenarioInput } from "../../formats/scenario/schema.js";
import { type SweepAxis, sweepCases } from "../../formats/scenario/sweep.js";
import { renderCovarianceReport } from "./covariance-report.js";
import { writeSweepCsv } from "./sweep-csv.js";
import { OUTPUT_FILES } from "../../flights/output-names.js";
import type { RunOptions } from "../../flights/run.js";

export interface CovarianceOptions extends Pick<RunOptions, "out" | "onProgress" | "signal"> {
  /** Also finds each error source's share, which takes a further analysis for each. */
  budget?: boolean;
  /** One or two keys. Every combination of their values is analysed. */
  sweep?: readonly SweepAxis[];
}

/** Rejects with an InputError if the scenario, or any case of the sweep, is bad. */
export async function covariance(
  input: ScenarioInput = {},
  options: CovarianceOptions = {},
): Promise<CovarianceSummary> {
  const scenario = parseScenario(input, { anyArray: true });
  const axes = options.sweep ?? [];
  const cases = axes.length > 0 ? sweepCases(scenario, axes) : [];
  const sources = options.budget ? ERROR_SOURCES : [];
  const predict = predictor(1 + sources.length + cases.length, options);

  return withOutputFolder(options.out, async (folder) => {
    const setup = setupOf(scenario);
    const history = new SigmaHistory(setup);
    const summary: CovarianceSummary = await predict(setup, folder && history.watch);
    for (const source of sources) {
      const entry = budgetEntry(source, summary, await predict(nudged(setup, source)));
      (summary.budget ??= []).push(entry);
    }
    summary.budget?.sort((a, b) => b.share - a.share);
    for (const { values, scenario } of cases) {
      const point = { values, ...(await predict(setupOf(scenario))) };
      (summary.sweep ??= { axes, points: [] }).points.push(point);
    }

    folder?.writeJson(OUTPUT_FILES.summary, summary);
    folder?.writeFile(OUTPUT_FILES.report, renderCovarianceReport(scenario, summary, history));
    folder?.retire(OUTPUT_FILES.sweep);
    if (folder && summary.sweep) writeSweepCsv(folder.open(OUTPUT_FILES.sweep), summary.sweep);
    return summary;
  });
}

/** Runs `count` analyses, one after another, with pauses in which a Ctrl-C can be heard. */
function predictor(
  count: number,
  { onProgress, signal }: CovarianceOptions,
): (setup: Setup, watch?: Watcher) => Promise<Prediction> {
  let finished = 0;
  return async (setup, watch) => {
    const steps = recursion(setup, watch);
    for (;;) {
      await setImmediate();
      signal?.throwIfAborted();
      const step = steps.next();
      onProgress?.((step.done ? ++finished : finished + step.value) / count);
      if (step.done) return step.value;
    }
  };
}
