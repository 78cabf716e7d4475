/**
 * Satellites by the almanac equations of IS-GPS-200 (table 20-IV, without corrections), which the
 * other systems share.
 */
import { EARTH_RATE_RAD_S } from "../common/constants.js";
import { eccentricAnomaly } from "../common/kepler.js";
import { systemOf } from "../common/satellites.js";
import { addScaled, cross, scale, type Vec3 } from "../common/vector.js";
import { referenceTime_s } from "../formats/almanac/almanac.js";
import type { Almanac } from "../formats/almanac/record.js";
import {
  GEOSTATIONARY_TILT_RAD,
  hasTiltedFrame,
  SYSTEM_CONSTANTS,
  type SystemConstants,
} from "../formats/orbits/system-constants.js";
import { type Motion, OrbitPlane } from "./orbit.js";
import { Transmitter } from "./signal.js";

const POLE: Vec3 = [0, 0, 1];

export class GpsSatellite extends Transmitter {
  readonly prn: number;
  readonly isUsable: boolean;
  private readonly constants: SystemConstants;
  private readonly isTilted: boolean;
  /** Age of the almanac at the start. */
  private readonly startAge_s: number;

  /** `start_s` is the GPS time at which the inertial frame is the Earth-fixed one. */
  constructor(
    private readonly almanac: Almanac,
    start_s: number,
  ) {
    super();
    this.prn = almanac.prn;
    this.isUsable = almanac.healthy === 1;
    this.constants = SYSTEM_CONSTANTS[systemOf(almanac.prn)];
    this.isTilted = hasTiltedFrame(almanac.prn);
    this.startAge_s = start_s - referenceTime_s(almanac, start_s);
  }

  motionAt(time_s: number): Motion {
    const { almanac } = this;
    const { sqrt_a, eccentricity: e, perigee_rad, node_rate_rad_s } = almanac;
    const { mu_m3_s2, earthRate_rad_s } = this.constants;
    const age_s = this.startAge_s + time_s;
    const a_m = sqrt_a * sqrt_a;
    const meanMotion_rad_s = Math.sqrt(mu_m3_s2 / a_m) / a_m;
    const anomaly_rad = eccentricAnomaly(almanac.mean_anomaly_rad + meanMotion_rad_s * age_s, e);
    const cosE = Math.cos(anomaly_rad);
    const sinE = Math.sin(anomaly_rad);
    const b_m = a_m * Math.sqrt(1 - e * e);
    const anomalyRate_rad_s = meanMotion_rad_s / (1 - e * cosE);

    // The specification's longitude of the node, but with the Earth stopped at the start.
    // BeiDou's Earth turns a little slower than ours, which adds up to 35 m in a week.
    const lag_rad = (earthRate_rad_s - EARTH_RATE_RAD_S) * time_s;
    const earthTurn_rad = this.isTilted
      ? earthRate_rad_s * almanac.reference_s
      : earthRate_rad_s * (almanac.reference_s + this.startAge_s) + lag_rad;
    const node_rad = almanac.node_rad + node_rate_rad_s * age_s - earthTurn_rad;
    const plane = new OrbitPlane(almanac.inclination_rad, node_rad);
    const cosPerigee = Math.cos(perigee_rad);
    const sinPerigee = Math.sin(perigee_rad);
    const fromPerifocal = (p: number, q: number): Vec3 =>
      plane.vector(p * cosPerigee - q * sinPerigee, p * sinPerigee + q * cosPerigee);

    const position_I_m = fromPerifocal(a_m * (cosE - e), b_m * sinE);
    const inPlane_m_s = scale(fromPerifocal(-a_m * sinE, b_m * cosE), anomalyRate_rad_s);
    const velocity_I_m_s = addScaled(inPlane_m_s, cross(POLE, position_I_m), node_rate_rad_s);
    if (!this.isTilted) return { position_I_m, velocity_I_m_s };

    // The tilted frame's equator is an orbit plane of ours, and its x axis is that plane's node.
    const frameNode_rad = -earthRate_rad_s * this.startAge_s - lag_rad;
    const frame = new OrbitPlane(GEOSTATIONARY_TILT_RAD, frameNode_rad);
    const pole_I = cross(frame.vector(1, 0), frame.vector(0, 1));
    const upright = ([x, y, z]: Vec3): Vec3 => addScaled(frame.vector(x, y), pole_I, z);
    return { position_I_m: upright(position_I_m), velocity_I_m_s: upright(velocity_I_m_s) };
  }

  clockAt(time_s: number): { error_s: number; rate_s_s: number } {
    const { af0_s, af1_s_s } = this.almanac;
    return { error_s: af0_s + af1_s_s * (this.startAge_s + time_s), rate_s_s: af1_s_s };
  }
}
