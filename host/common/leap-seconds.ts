/** Between UTC, in seconds since 1970 as `Date` counts them, and GPS time. */
import { GPS_EPOCH_MS } from "./gps-time.js";

const GPS_EPOCH_S = GPS_EPOCH_MS / 1000;
/** The months at whose start UTC had fallen another second behind GPS time (IERS Bulletin C). */
const LEAPS_S = (
  "1981-07 1982-07 1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 " +
  "1994-07 1996-01 1997-07 1999-01 2006-01 2009-01 2012-07 2015-07 2017-01"
)
  .split(" ")
  .map((month) => Date.parse(month) / 1000);

export function gpsTimeOfUtc_s(utc_s: number): number {
  return utc_s - GPS_EPOCH_S + LEAPS_S.filter((leap_s) => leap_s <= utc_s).length;
}

export function utcOfGpsTime_s(gps_s: number): number {
  return gps_s + GPS_EPOCH_S - LEAPS_S.filter((leap_s) => gpsTimeOfUtc_s(leap_s) <= gps_s).length;
}
