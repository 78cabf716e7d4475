/** The options that commands share. */
import { join } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../common/errors.js";

export interface OutputOptions {
  out: string;
  json?: boolean;
  log?: boolean;
  aem?: boolean;
}

export interface ScenarioOverrides {
  set?: string[];
}

/** Where `replay` and `calibrate` find their data, if not all of it is in a recording's folder. */
export interface RecordingFiles {
  scenario?: string;
  gyro?: string;
  phase?: string;
  rinex?: string[];
  raw?: string[];
  nav?: string[];
  date?: string;
}

/** The file may also be named as `replay` and `calibrate` name theirs, with `--scenario`. */
export function withScenario(
  command: Command,
  description: string = "a JSON file; without it, the default orbit",
): Command {
  return command
    .argument("[scenario]", description)
    .option("--scenario <file>", "the same as the argument")
    .addOption(setOption())
    .hook("preAction", () => {
      const { scenario } = command.opts<{ scenario?: string }>();
      if (scenario === undefined) return;
      if (command.args.length > 0) throw new InputError("--scenario: name only one scenario");
      command.processedArgs[0] = scenario;
    });
}

export function withRecordingOptions(command: Command): Command {
  return command
    .option("--scenario <file>", "in place of the folder's scenario.json, or for --rinex or --raw")
    .addOption(setOption())
    .option(
      "--gyro <file>",
      "in place of the folder's gyro.csv, or for --rinex or --raw; on the roof, also a drift run",
    )
    .option("--phase <file>", "in place of the folder's phase.csv")
    .option(
      "--rinex <files...>",
      "observation files in place of a recording: the master's, then each slave's",
    )
    .option("--raw <files...>", "the same as UBX or RTCM 3 logs, which need no navigation file")
    .option("--nav <files...>", "with --rinex or --raw: navigation files")
    .addOption(dateOption("--raw"));
}

export function dateOption(companion: string): Option {
  return new Option(
    "--date <day>",
    `with ${companion}: when RTCM 3 data begins, within three days, as 2022-12-13`,
  );
}

/** Refuses a mixture of the two kinds of data. */
export function checkRecordingFiles(recording: string | undefined, files: RecordingFiles): void {
  const option = files.raw ? "--raw" : "--rinex";
  if (files.raw && files.rinex) throw new InputError("--raw does not go with --rinex");
  if (files.date !== undefined && !files.raw) throw new InputError("--date goes with --raw");
  if ((files.rinex ?? files.raw) === undefined) {
    if (recording === undefined)
      throw new InputError("Name a recording, or give --rinex and --nav, or --raw");
    if (files.nav) throw new InputError("--nav goes with --rinex or --raw");
  } else if (recording !== undefined) {
    throw new InputError(
      `${recording}: ${option} takes no recording; give a scenario with --scenario`,
    );
  } else if (files.phase !== undefined) {
    throw new InputError(`--phase does not go with ${option}`);
  }
}

function setOption(): Option {
  const description = "override a scenario key with JSON or a bare word; repeatable";
  return new Option("--set <key.path=VALUE>", description).argParser(repeatable);
}

export function repeatable(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** The output options of a command that flies the module once. */
export function withFlightOptions(command: Command): Command {
  return withOutputOptions(
    command
      .option("--log", "also write every tick's packets to packets.log, for replay")
      .option("--aem", "also write the valid attitudes to attitude.aem, a CCSDS message"),
  );
}

export function withOutputOptions(command: Command): Command {
  return command
    .option("--out <dir>", "where the files go", folderName, join("build", "runs", command.name()))
    .addOption(jsonOption());
}

export function jsonOption(): Option {
  return new Option("--json", "print one JSON document on standard output, and nothing else");
}

export function number(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text))) {
    throw new InvalidArgumentError("Give a number.");
  }
  return Number(text);
}

export function whole(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number.");
  return Number(text);
}

export function positive(limit: number = Infinity): (text: string) => number {
  return (text) => {
    if (Number(text) > 0 && Number(text) <= limit) return Number(text);
    const upTo = limit < Infinity ? ` and up to ${limit}` : "";
    throw new InvalidArgumentError(`Give a number above 0${upTo}.`);
  };
}

/** An unset shell variable must not spill the files into the working directory. */
export function folderName(text: string): string {
  if (text === "") throw new InvalidArgumentError("Name a folder.");
  return text;
}
