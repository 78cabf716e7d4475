/** A rest-to-rest turn about one fixed axis: half the time speeding up, and half slowing down. */
import { RAD_PER_DEG } from "../common/constants.js";
import { clamp } from "../common/numbers.js";
import {
  attitudeError,
  fromEuler,
  fromRotationVector,
  multiply,
  toRotationVector,
} from "../common/quaternion.js";
import { addScaled, type Quaternion, scale, type Vec3 } from "../common/vector.js";

/** The time in which a departure from the plan is steered out. */
const CORRECTION_S = 2;

export class Slew {
  private readonly turn_B_rad: Vec3;

  constructor(
    private readonly q_start_BN: Quaternion,
    turn_deg: Vec3,
    private readonly start_s: number,
    private readonly duration_s: number,
  ) {
    this.turn_B_rad = toRotationVector(fromEuler(scale(turn_deg, RAD_PER_DEG)));
  }

  planned_q_BN(time_s: number): Quaternion {
    const u = this.progress(time_s);
    const share = u < 0.5 ? 2 * u * u : 1 - 2 * (1 - u) ** 2;
    return multiply(fromRotationVector(scale(this.turn_B_rad, share)), this.q_start_BN);
  }

  /** The rate to reach by `until_s`, for a body that is at `q_BN` now. */
  wanted_omega_BN_B(q_BN: Quaternion, now_s: number, until_s: number): Vec3 {
    const u = this.progress(until_s);
    const planned = scale(this.turn_B_rad, (4 * Math.min(u, 1 - u)) / this.duration_s);
    if (u === 1) return planned;
    return addScaled(planned, attitudeError(this.planned_q_BN(now_s), q_BN), 1 / CORRECTION_S);
  }

  private progress(time_s: number): number {
    return clamp((time_s - this.start_s) / this.duration_s, 0, 1);
  }
}
