import { join } from "node:path";
import type { Command } from "commander";
import type { BudgetSummary } from "../budget/summary.js";
import * as tables from "../report/budget/tables.js";
import { fixed } from "../report/kit/format.js";
import { aligned } from "../report/kit/text-table.js";
import { OUTPUT_FILES } from "../runs/output-names.js";
import { CHECK_FAILED, interruptible } from "./exit.js";
import {
  type OutputOptions,
  type ScenarioOverrides,
  setOption,
  whole,
  withOutputOptions,
} from "./options.js";
import { Progress } from "./progress.js";

interface Options extends ScenarioOverrides, OutputOptions {
  limits?: string;
  processor?: string;
  coldStarts?: number;
  functions: number;
}

const EXAMPLES = `
Writes summary.json and report.html. Exits with 1 if a limit is exceeded.
Processors: arm7100 (the thesis's), cortex-m7, cortex-m4, arm7, cortex-m7-wasm3.

Examples:
  igps-ads budget
  igps-ads budget mission.json --limits limits.json --processor my-board.json
  igps-ads budget --set scheduler.processor=arm7      an overrun delays the next tick`;

export function addBudget(program: Command): void {
  const command = program
    .command("budget")
    .description("count the module's operations, and model a processor's load and power")
    .argument("[scenario]", "a JSON file; without it, the default orbit")
    .addOption(setOption())
    .option("--limits <file>", "a JSON file of limits that replace the shipped ones")
    .option("--processor <name|file>", "the processor to plot: a name, or a JSON profile")
    .option("--cold-starts <n>", "cold starts to measure the resolver on (default: 101)", whole)
    .option("--functions <n>", "how many of the costliest functions to print", whole, 10);
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action(file: string | undefined, options: Options): Promise<void> {
  const [{ loadScenario }, { readLimits }, { loadProfile }, { budget }] = await Promise.all([
    import("../formats/scenario.js"),
    import("../budget/limits.js"),
    import("../budget/profiles.js"),
    import("../runs/budget.js"),
  ]);
  const scenario = await loadScenario(file, options.set);
  const progress = new Progress("Counting");
  const settings = {
    out: options.out,
    coldStarts: options.coldStarts,
    limits: options.limits === undefined ? undefined : await readLimits(options.limits),
    processor: options.processor === undefined ? undefined : await loadProfile(options.processor),
    onProgress: (fraction: number): void => progress.update(fraction),
  };
  const summary = await interruptible((signal) =>
    budget(scenario, { ...settings, signal }),
  ).finally(() => progress.finish());

  console.log(options.json ? JSON.stringify(summary, null, 2) : describe(summary, options));
  for (const caveat of tables.caveats(summary)) console.error(`warning: ${caveat}`);
  if (summary.within_limits) return;
  for (const breach of tables.breaches(summary)) console.error(`error: ${breach}`);
  console.error(adviceOnLimits(summary, options));
  process.exitCode = CHECK_FAILED;
}

function adviceOnLimits({ limits }: BudgetSummary, options: Options): string {
  const enough = limits
    .filter(({ exceeded }) => exceeded)
    .map(({ name, measured }) => `"${name}": ${Math.ceil(measured ?? 0)}`);
  const example = `{ ${enough.join(", ")} }`;
  return options.limits === undefined
    ? `The shipped limits are for the default scenario. Give your own with --limits FILE, such as ${example}; null lifts a limit.`
    : `A limit that ${options.limits} leaves out keeps its shipped value; null lifts a limit.`;
}

function describe(summary: BudgetSummary, { out, functions }: Options): string {
  const { frames, bytes } = summary.stack;
  return [
    ...[
      tables.limitsTable(summary),
      tables.ticksTable(summary),
      tables.coldStartsTable(summary),
      tables.tasksTable(summary),
      tables.functionsTable(summary, functions),
      tables.processorsTable(summary),
    ].map(aligned),
    `Stack: at most ${frames} frames; ${fixed(bytes)} bytes (modelled).`,
    `Report: ${join(out, OUTPUT_FILES.report)}`,
  ].join("\n\n");
}
