import { join } from "node:path";
import { type Command, Option } from "commander";
import type { GyroSummary } from "../fitting/gyro/summary.js";
import { RATE_UNITS, TEMPERATURE_UNITS, TIME_UNITS } from "../formats/gyro-log/units.js";
import type { GyroLogFormat } from "../formats/scenario/drift-run.js";
import { describeLog, keysText, resultsTable } from "../fitting/gyro/tables.js";
import { aligned } from "../report/kit/text-table.js";
import { OUTPUT_FILES } from "../flights/output-names.js";
import { number, type OutputOptions, withOutputOptions } from "./options.js";
import { printResult, reportLine, warn } from "./printing.js";
import { withProgress } from "./progress.js";

const EXAMPLES = `
Columns and units come from the header; options supply what it does not say.
Writes summary.json, report.html with the Allan deviation, and gyro.json, which is a scenario.

Examples:
  igps-ads gyro bench.csv.gz
  igps-ads gyro raw.txt --columns 2,3,4 --unit deg/s --scale 0.00875 --rate 100
  igps-ads gyro two-imus.csv --unit rad/s --sensor 0
  igps-ads gyro ticks.csv --time-scale 39.0625 --time-unit us
  igps-ads gyro chamber.csv --temp-unit int16 --temp-scale 0.00390625 --temp-offset 25
  igps-ads simulate build/runs/gyro/gyro.json --gyro bench.csv.gz     fly with this gyro`;

const FORMAT_OPTIONS: Readonly<Record<keyof GyroLogFormat, Option>> = {
  columns: new Option(
    "--columns <x,y,z>",
    "one to three rate columns, by name or counted from 1",
  ).argParser((text) => text.split(",").map(column)),
  unit: new Option("--unit <unit>", "their unit; rad and deg are angles per row").choices(
    RATE_UNITS,
  ),
  scale: new Option("--scale <size>", "size of one count, in that unit").argParser(number),
  time_column: new Option("--time-column <column>", "the time column").argParser(column),
  time_unit: new Option("--time-unit <unit>", "its unit").choices(TIME_UNITS),
  time_scale: new Option(
    "--time-scale <size>",
    "size of one tick, in that unit or else in seconds",
  ).argParser(number),
  rate_hz: new Option("--rate <hz>", "rows a second, in place of a time column")
    .argParser(number)
    .conflicts(["timeColumn", "timeUnit", "timeScale"]),
  sensor: new Option("--sensor <id>", "which gyro's rows to take, in a log of several"),
  sensor_column: new Option(
    "--sensor-column <column>",
    "the column that names each row's gyro, or none",
  ).argParser(column),
  temp_column: new Option("--temp-column <column>", "the temperature column, or none").argParser(
    column,
  ),
  temp_unit: new Option("--temp-unit <unit>", "its unit; in int16, 65535 is −1").choices(
    TEMPERATURE_UNITS,
  ),
  temp_scale: new Option("--temp-scale <size>", "°C per count").argParser(number),
  temp_offset: new Option("--temp-offset <c>", "°C at a count of zero").argParser(number),
  from_s: new Option("--from <s>", "leave out rows before this time from the first").argParser(
    number,
  ),
  to_s: new Option("--to <s>", "leave out rows after this time").argParser(number),
};

export function addGyro(program: Command): void {
  const command = program
    .command("gyro")
    .description("fit a gyro's noise, drift and temperature slope, and print them as scenario keys")
    .argument("<file>", "a log of the gyro at rest: CSV or columns of text, plain or compressed");
  for (const option of Object.values(FORMAT_OPTIONS)) command.addOption(option);
  command.option("--despike", "replace each lone spike by the mean of its neighbours");
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

function column(text: string): string | number {
  return /^\s*\d+\s*$/.test(text) ? Number(text) : text.trim();
}

async function action(
  file: string,
  options: OutputOptions & Record<string, unknown>,
): Promise<void> {
  const { gyro } = await import("../fitting/gyro/gyro.js");
  const given = Object.entries(FORMAT_OPTIONS)
    .map(([key, option]) => [key, options[option.attributeName()]] as const)
    .filter(([, value]) => value !== undefined);
  const summary = await withProgress("Reading", (controls) =>
    gyro(file, {
      format: Object.fromEntries(given),
      nameOf: (key) => FORMAT_OPTIONS[key].long ?? key,
      despike: options.despike === true,
      out: options.out,
      ...controls,
    }),
  );
  printResult(options, summary, () => describe(summary, options.out));
  warn(summary.warnings);
}

function describe(summary: GyroSummary, out: string): string {
  const columns = Object.entries(summary.columns).map(
    ([role, text]) => `  ${role.padEnd(4)}  ${text}`,
  );
  return [
    [`Read ${describeLog(summary)}.`, ...columns].join("\n"),
    aligned(resultsTable(summary)),
    `Scenario keys, also in ${join(out, OUTPUT_FILES.gyroKeys)}:\n${keysText(summary)}`,
    reportLine(out),
  ].join("\n\n");
}
