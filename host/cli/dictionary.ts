import type { Command } from "commander";
import { type OutputOptions, withOutputOptions } from "./options.js";
import { printResult } from "./printing.js";

const EXAMPLES = `
Writes igps-ads.xtce, for Yamcs or OpenC3 COSMOS. The ground system must append each command's CRC;
docs/ground.md says how.

Examples:
  igps-ads dictionary
  igps-ads dictionary --out src/main/yamcs/mdb`;

export function addDictionary(program: Command): void {
  const command = program
    .command("dictionary")
    .description("write the telemetry and commands as XTCE 1.2");
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

async function action({ out, json }: OutputOptions): Promise<void> {
  const { dictionary } = await import("../ground/dictionary.js");
  const summary = dictionary({ out });
  const { telemetry, commands, file } = summary;
  printResult(
    { json },
    summary,
    () =>
      `Described ${telemetry.length} telemetry packets and ${commands.length} commands in ${file}`,
  );
}
