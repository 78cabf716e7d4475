/** Calendar dates on the GPS time scale. It has no leap seconds, and neither has `Date`. */
export const GPS_EPOCH_MS = Date.UTC(1980, 0, 6);
/** In the year 2106. A larger number is in another unit. */
export const MAX_GPS_TIME_S = 4e9;

/** Seconds since 1980-01-06 at the start of a minute; NaN if there is no such minute. */
export function gpsTimeOf_s([year, month, day, hour, minute]: readonly number[]): number {
  const date = new Date(Date.UTC(year, month - 1, day, hour, minute));
  const exists =
    date.getUTCMonth() === month - 1 && date.getUTCDate() === day && hour < 24 && minute < 60;
  return exists && year >= 1980 ? (date.getTime() - GPS_EPOCH_MS) / 1000 : NaN;
}

/** To the second, as 2020-11-05 12:00:00. */
export function calendarTime(gps_time_s: number): string {
  return new Date(GPS_EPOCH_MS + gps_time_s * 1000).toISOString().slice(0, 19).replace("T", " ");
}
