/** Dates and times of day, as loggers write them. */
import { S_PER_HOUR } from "../../common/constants.js";

const DATE = /(?:(\d{4})[-/](\d\d?)[-/](\d\d?)[T _]+|\w+[-/. ]\w+,?[-/. ]\d{2,4},? +)?/.source;
const TIME = /(\d\d?):(\d\d):(\d\d(?:[.,]\d+)?)/.source;
const HALF_DAY = /(?: ?([AP])M)?/.source;
const ZONE = / ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?/.source;
const CALENDAR_TIME = new RegExp(`^${DATE}${TIME}${HALF_DAY}${ZONE}$`, "i");

/**
 * Seconds since 1970, or since midnight if there is no date. A date such as 01/02/2024 reads
 * two ways, so it counts as none. Undefined for any other text.
 */
export function parseCalendarTime(text: string): number | undefined {
  const match = CALENDAR_TIME.exec(text);
  if (!match) return undefined;
  const [, year, month, day, hours, minutes, seconds, half, sign, zoneHours, zoneMinutes] = match;
  const date_s = year ? Date.UTC(+year, +month - 1, +day) / 1000 : 0;
  const zone_s = sign
    ? Number(`${sign}1`) * (+zoneHours * S_PER_HOUR + 60 * +(zoneMinutes ?? 0))
    : 0;
  const hour = half ? (+hours % 12) + (half.toUpperCase() === "P" ? 12 : 0) : +hours;
  return date_s - zone_s + hour * S_PER_HOUR + 60 * +minutes + Number(seconds.replace(",", "."));
}
