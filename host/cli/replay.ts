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
  rinex?: string[];
  nav?: string[];
  scenario?: string;
  truth?: string;
}

const EXAMPLES = `
Writes summary.json, report.html and attitude.csv. The run is scored if the folder has a truth.csv.
The replay of a packet log exits with 1 unless the module's output equals the logged one.
With --rinex, give a baseline for each slave. The frame is then rooftop, and the clocks separate.

Examples:
  igps-ads replay build/runs/simulate
  igps-ads replay build/runs/simulate/packets.log
  igps-ads replay flight-7 --gyro bench/gyro.csv --out results
  igps-ads replay flight-7 --set gps.channels=4 --json
  igps-ads replay --rinex base.obs rover.obs --nav base.nav --set 'array.baselines_m=[[1,0,0]]'
  igps-ads replay --rinex a.obs b.obs c.obs --nav a.nav --scenario roof.json --gyro drift.csv`;

export function addReplay(program: Command): void {
  const command = program
    .command("replay")
    .description("fly the module on recorded gyro and GPS data")
    .argument("[recording]", "a folder with scenario.json, gyro.csv and phase.csv; or a packet log")
    .option(
      "--gyro <file>",
      "read this in place of the folder's gyro.csv; on the roof, also a drift run",
    )
    .option("--phase <file>", "read this in place of the folder's phase.csv")
    .option(
      "--rinex <files...>",
      "observation files in place of a recording: the master's, then each slave's",
    )
    .option("--nav <files...>", "with --rinex: navigation files")
    .option("--scenario <file>", "read this in place of the folder's scenario.json, or for --rinex")
    .option("--truth <file>", "with --rinex: a truth.csv to score the run by")
    .addOption(setOption())
    .addOption(logOption())
    .addOption(aemOption());
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action(folder: string | undefined, options: Options): Promise<void> {
  if (options.rinex) return rinexAction(options.rinex, folder, options);
  if (folder === undefined) throw new InputError("Name a recording, or give --rinex and --nav");
  if (options.nav ?? options.truth) {
    throw new InputError("--nav and --truth go with --rinex");
  }
  if (existsSync(folder) && statSync(folder).isFile()) return logAction(folder, options);
  const { replay } = await import("../runs/replay.js");
  const { gyro, phase, scenario, set: overrides } = options;
  await flyAndPrint(options, (run) => replay(folder, { gyro, phase, scenario, overrides, ...run }));
}

async function rinexAction(
  files: string[],
  stray: string | undefined,
  options: Options,
): Promise<void> {
  const { nav = [], gyro, truth, scenario, set: overrides } = options;
  if (stray !== undefined) {
    throw new InputError(`${stray}: --rinex takes no recording; give a scenario with --scenario`);
  }
  if (options.phase !== undefined) throw new InputError("--phase does not go with --rinex");
  const { replayRinex } = await import("../runs/replay-rinex.js");
  const input = { observations: files, navigation: nav, gyro, truth };
  await flyAndPrint(options, (run) => replayRinex(input, { scenario, overrides, ...run }));
}

async function logAction(file: string, options: Options): Promise<void> {
  if (options.gyro ?? options.phase ?? options.scenario ?? options.set) {
    throw new InputError(
      `${file}: --gyro, --phase, --scenario and --set need a recording's folder`,
    );
  }
  const { replayLog } = await import("../runs/replay-log.js");
  const { log } = await flyAndPrint(options, (run) => replayLog(file, run));
  printVerdict(log, "the logged one", options);
}
