import { join } from "node:path";
import type { Command } from "commander";
import type { PowerSummary } from "../analysis/power/summary.js";
import * as words from "../report/power/overview.js";
import { OUTPUT_FILES } from "../runs/output-names.js";
import { CHECK_FAILED, interruptible } from "./exit.js";
import { headlineRows } from "./headlines.js";
import {
  number,
  type OutputOptions,
  type ScenarioOverrides,
  setOption,
  withOutputOptions,
} from "./options.js";
import { Progress } from "./progress.js";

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
    .description("model the power, and find the least that meets an accuracy requirement")
    .argument("[scenario]", "a JSON file; without it, the default orbit")
    .addOption(setOption())
    .option("--accuracy <deg>", "find the array and GPS interval for this 1σ total error", number)
    .option("--sides <m,m,...>", "sides of the square array to choose from", (text) =>
      text.split(",").map(number),
    );
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action(file: string | undefined, options: Options): Promise<void> {
  const [{ loadScenario }, { power }] = await Promise.all([
    import("../formats/scenario.js"),
    import("../runs/power.js"),
  ]);
  const { out, accuracy: accuracy_deg, sides: sides_m } = options;
  const scenario = await loadScenario(file, options.set);
  const progress = new Progress("Searching");
  const onProgress = (fraction: number): void => progress.update(fraction);
  const summary = await interruptible((signal) =>
    power(scenario, { out, accuracy_deg, sides_m, onProgress, signal }),
  ).finally(() => progress.finish());

  console.log(options.json ? JSON.stringify(summary, null, 2) : describe(summary, out));
  for (const warning of words.warningsOf(summary)) console.error(`warning: ${warning}`);
  if (!summary.design || summary.design.met) return;
  console.error(`error: ${words.shortfallOf(summary.design)}`);
  process.exitCode = CHECK_FAILED;
}

function describe(summary: PowerSummary, out: string): string {
  const paragraphs = [
    headlineRows(words.headlinesOf(summary)).join("\n"),
    summary.design && words.choiceOf(summary.design),
    words.CALIBRATION,
    `Report: ${join(out, OUTPUT_FILES.report)}`,
  ];
  return paragraphs.filter(Boolean).join("\n\n");
}
