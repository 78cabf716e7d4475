import type { Command } from "commander";
import type { PowerSummary } from "../studies/power/summary.js";
import * as words from "../studies/power/overview.js";
import { CHECK_FAILED } from "./exit.js";
import {
  number,
  type OutputOptions,
  type ScenarioOverrides,
  withOutputOptions,
  withScenario,
} from "./options.js";
import { headlineRows, printResult, reportLine, warn } from "./printing.js";
import { withProgress } from "./progress.js";

interface Options extends ScenarioOverrides, OutputOptions {
  accuracy?: number;
  sides?: number[];
}

const EXAMPLES = `
Writes summary.json and report.html. The model's constants are the scenario's power keys.
Exits with 1 if nothing meets --accuracy.

Examples:
  igps-ads power
  igps-ads power --set gps.interval_s=30 --set 'array.use=[true,false,true]'
  igps-ads power mission.json --accuracy 0.25
  igps-ads power --accuracy 0.35 --sides 0.6,0.8,1`;

export function addPower(program: Command): void {
  const command = program
    .command("power")
    .description("model the power, and find the least that meets an accuracy requirement");
  withScenario(command)
    .option("--accuracy <deg>", "find the array and GPS interval for this 1σ total error", number)
    .option("--sides <m,m,...>", "sides of the square array to choose from", (text) =>
      text.split(",").map(number),
    );
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action(file: string | undefined, options: Options): Promise<void> {
  const [{ loadScenario }, { power }] = await Promise.all([
    import("../formats/scenario/scenario.js"),
    import("../studies/power/power.js"),
  ]);
  const { out, accuracy: accuracy_deg, sides: sides_m } = options;
  const scenario = await loadScenario(file, options.set);
  const summary = await withProgress("Searching", (controls) =>
    power(scenario, { out, accuracy_deg, sides_m, ...controls }),
  );

  printResult(options, summary, () => describe(summary, out));
  warn(words.warningsOf(summary));
  if (!summary.design || summary.design.met) return;
  console.error(`error: ${words.shortfallOf(summary.design)}`);
  process.exitCode = CHECK_FAILED;
}

function describe(summary: PowerSummary, out: string): string {
  const paragraphs = [
    headlineRows(words.headlinesOf(summary)).join("\n"),
    summary.design && words.choiceOf(summary.design),
    words.CALIBRATION,
    reportLine(out),
  ];
  return paragraphs.filter(Boolean).join("\n\n");
}
