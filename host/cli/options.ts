/** The options that commands share. */
import { join } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";

export interface OutputOptions {
  out: string;
  json?: boolean;
  log?: boolean;
  aem?: boolean;
}

export interface ScenarioOverrides {
  set?: string[];
}

export function setOption(): Option {
  const description = "override a scenario key with JSON or a bare word; repeatable";
  return new Option("--set <key.path=VALUE>", description).argParser(repeatable);
}

export function repeatable(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function logOption(): Option {
  return new Option("--log", "also write every tick's packets to packets.log, for replay");
}

export function aemOption(): Option {
  return new Option("--aem", "also write the valid attitudes to attitude.aem, a CCSDS message");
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

/** An unset shell variable must not spill the files into the working directory. */
function folderName(text: string): string {
  if (text === "") throw new InvalidArgumentError("Name a folder.");
  return text;
}
