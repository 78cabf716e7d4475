import type { Command } from "commander";
import { aligned } from "../report/kit/text-table.js";
import {
  type OutputOptions,
  repeatable,
  type ScenarioOverrides,
  withOutputOptions,
  withScenario,
} from "./options.js";
import { headlineRows, printResult, reportLine, warn } from "./printing.js";
import { withProgress } from "./progress.js";

interface Options extends ScenarioOverrides, OutputOptions {
  sweep?: string[];
  budget?: boolean;
}

const EXAMPLES = `
Writes summary.json and report.html, and for a sweep sweep.csv.
VALUES is a list A,B,C, or COUNT values in a range: FROM:TO:COUNT or FROM:TO:COUNT:log.

Examples:
  igps-ads covariance mission.json --budget
  igps-ads covariance --set 'gyro.axes=[true,false,true]' --set 'array.use=[true,false,true]'
  igps-ads covariance --set covariance.gps=false --set covariance.duration_s=3600
  igps-ads covariance --set frame=rooftop --set 'covariance.sky_deg=[[0,80],[90,30],[200,45],[300,25]]'
  igps-ads covariance --sweep gps.interval_s=1:256:9:log --sweep array.side_m=0.6,1`;

export function addCovariance(program: Command): void {
  const command = program
    .command("covariance")
    .description("predict the accuracy from the flight filter's covariance, on a frozen sky");
  withScenario(command)
    .option("--budget", "also find each error source's share")
    .option(
      "--sweep <key=VALUES>",
      "analyse each value of a scenario key; give it twice for a grid",
      repeatable,
    );
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action(file: string | undefined, options: Options): Promise<void> {
  const [{ loadScenario }, { parseSweep }, { covariance }, words] = await Promise.all([
    import("../formats/scenario/scenario.js"),
    import("../formats/scenario/sweep.js"),
    import("../studies/covariance/covariance.js"),
    import("../studies/covariance/overview.js"),
  ]);
  const scenario = await loadScenario(file, options.set, { anyArray: true });
  const settings = {
    out: options.out,
    budget: options.budget,
    sweep: options.sweep?.map(parseSweep),
  };
  const summary = await withProgress("Analysing", (controls) =>
    covariance(scenario, { ...settings, ...controls }),
  );

  const { budget, sweep } = summary;
  const paragraphs = [
    ["Predicted 1σ errors", ...headlineRows(words.covarianceHeadlines(summary))].join("\n"),
    budget ? aligned(words.budgetTable(budget)) : "Add --budget for each error source's share.",
    ...(sweep ? [aligned(words.sweepTable(sweep))] : []),
    reportLine(options.out),
  ];
  printResult(options, summary, () => paragraphs.join("\n\n"));
  warn(words.covarianceWarnings(summary));
}
