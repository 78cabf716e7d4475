import type { Command } from "commander";
import { InputError } from "../common/errors.js";
import { isFile } from "../formats/paths.js";
import { flyAndPrint } from "./flight-command.js";
import {
  checkRecordingFiles,
  type OutputOptions,
  type RecordingFiles,
  type ScenarioOverrides,
  withFlightOptions,
  withRecordingOptions,
} from "./options.js";
import { printLogVerdict } from "./verdict.js";

interface Options extends RecordingFiles, ScenarioOverrides, OutputOptions {
  truth?: string;
}

const EXAMPLES = `
Writes summary.json, report.html, attitude.csv and learnt.json. A truth.csv in the folder scores the run.
The replay of a packet log exits with 1 unless the module's output equals the logged one.
With --rinex or --raw, give a baseline for each slave. The frame is then rooftop, and the clocks separate.

Examples:
  igps-ads replay build/runs/simulate
  igps-ads replay build/runs/simulate/packets.log
  igps-ads replay flight-7 --gyro bench/gyro.csv --out results
  igps-ads replay flight-7 --set gps.channels=4 --json
  igps-ads replay --rinex base.obs rover.obs --nav base.nav --set 'array.baselines_m=[[1,0,0]]'
  igps-ads replay --rinex a.obs b.obs c.obs --nav a.nav --scenario roof.json --gyro drift.csv
  igps-ads replay --raw base.ubx rover.ubx --set 'array.baselines_m=[[1,0,0]]'`;

export function addReplay(program: Command): void {
  const command = program
    .command("replay")
    .description("fly the module on recorded gyro and GPS data")
    .argument(
      "[recording]",
      "a folder with scenario.json, gyro.csv and phase.csv; or a packet log",
    );
  withRecordingOptions(command).option(
    "--truth <file>",
    "with --rinex or --raw: a truth.csv to score the run by",
  );
  withFlightOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action(folder: string | undefined, options: Options): Promise<void> {
  checkRecordingFiles(folder, options);
  if (folder === undefined) return (options.raw ? rawAction : rinexAction)(options);
  if (options.truth !== undefined) throw new InputError("--truth goes with --rinex or --raw");
  if (isFile(folder)) return logAction(folder, options);
  const { replay } = await import("../flights/replay.js");
  const { gyro, phase, scenario, set: overrides } = options;
  await flyAndPrint(options, (run) => replay(folder, { gyro, phase, scenario, overrides, ...run }));
}

async function rinexAction(options: Options): Promise<void> {
  const { rinex = [], nav = [], gyro, truth, scenario, set: overrides } = options;
  const { replayRinex } = await import("../flights/replay-rinex.js");
  const input = { observations: rinex, navigation: nav, gyro, truth };
  await flyAndPrint(options, (run) => replayRinex(input, { scenario, overrides, ...run }));
}

async function rawAction(options: Options): Promise<void> {
  const { raw = [], nav, gyro, truth, date, scenario, set: overrides } = options;
  const { replayRaw } = await import("../flights/replay-raw.js");
  const input = { logs: raw, navigation: nav, gyro, truth };
  await flyAndPrint(options, (run) => replayRaw(input, { scenario, overrides, date, ...run }));
}

async function logAction(file: string, options: Options): Promise<void> {
  if (options.gyro ?? options.phase ?? options.scenario ?? options.set) {
    throw new InputError(
      `${file}: --gyro, --phase, --scenario and --set need a recording's folder`,
    );
  }
  const { replayLog } = await import("../flights/replay-log.js");
  const { log } = await flyAndPrint(options, (run) => replayLog(file, run));
  printLogVerdict(log, options);
}
