import { join } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { CalibrationSummary } from "../fitting/array/summary.js";
import type { Vec3 } from "../common/vector.js";
import { headlinesOf, resultTable, warningsOf } from "../fitting/array/overview.js";
import { aligned } from "../report/kit/text-table.js";
import { OUTPUT_FILES } from "../flights/output-names.js";
import {
  checkRecordingFiles,
  number,
  type OutputOptions,
  type RecordingFiles,
  type ScenarioOverrides,
  withOutputOptions,
  withRecordingOptions,
} from "./options.js";
import { headlineRows, printResult, reportLine, warn } from "./printing.js";
import { withProgress } from "./progress.js";

interface Options extends RecordingFiles, ScenarioOverrides, OutputOptions {
  reference?: string;
  surveyed?: Vec3;
  referenceSigma?: number;
  map: boolean;
}

const EXAMPLES = `
Writes calibrated.json, parameters.bin, summary.json and report.html.
GPS alone gives the array's shape. How it is turned in the body takes a reference attitude, or slews
that the gyros measure. A recording's truth.csv is a reference only if you name it as one.

Examples:
  igps-ads calibrate flight-7 --out fit
  igps-ads replay flight-7 --scenario fit/calibrated.json
  igps-ads calibrate flight-7 --reference star-tracker.csv --reference-sigma 0.02
  igps-ads calibrate roof-day --surveyed 0,0.3,193.1 --no-map
  igps-ads calibrate --rinex base.obs rover.obs --nav base.nav --set 'array.baselines_m=[[1,0,0]]'
  igps-ads calibrate --raw base.ubx rover.ubx --set 'array.baselines_m=[[1,0,0]]'`;

export function addCalibrate(program: Command): void {
  const surveyed = new Option(
    "--surveyed <roll,pitch,yaw>",
    "the attitude of a still array, in degrees",
  );
  const command = program
    .command("calibrate")
    .description("fit the baselines, line biases and bias maps to a recording")
    .argument("[recording]", "a folder with scenario.json and phase.csv");
  withRecordingOptions(command)
    .option("--reference <file>", "the body's attitude by other means: gps_time_s, q1, q2, q3, q4")
    .addOption(surveyed.argParser(angles).conflicts("reference"))
    .option(
      "--reference-sigma <deg>",
      "1σ noise of each reference attitude (default: 0.01)",
      number,
    )
    .option("--no-map", "keep the bias maps as stated");
  withOutputOptions(command).addHelpText("after", EXAMPLES).action(action);
}

function angles(text: string): Vec3 {
  const parts = text.replace(/^\[(.*)\]$/, "$1").split(",");
  const values = parts.map((part) => (part.trim() === "" ? NaN : Number(part)));
  if (values.length !== 3 || !values.every((value) => Math.abs(value) <= 360)) {
    throw new InvalidArgumentError("Give three angles in degrees, as 0,0.3,193.1.");
  }
  return [values[0], values[1], values[2]];
}

async function action(folder: string | undefined, options: Options): Promise<void> {
  checkRecordingFiles(folder, options);
  const { rinex = [], raw, date, nav = [], gyro, phase, scenario, map, out } = options;
  const { calibrate, calibrateRaw, calibrateRinex } = await import("../fitting/array/calibrate.js");
  const { summary } = await withProgress("Calibrating", (controls) => {
    const shared = {
      scenario,
      map,
      out,
      overrides: options.set,
      reference: options.reference ?? options.surveyed,
      referenceSigma_deg: options.referenceSigma,
      ...controls,
    };
    if (raw) return calibrateRaw({ logs: raw, navigation: nav, gyro }, { ...shared, date });
    return folder === undefined
      ? calibrateRinex({ observations: rinex, navigation: nav, gyro }, shared)
      : calibrate(folder, { ...shared, gyro, phase });
  });
  printResult(options, summary, () => describe(summary, options.out));
  warn(warningsOf(summary));
}

function describe(summary: CalibrationSummary, out: string): string {
  return [
    aligned(resultTable(summary)),
    "",
    ...headlineRows(headlinesOf(summary)),
    "",
    `Scenario: ${join(out, OUTPUT_FILES.calibrated)}`,
    `Packets: ${join(out, OUTPUT_FILES.parameterLoad)}`,
    reportLine(out),
  ].join("\n");
}
