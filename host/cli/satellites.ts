import type { Command } from "commander";
import { S_PER_HOUR, US_PER_S } from "../common/constants.js";
import { calendarTime } from "../common/gps-time.js";
import { plural } from "../report/kit/format.js";
import { aligned } from "../report/kit/text-table.js";
import type { SatellitesSummary } from "../flights/satellites.js";
import { folderName, jsonOption } from "./options.js";
import { printResult, warn } from "./printing.js";

interface Options {
  at: string;
  systems?: string;
  out?: string;
  json?: boolean;
}

const EXAMPLES = `
Positions are Earth-fixed (WGS 84). An almanac's ten-bit week is put nearest to --at.

Examples:
  igps-ads satellites brdc3100.20n --at 2020-11-05T12:00:00
  igps-ads satellites mixed.rnx --at 2023-01-08T10:00:00 --systems GEC
  igps-ads satellites rover.ubx --at 2023-09-19T11:45:00 --systems GECJ
  igps-ads satellites current.alm --at 2024-06-24T08:20:00 --json`;

const HEADINGS = ["PRN", "Health", "x, m", "y, m", "z, m", "Clock, µs", "Age, h"];

export function addSatellites(program: Command): void {
  program
    .command("satellites")
    .description("print where the navigation satellites are")
    .argument("<file>", "a RINEX navigation file, a UBX or RTCM 3 log, or a YUMA or SEM almanac")
    .requiredOption("--at <time>", "GPS time, as 2020-11-05T12:00:00 or seconds since 1980-01-06")
    .option("--systems <letters>", "any of G (GPS), E (Galileo), C (BeiDou), J (QZSS); default G")
    .option("--out <dir>", "also write summary.json there", folderName)
    .addOption(jsonOption())
    .addHelpText("after", EXAMPLES)
    .action(action);
}

async function action(file: string, { at, systems, out, json }: Options): Promise<void> {
  const { satellites } = await import("../flights/satellites.js");
  const summary = await satellites(file, at, { out, systems });
  printResult({ json }, summary, () => describe(summary));
  warn(summary.warnings);
}

function describe({ gps_time_s, source, satellites, stale_names }: SatellitesSummary): string {
  const isMixed = [...satellites.map(({ name }) => name), ...stale_names].some(
    (name) => name[0] !== "G",
  );
  const label = (name: string): string => (isMixed ? name : String(Number(name.slice(1))));
  const rows = satellites.map(({ name, healthy, ecef_m, clock_s, age_s }) => [
    label(name),
    healthy ? "healthy" : "unhealthy",
    ...[...ecef_m, clock_s * US_PER_S].map((value) => value.toFixed(3)),
    (age_s / S_PER_HOUR).toFixed(1),
  ]);
  const title = `${plural(rows.length, "satellite")} at ${calendarTime(gps_time_s)} GPS time, by ${source}`;
  const table = aligned({ title, caption: "", headings: HEADINGS, rows });
  if (stale_names.length === 0) return table;
  return `${table}\n\nNo ephemeris for this time: PRN ${stale_names.map(label).join(", ")}.`;
}
