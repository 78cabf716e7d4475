/** A GPS time as a user types it. */
import { InputError } from "../common/errors.js";
import { gpsTimeOf_s, MAX_GPS_TIME_S } from "../common/gps-time.js";
import { quoted } from "./file-errors.js";

const DATE_TIME = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::([0-5]\d(?:\.\d+)?))?)?$/i;

/** In seconds since 1980-01-06. */
export function parseTime(option: string, given: string | number): number {
  const text = String(given).trim();
  const parts = DATE_TIME.exec(text)?.map((part) => Number(part ?? 0));
  const counted_s = /^\d+(\.\d+)?$/.test(text) ? Number(text) : NaN;
  const time_s = parts ? gpsTimeOf_s(parts.slice(1)) + parts[6] : counted_s;
  if (time_s >= 0 && time_s <= MAX_GPS_TIME_S) return time_s;
  throw new InputError(
    `${option}: ${quoted(text)} is not a GPS time; write it as 2020-11-05T12:00:00 with no time zone, ` +
      "or as seconds since 1980-01-06",
  );
}
