import { existsSync, statSync } from "node:fs";
import type { Command } from "commander";
import { InputError } from "../common/errors.js";
import { flyAndPrint } from "./flight-command.js";
import {
  aemOption,
  logOption,
  type OutputOptions,
  type ScenarioOverrides,
  setOption,
  withOutputOptions,
} from "./options.js";
import { printVerdict } from "./verdict.js";

interface Options extends ScenarioOverrides, OutputOptions {
  gyro?: string;
  phase?: string;
}

const EXAMPLES = `
Writes summary.json, report.html and attitude.csv. The run is scored if the folder has a truth.csv.
The replay of a packet log exits with 1 unless the module's output equals the logged one.

Examples:
  igps-ads replay build/runs/simulate
  igps-ads replay build/runs/simulate/packets.log
  igps-ads replay flight-7 --gyro bench/gyro.csv --out results
  igps-ads replay flight-7 --set gps.channels=4 --json`;

export function addReplay(program: Command): void {
  const command = program
    .command("replay")
    .description("fly the module on recorded gyro and GPS data")
    .argument("<recording>", "a folder with scenario.json, gyro.csv and phase.csv; or a packet log")
    .option(
      "--gyro <file>",
      "read this in place of the folder's gyro.csv; on the roof, also a drift run",
    )
    .option("--phase <file>", "read this in place of the folder's phase.csv")
    .addOption(setOption())
    .addOption(logOption())
    .addOption(aemOption());
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action(folder: string, options: Options): Promise<void> {
  if (existsSync(folder) && statSync(folder).isFile()) return logAction(folder, options);
  const { replay } = await import("../runs/replay.js");
  const { gyro, phase, set: overrides } = options;
  await flyAndPrint(options, (run) => replay(folder, { gyro, phase, overrides, ...run }));
}

async function logAction(file: string, options: Options): Promise<void> {
  if (options.gyro ?? options.phase ?? options.set) {
    throw new InputError(`${file}: --gyro, --phase and --set need a recording's folder`);
  }
  const { replayLog } = await import("../runs/replay-log.js");
  const { log } = await flyAndPrint(options, (run) => replayLog(file, run));
  printVerdict(log, "the logged one", options);
}
