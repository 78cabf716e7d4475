/** What carries the sensors: a spacecraft, or a mount on a roof. */
import type { Quaternion, Vec3 } from "../common/vector.js";
import type { Orbit } from "./orbit.js";
import type { Wheels } from "./wheels.js";

export interface BodyState {
  time_s: number;
  q_BI: Quaternion;
  omega_BI_B: Vec3;
}

/** The body's motion through the span that it has just flown. */
export interface Body {
  readonly state: BodyState;
  /** For a time in that span, or a few milliseconds outside it. */
  stateAt(time_s: number): BodyState;
  /** ∫ ω dt from the span's start: what an ideal gyro accumulates. */
  turnAt(time_s: number): Vec3;
}

export interface Platform {
  readonly orbit: Orbit;
  readonly body: Body;
  readonly q_BN: Quaternion;
  readonly wheels?: Wheels;
  /** Moves to a time. Returns the control torque that acted until then, or null for none. */
  advance(time_s: number): Vec3 | null;
  /** False where the Earth is in the way. */
  hasClearView(position_I_m: Vec3, sight_I: Vec3): boolean;
}
