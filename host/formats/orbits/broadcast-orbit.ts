/**
 * A satellite's Earth-fixed position and its clock, by IS-GPS-200 table 20-IV and 20.3.3.3.3.
 * The other systems use the same equations with constants of their own.
 */
import { S_PER_WEEK, SPEED_OF_LIGHT_M_S } from "../../common/constants.js";
import { eccentricAnomaly } from "../../common/kepler.js";
import { systemOf } from "../../common/satellites.js";
import type { Vec3 } from "../../common/vector.js";
import type { Almanac } from "../almanac/record.js";
import type { Ephemeris } from "../rinex/navigation.js";
import { GEOSTATIONARY_TILT_RAD, hasTiltedFrame, SYSTEM_CONSTANTS } from "./system-constants.js";

export interface SatelliteState {
  position_E_m: Vec3;
  /** The satellite's time less its system's, for a user of L1, E1 or B1I. */
  clock_s: number;
}

/** `age_s` is the time since the elements' reference time. */
export function broadcastState(elements: Ephemeris, age_s: number): SatelliteState {
  const { sqrt_a, eccentricity: e, reference_s } = elements;
  const { mu_m3_s2, earthRate_rad_s } = SYSTEM_CONSTANTS[systemOf(elements.prn)];
  const a_m = sqrt_a * sqrt_a;
  const meanMotion_rad_s = Math.sqrt(mu_m3_s2 / a_m) / a_m + elements.delta_n_rad_s;
  const anomaly_rad = eccentricAnomaly(elements.mean_anomaly_rad + meanMotion_rad_s * age_s, e);
  const sinE = Math.sin(anomaly_rad);
  const cosE = Math.cos(anomaly_rad);
  const argument_rad = Math.atan2(Math.sqrt(1 - e * e) * sinE, cosE - e) + elements.perigee_rad;

  const sin2 = Math.sin(2 * argument_rad);
  const cos2 = Math.cos(2 * argument_rad);
  const latitude_rad = argument_rad + elements.cus_rad * sin2 + elements.cuc_rad * cos2;
  const radius_m = a_m * (1 - e * cosE) + elements.crs_m * sin2 + elements.crc_m * cos2;
  const inclination_rad =
    elements.inclination_rad +
    elements.inclination_rate_rad_s * age_s +
    (elements.cis_rad * sin2 + elements.cic_rad * cos2);
  // In the frame that was Earth-fixed at the reference time.
  const node_rad =
    elements.node_rad + elements.node_rate_rad_s * age_s - earthRate_rad_s * reference_s;
  const across_m = radius_m * Math.sin(latitude_rad);
  const fromNode_m: Vec3 = [
    radius_m * Math.cos(latitude_rad),
    across_m * Math.cos(inclination_rad),
    across_m * Math.sin(inclination_rad),
  ];
  const broadcast_m = turnedEast(fromNode_m, node_rad);
  const upright_m = hasTiltedFrame(elements.prn) ? untilted(broadcast_m) : broadcast_m;

  const lead_s = reference_s - elements.clock_reference_s;
  const clockAge_s = age_s + lead_s - S_PER_WEEK * Math.round(lead_s / S_PER_WEEK);
  const drift_s = (elements.af1_s_s + elements.af2_s_s2 * clockAge_s) * clockAge_s;
  const relativity_s = (-2 * Math.sqrt(mu_m3_s2 * a_m) * e * sinE) / SPEED_OF_LIGHT_M_S ** 2;
  return {
    position_E_m: turnedEast(upright_m, -earthRate_rad_s * age_s),
    clock_s: elements.af0_s + drift_s + relativity_s - elements.group_delay_s,
  };
}

export function turnedEast([x, y, z]: Vec3, angle_rad: number): Vec3 {
  const sin = Math.sin(angle_rad);
  const cos = Math.cos(angle_rad);
  return [x * cos - y * sin, x * sin + y * cos, z];
}

function untilted([x, y, z]: Vec3): Vec3 {
  const sin = Math.sin(GEOSTATIONARY_TILT_RAD);
  const cos = Math.cos(GEOSTATIONARY_TILT_RAD);
  return [x, y * cos - z * sin, y * sin + z * cos];
}

/** An almanac is an ephemeris whose further terms are zero. */
export function almanacElements(almanac: Almanac): Ephemeris {
  return {
    ...almanac,
    ...{ clock_reference_s: almanac.reference_s, af2_s_s2: 0, group_delay_s: 0 },
    ...{ delta_n_rad_s: 0, inclination_rate_rad_s: 0, fit_interval_h: 0 },
    ...{ cuc_rad: 0, cus_rad: 0, crc_m: 0, crs_m: 0, cic_rad: 0, cis_rad: 0 },
  };
}
