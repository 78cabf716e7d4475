import type { Command } from "commander";
import { flyAndPrint } from "./flight-command.js";
import {
  type OutputOptions,
  type ScenarioOverrides,
  withFlightOptions,
  withScenario,
} from "./options.js";

const EXAMPLES = `
Writes summary.json, report.html, attitude.csv, learnt.json and a recording that replay can read.

Examples:
  igps-ads simulate
  igps-ads simulate mission.json --out results
  igps-ads simulate --set array.side_m=0.6 --set gps.interval_s=30 --json
  igps-ads simulate --set 'gyro.axes=[true,false,true]'`;

export function addSimulate(program: Command): void {
  const command = program
    .command("simulate")
    .description("fly the module against a simulated spacecraft, sky and sensors");
  withScenario(command).option(
    "--gyro <file>",
    "a log of a gyro at rest, to stand in for the modelled gyro error",
  );
  withFlightOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action(
  file: string | undefined,
  options: ScenarioOverrides & OutputOptions & { gyro?: string },
): Promise<void> {
  const [{ loadScenario }, { simulate }] = await Promise.all([
    import("../formats/scenario/scenario.js"),
    import("../flights/simulate.js"),
  ]);
  const scenario = await loadScenario(file, options.set);
  if (options.gyro !== undefined) scenario.gyro.drift_run.file = options.gyro;
  await flyAndPrint(options, (run) => simulate(scenario, { ...run, scenarioFile: file }));
}
