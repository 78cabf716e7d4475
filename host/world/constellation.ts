/** GPS satellites by the almanac equations of IS-GPS-200 (table 20-IV, without corrections). */
import { EARTH_MU_M3_S2, EARTH_RATE_RAD_S, SPEED_OF_LIGHT_M_S } from "../common/constants.js";
import { eccentricAnomaly } from "../common/kepler.js";
import { addScaled, cross, dot, norm, scale, subtract, type Vec3 } from "../common/vector.js";
import { referenceTime_s } from "../formats/almanac/almanac.js";
import type { Almanac } from "../formats/almanac/record.js";
import { type Motion, OrbitPlane } from "./orbit.js";

/** What reaches a receiver from one satellite, before the receiver's own errors. */
export interface Signal {
  prn: number;
  /** Unit vector to where the satellite was when it transmitted. */
  sight_I: Vec3;
  /** The distance that the light flew, less the satellite's clock error. */
  range_m: number;
  range_rate_m_s: number;
}

const POLE: Vec3 = [0, 0, 1];

export class GpsSatellite {
  /** Age of the almanac at the start. */
  private readonly startAge_s: number;

  /** `start_s` is the GPS time at which the inertial frame is the Earth-fixed one. */
  constructor(
    private readonly almanac: Almanac,
    start_s: number,
  ) {
    this.startAge_s = start_s - referenceTime_s(almanac, start_s);
  }

  motionAt(time_s: number): Motion {
    const { almanac } = this;
    const { sqrt_a, eccentricity: e, perigee_rad, node_rate_rad_s } = almanac;
    const age_s = this.startAge_s + time_s;
    const a_m = sqrt_a * sqrt_a;
    const meanMotion_rad_s = Math.sqrt(EARTH_MU_M3_S2 / a_m) / a_m;
    const anomaly_rad = eccentricAnomaly(almanac.mean_anomaly_rad + meanMotion_rad_s * age_s, e);
    const cosE = Math.cos(anomaly_rad);
    const sinE = Math.sin(anomaly_rad);
    const b_m = a_m * Math.sqrt(1 - e * e);
    const anomalyRate_rad_s = meanMotion_rad_s / (1 - e * cosE);

    // The specification's longitude of the node, but with the Earth stopped at the start.
    const earthTurn_rad = EARTH_RATE_RAD_S * (almanac.reference_s + this.startAge_s);
    const node_rad = almanac.node_rad + node_rate_rad_s * age_s - earthTurn_rad;
    const plane = new OrbitPlane(almanac.inclination_rad, node_rad);
    const cosPerigee = Math.cos(perigee_rad);
    const sinPerigee = Math.sin(perigee_rad);
    const fromPerifocal = (p: number, q: number): Vec3 =>
      plane.vector(p * cosPerigee - q * sinPerigee, p * sinPerigee + q * cosPerigee);

    const position_I_m = fromPerifocal(a_m * (cosE - e), b_m * sinE);
    const inPlane_m_s = scale(fromPerifocal(-a_m * sinE, b_m * cosE), anomalyRate_rad_s);
    const velocity_I_m_s = addScaled(inPlane_m_s, cross(POLE, position_I_m), node_rate_rad_s);
    return { position_I_m, velocity_I_m_s };
  }

  /** Light flies straight in the inertial frame, so the Earth's turn needs no term of its own. */
  signalAt(time_s: number, receiver: Motion): Signal {
    // One pass at the light time shrinks its error by v/c: from 100 m of range to under 1 mm.
    const separation_I_m = subtract(this.motionAt(time_s).position_I_m, receiver.position_I_m);
    const sent_s = time_s - norm(separation_I_m) / SPEED_OF_LIGHT_M_S;
    const sender = this.motionAt(sent_s);
    const path_I_m = subtract(sender.position_I_m, receiver.position_I_m);

    const { prn, af0_s, af1_s_s } = this.almanac;
    const distance_m = norm(path_I_m);
    const sight_I = scale(path_I_m, 1 / distance_m);
    const receding_m_s = dot(sight_I, sender.velocity_I_m_s);
    const approaching_m_s = dot(sight_I, receiver.velocity_I_m_s);
    const distanceRate_m_s =
      (receding_m_s - approaching_m_s) / (1 + receding_m_s / SPEED_OF_LIGHT_M_S);
    return {
      prn,
      sight_I,
      range_m: distance_m - SPEED_OF_LIGHT_M_S * (af0_s + af1_s_s * (this.startAge_s + sent_s)),
      range_rate_m_s: distanceRate_m_s - SPEED_OF_LIGHT_M_S * af1_s_s,
    };
  }
}
