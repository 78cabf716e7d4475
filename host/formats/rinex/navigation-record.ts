/** From the numbers of one navigation record to its elements. The systems differ in the last rows. */
import { S_PER_WEEK, WEEKS_PER_ERA } from "../../common/constants.js";
import { type System, systemOf } from "../../common/satellites.js";
import type { Body } from "../../link/packets.js";
import { SYSTEM_CONSTANTS } from "../orbits/system-constants.js";

export type Ephemeris = Body<"BroadcastOrbit">;

export interface DatedEphemeris {
  elements: Ephemeris;
  /** The reference time on the GPS scale, since 1980-01-06. */
  toe_s: number;
}

interface Particulars {
  isHealthy: boolean;
  group_delay_s: number;
  fit_interval_h: number;
}

const USUAL_FIT_H = 4;
const QZSS_FIT_H = 2;
const LONGEST_FIT_H = 146;
/** Galileo's data sources: the message, and the pair of signals that its clock is for. */
const FNAV_BIT = 0x002;
const E5A_CLOCK_BIT = 0x100;
const E5B_CLOCK_BIT = 0x200;
/** I/NAV tells of E1-B. F/NAV tells only of E5a, which then stands for the satellite. */
const GALILEO_E1B_FAULTS = 0x07;
const GALILEO_E5A_FAULTS = 0x38;
/** QZSS sends either L1C/A or L1C/B, and always marks the other one unhealthy. */
const QZSS_L1_FAULT = 0x20;
const QZSS_BOTH_CODES = 0x11;

/** `rows[0]` is the clock's three terms, and `toc_s` its date on the system's own time scale. */
export function datedEphemeris(prn: number, toc_s: number, rows: number[][]): DatedEphemeris {
  const [
    [af0_s, af1_s_s, af2_s_s2],
    [, crs_m, delta_n_rad_s, mean_anomaly_rad],
    [cuc_rad, eccentricity, cus_rad, sqrt_a],
    [reference_s, cic_rad, node_rad, cis_rad],
    [inclination_rad, crc_m, perigee_rad, node_rate_rad_s],
    [inclination_rate_rad_s],
  ] = rows;
  const { isHealthy, group_delay_s, fit_interval_h } = particulars(systemOf(prn), rows);
  const { firstWeek, behindGps_s } = SYSTEM_CONSTANTS[systemOf(prn)];
  // Writers get the week field wrong in several ways. The clock's calendar date settles it.
  const week = Math.round((toc_s - reference_s) / S_PER_WEEK);
  const elements: Ephemeris = {
    prn,
    healthy: isHealthy ? 1 : 0,
    week: (week - firstWeek) % WEEKS_PER_ERA,
    reference_s,
    fit_interval_h,
    ...{ sqrt_a, eccentricity, inclination_rad, node_rad, perigee_rad, mean_anomaly_rad },
    ...{ delta_n_rad_s, node_rate_rad_s, inclination_rate_rad_s },
    ...{ cuc_rad, cus_rad, crc_m, crs_m, cic_rad, cis_rad },
    ...{ clock_reference_s: toc_s % S_PER_WEEK, af0_s, af1_s_s, af2_s_s2, group_delay_s },
  };
  return { elements, toe_s: week * S_PER_WEEK + reference_s + behindGps_s };
}

/** For a Galileo record. */
export function isFnav(rows: number[][]): boolean {
  const [, sources] = rows[5];
  return (sources & E5B_CLOCK_BIT) === 0 && (sources & (FNAV_BIT | E5A_CLOCK_BIT)) !== 0;
}

function particulars(system: System, rows: number[][]): Particulars {
  const [[, health, group_delay_s, e5b_delay_s], [, fit]] = rows.slice(6);
  // Files give 0 for an unknown fit interval, or the broadcast flag in place of the hours.
  const stated_h = (shortest_h: number): number =>
    fit >= shortest_h && fit <= LONGEST_FIT_H ? Math.round(fit) : shortest_h;
  switch (system) {
    case "G":
      return { isHealthy: health === 0, group_delay_s, fit_interval_h: stated_h(USUAL_FIT_H) };
    case "E":
      return {
        isHealthy: (health & (GALILEO_E1B_FAULTS | (isFnav(rows) ? GALILEO_E5A_FAULTS : 0))) === 0,
        group_delay_s: isFnav(rows) ? group_delay_s : e5b_delay_s,
        fit_interval_h: USUAL_FIT_H,
      };
    case "C":
      return { isHealthy: health === 0, group_delay_s, fit_interval_h: USUAL_FIT_H };
    case "J":
      return {
        isHealthy: (health & QZSS_L1_FAULT) === 0 && (health & QZSS_BOTH_CODES) !== QZSS_BOTH_CODES,
        group_delay_s,
        fit_interval_h: fit === 1 ? USUAL_FIT_H : stated_h(QZSS_FIT_H),
      };
  }
}
