import type { Command } from "commander";
import { flyAndPrint } from "./flight-command.js";
import {
  type OutputOptions,
  type ScenarioOverrides,
  setOption,
  withOutputOptions,
} from "./options.js";

interface Options extends ScenarioOverrides, OutputOptions {
  gyro?: string;
  phase?: string;
}

const EXAMPLES = `
Writes summary.json, report.html and attitude.csv. The run is scored if the folder has a truth.csv.

Examples:
  igps-ads replay build/runs/simulate
  igps-ads replay flight-7 --gyro bench/gyro.csv --out results
  igps-ads replay flight-7 --set gps.channels=4 --json`;

export function addReplay(program: Command): void {
  const command = program
    .command("replay")
    .description("fly the module on recorded gyro and GPS data")
    .argument("<recording>", "a folder with scenario.json, gyro.csv and phase.csv")
    .option("--gyro <file>", "read this in place of the folder's gyro.csv")
    .option("--phase <file>", "read this in place of the folder's phase.csv")
    .addOption(setOption());
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action(folder: string, options: Options): Promise<void> {
  const { replay } = await import("../runs/replay.js");
  const { gyro, phase, set: overrides } = options;
  await flyAndPrint(options, (run) => replay(folder, { gyro, phase, overrides, ...run }));
}
