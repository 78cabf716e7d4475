/** RINEX's fixed-width fields. */
import { gpsTimeOf_s } from "../../common/gps-time.js";
import { locatedNumber } from "../almanac/record.js";
import { quoted } from "../file-errors.js";
import type { Lines } from "./lines.js";

/** Two-digit years from this one on are in the 1900s. */
const FIRST_YEAR = 80;
const CALENDAR = /^ *(\d{1,4}) +(\d\d?) +(\d\d?) +(\d\d?) +(\d\d?) +(\d\d?\.?\d*|\.\d+) *$/;

/** Null for a blank field. */
export function optionalNumber(field: string, lines: Lines): number | null {
  const text = field.trim();
  return text === "" ? null : locatedNumber(text, lines.file, lines.number).value;
}

/** Year, month, day, hour, minute and second. The second stays apart, to keep all its digits. */
export function calendarField(field: string, lines: Lines): { minute_s: number; second: number } {
  const parts = (CALENDAR.exec(field) ?? []).slice(1).map(Number);
  if (parts[0] < 100) parts[0] += parts[0] >= FIRST_YEAR ? 1900 : 2000;
  const minute_s = gpsTimeOf_s(parts);
  // Writers that round print a second of 60.
  if (Number.isNaN(minute_s) || parts[5] >= 61) {
    throw lines.error(`${quoted(field.trim())} is not a date and time`);
  }
  return { minute_s, second: parts[5] };
}
