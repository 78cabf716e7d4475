import type { Command } from "commander";
import type { BudgetSummary } from "../studies/budget/summary.js";
import * as tables from "../studies/budget/tables.js";
import { fixed } from "../report/kit/format.js";
import { aligned } from "../report/kit/text-table.js";
import { CHECK_FAILED } from "./exit.js";
import {
  type OutputOptions,
  type ScenarioOverrides,
  whole,
  withOutputOptions,
  withScenario,
} from "./options.js";
import { printResult, reportLine, warn } from "./printing.js";
import { withProgress } from "./progress.js";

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
    .description("count the modules' operations, and model a processor's load and power");
  withScenario(command)
    .option("--limits <file>", "a JSON file of limits that replace the shipped ones")
    .option("--processor <name|file>", "the processor to plot: a name, or a JSON profile")
    .option("--cold-starts <n>", "cold starts to measure the resolver on (default: 101)", whole)
    .option("--functions <n>", "how many of the costliest functions to print", whole, 10);
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action(file: string | undefined, options: Options): Promise<void> {
  const [{ loadScenario }, { readLimits }, { loadProfile }, { budget }] = await Promise.all([
    import("../formats/scenario/scenario.js"),
    import("../studies/budget/limits.js"),
    import("../counting/profiles.js"),
    import("../studies/budget/budget.js"),
  ]);
  const scenario = await loadScenario(file, options.set);
  const settings = {
    out: options.out,
    coldStarts: options.coldStarts,
    limits: options.limits === undefined ? undefined : await readLimits(options.limits),
    processor: options.processor === undefined ? undefined : await loadProfile(options.processor),
  };
  const summary = await withProgress("Counting", (controls) =>
    budget(scenario, { ...settings, ...controls }),
  );

  printResult(options, summary, () => describe(summary, options));
  warn(tables.caveats(summary));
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
      tables.modulesTable(summary),
      tables.ticksTable(summary),
      tables.coldStartsTable(summary),
      tables.tasksTable(summary),
      tables.functionsTable(summary, functions),
      tables.processorsTable(summary),
    ].map(aligned),
    `Memory: ${fixed(summary.memory_free_bytes)} of ${fixed(summary.memory_bytes)} bytes are free in ads.wasm (measured).`,
    `Stack: at most ${frames} frames in ads.wasm; ${fixed(bytes)} bytes (modelled).`,
    reportLine(out),
  ].join("\n\n");
}
