import { RAD_PER_DEG } from "../common/constants.js";
import { attitudeError } from "../common/quaternion.js";
import { type Mat3, type Quaternion, triple, type Vec3 } from "../common/vector.js";
import type { Scenario } from "../formats/scenario/schema.js";

/** The controller acts on where the error will be this much later, which damps it. */
const LEAD_S = 20;

/** On-off thrusters, one pair an axis, that hold an attitude. They see the true state. */
export class DeadbandController {
  constructor(
    private readonly settings: Scenario["spacecraft"]["control"],
    private readonly inertia_kg_m2: Mat3,
    public q_target: Quaternion,
  ) {}

  hold(q_BN: Quaternion): void {
    this.q_target = q_BN;
  }

  /** The torque to hold for the next span; null while it rests. */
  torque_B_n_m(q_BN: Quaternion, omega_BN_B: Vec3, span_s: number): Vec3 | null {
    if (!this.settings.enabled) return null;
    const error_rad = attitudeError(q_BN, this.q_target);
    const torque = triple((axis) => this.fire(axis, error_rad[axis], omega_BN_B[axis], span_s));
    return torque.some((part) => part !== 0) ? torque : null;
  }

  private fire(axis: number, error_rad: number, rate_rad_s: number, span_s: number): number {
    const { torque_n_m, deadband_deg } = this.settings;
    const moment_kg_m2 = this.inertia_kg_m2[axis][axis];
    const braking_rad = (rate_rad_s * Math.abs(rate_rad_s) * moment_kg_m2) / (2 * torque_n_m);
    const switching_rad = error_rad + LEAD_S * rate_rad_s + braking_rad;
    if (Math.abs(switching_rad) <= deadband_deg * RAD_PER_DEG) return 0;

    // A full pulse would throw a light spacecraft across the deadband, so it is cut short.
    const enough_n_m = (moment_kg_m2 * Math.abs(switching_rad)) / (2 * LEAD_S * span_s);
    return -Math.sign(switching_rad) * Math.min(torque_n_m, enough_n_m);
  }
}
