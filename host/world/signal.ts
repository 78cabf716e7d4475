/** The way from a navigation satellite to the receiver. */
import { SPEED_OF_LIGHT_M_S } from "../common/constants.js";
import { dot, norm, scale, subtract, type Vec3 } from "../common/vector.js";
import type { Motion, Orbit } from "./orbit.js";

/** What reaches a receiver from one satellite, before the receiver's own errors. */
export interface Signal {
  prn: number;
  /** Unit vector to where the satellite was when it transmitted. */
  sight_I: Vec3;
  /** The distance that the light flew, less the satellite's clock error. */
  range_m: number;
  range_rate_m_s: number;
}

export abstract class Transmitter implements Orbit {
  abstract readonly prn: number;
  /** False while it is unhealthy, or its orbit is not known. */
  abstract readonly isUsable: boolean;

  abstract motionAt(time_s: number): Motion;
  abstract clockAt(time_s: number): { error_s: number; rate_s_s: number };

  /** Light flies straight in the inertial frame, so the Earth's turn needs no term of its own. */
  signalAt(time_s: number, receiver: Motion): Signal {
    // One pass at the light time shrinks its error by v/c: from 100 m of range to under 1 mm.
    const separation_I_m = subtract(this.motionAt(time_s).position_I_m, receiver.position_I_m);
    const sent_s = time_s - norm(separation_I_m) / SPEED_OF_LIGHT_M_S;
    const sender = this.motionAt(sent_s);
    const path_I_m = subtract(sender.position_I_m, receiver.position_I_m);

    const { error_s, rate_s_s } = this.clockAt(sent_s);
    const distance_m = norm(path_I_m);
    const sight_I = scale(path_I_m, 1 / distance_m);
    const receding_m_s = dot(sight_I, sender.velocity_I_m_s);
    const approaching_m_s = dot(sight_I, receiver.velocity_I_m_s);
    const distanceRate_m_s =
      (receding_m_s - approaching_m_s) / (1 + receding_m_s / SPEED_OF_LIGHT_M_S);
    return {
      prn: this.prn,
      sight_I,
      range_m: distance_m - SPEED_OF_LIGHT_M_S * error_s,
      range_rate_m_s: distanceRate_m_s - SPEED_OF_LIGHT_M_S * rate_s_s,
    };
  }
}
