/** What each system's interface specification fits its broadcast elements with. */
import { EARTH_MU_M3_S2, EARTH_RATE_RAD_S, RAD_PER_DEG } from "../../common/constants.js";
import { prnOf, type System, systemOf } from "../../common/satellites.js";

export interface SystemConstants {
  mu_m3_s2: number;
  earthRate_rad_s: number;
  /** GPS time less the system's own. */
  behindGps_s: number;
  /** The GPS week that is its week 0. */
  firstWeek: number;
}

const GPS = {
  mu_m3_s2: EARTH_MU_M3_S2,
  earthRate_rad_s: EARTH_RATE_RAD_S,
  behindGps_s: 0,
  firstWeek: 0,
};

export const SYSTEM_CONSTANTS: Record<System, SystemConstants> = {
  G: GPS,
  E: { ...GPS, mu_m3_s2: 3.986004418e14, firstWeek: 1024 },
  C: { mu_m3_s2: 3.986004418e14, earthRate_rad_s: 7.292115e-5, behindGps_s: 14, firstWeek: 1356 },
  J: GPS,
};

/** An equatorial orbit has no node, so BeiDou gives those in a frame that is tilted this far. */
export const GEOSTATIONARY_TILT_RAD = 5 * RAD_PER_DEG;

export function hasTiltedFrame(satellite: number): boolean {
  return systemOf(satellite) === "C" && (prnOf(satellite) <= 5 || prnOf(satellite) >= 59);
}
