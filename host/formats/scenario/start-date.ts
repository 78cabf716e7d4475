/** `start_utc`: the start of a simulation as a date. */
import { GPS_EPOCH_MS, gpsTimeOf_s } from "../../common/gps-time.js";
import { gpsTimeOfUtc_s } from "../../common/leap-seconds.js";

export const LAST_START_S = 3.8e9;

const DATE = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::([0-5]\d(?:\.\d+)?))?)?$/i;
const ZONE = /(?<=:.*\d) ?(?:Z|UTC|([+-])([01]\d):?([0-5]\d))$/i;

/** Seconds since 1980-01-06 on the GPS scale; NaN if the text is no ISO 8601 date. */
export function gpsTimeOfDate_s(text: string): number {
  const [, sign = "+", hours = "0", minutes = "0"] = ZONE.exec(text.trim()) ?? [];
  const match = DATE.exec(text.trim().replace(ZONE, ""));
  if (!match) return NaN;
  const fields = match.slice(1).map((field: string | undefined) => Number(field ?? 0));
  const ahead_s = Number(`${sign}1`) * (3600 * Number(hours) + 60 * Number(minutes));
  return gpsTimeOfUtc_s(GPS_EPOCH_MS / 1000 + gpsTimeOf_s(fields) - ahead_s) + fields[5];
}
