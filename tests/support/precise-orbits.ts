/** Precise orbits from SP3 files, and what broadcast orbits are known to miss them by. */
import { join } from "node:path";
import { gpsTimeOf_s } from "../../host/common/gps-time.js";
import { satelliteName, satelliteNumber } from "../../host/common/satellites.js";
import type { Vec3 } from "../../host/common/vector.js";
import { readText } from "../../host/formats/text.js";
import { SHARED } from "./needs.js";

export const ORBITS = join(SHARED, "data", "orbits");
export const MIXED_NAVIGATION = "BRDM00DLR_S_20230081000_01D_MN.rnx.gz";
export const MIXED_PRECISE = "GFZ_20230108_1000.sp3";

/** For those two files: the group, how many satellites it has at least, and the most RMS in m. */
export const MIXED_LIMITS: [string, number, number][] = [
  ["G", 31, 1.85],
  ["E", 24, 0.95],
  ["C", 36, 1.45],
  ["C geostationary", 7, 11.5],
  ["J", 4, 5],
];

export interface PrecisePosition {
  time_s: number;
  /** The satellite's number. */
  prn: number;
  ecef_m: Vec3;
}

export async function preciseOrbits(name: string): Promise<PrecisePosition[]> {
  let time_s = 0;
  return (await readText(join(ORBITS, name))).split("\n").flatMap((line) => {
    const numbers = line.slice(2).trim().split(/\s+/).map(Number);
    if (line.startsWith("* ")) time_s = gpsTimeOf_s(numbers) + numbers[5];
    const prn = line[0] === "P" ? satelliteNumber(line[1], numbers[0]) : null;
    if (prn === null) return [];
    return { time_s, prn, ecef_m: numbers.slice(1, 4).map((km) => km * 1000) as Vec3 };
  });
}

export function groupOf(prn: number): string {
  const name = satelliteName(prn);
  return /C(0[1-5]|59|6)/.test(name) ? "C geostationary" : name[0];
}
