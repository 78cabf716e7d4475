import { RAD_PER_DEG, S_PER_WEEK, WEEKS_PER_ERA } from "../../common/constants.js";
import { wrapAngle } from "../../common/quaternion.js";
import type { Almanac } from "./record.js";

const PLANES = 6;
const SLOTS = 5;
const SATELLITES = PLANES * SLOTS;
/** 4 January 2026. */
const DEFAULT_WEEK = 2400;

/**
 * A Walker constellation, 55°: 30/6/1, referred to the start of the week that holds the time.
 * Eccentricities and clocks are of real size, so that software which ignores them goes wrong.
 */
export function nominalAlmanac(time_s: number = DEFAULT_WEEK * S_PER_WEEK): Almanac[] {
  return Array.from({ length: SATELLITES }, (_, index) => {
    const prn = index + 1;
    const plane = Math.floor(index / SLOTS);
    const latitudeArgument_rad = 2 * Math.PI * ((index % SLOTS) / SLOTS + plane / SATELLITES);
    // Whole radians never repeat around a circle, which spreads these without a table.
    const perigee_rad = wrapAngle(prn);
    return {
      prn,
      healthy: 1,
      week: Math.floor(time_s / S_PER_WEEK) % WEEKS_PER_ERA,
      reference_s: 0,
      sqrt_a: 5153.6,
      eccentricity: 0.008 + 0.006 * Math.sin(2 * prn),
      inclination_rad: 55 * RAD_PER_DEG,
      node_rad: wrapAngle((2 * Math.PI * plane) / PLANES),
      node_rate_rad_s: -8e-9,
      perigee_rad,
      mean_anomaly_rad: wrapAngle(latitudeArgument_rad - perigee_rad),
      af0_s: 4e-4 * Math.sin(5 * prn),
      af1_s_s: 1e-11 * Math.cos(7 * prn),
    };
  });
}
