/** Euler's equations with gravity gradient and wheels, integrated by fourth-order Runge-Kutta. */
import { DEG_PER_RAD, EARTH_MU_M3_S2, RAD_PER_DEG } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import { clamp } from "../common/numbers.js";
import { multiply, normalize, toDcm } from "../common/quaternion.js";
import {
  add,
  addScaled,
  cross,
  determinant,
  dot,
  inverse,
  type Mat3,
  norm,
  type Quaternion,
  scale,
  subtract,
  transform,
  type Vec3,
} from "../common/vector.js";
import type { Orbit } from "./orbit.js";
import type { Body, BodyState } from "./platform.js";
import type { Spin } from "./wheels.js";

/** The turn in one step. Each step then errs by about 1e-12 rad. */
const MAX_STEP_RAD = 0.025;
const MAX_RATE_RAD_S = 2000 * RAD_PER_DEG;

interface Node extends BodyState {
  /** ∫ ω dt since the tick began: what an ideal gyro accumulates. */
  turn_B_rad: Vec3;
}

interface Slope {
  q_BI: Quaternion;
  omega_BI_B: Vec3;
  turn_B_rad: Vec3;
}

export class RigidBody implements Body {
  private readonly inverseInertia: Mat3;
  /** The last span's steps, evenly spaced, with both ends. */
  private nodes: Node[];
  private torque_B_n_m: Vec3 = [0, 0, 0];
  private spin: Spin | undefined;

  constructor(
    private readonly inertia_kg_m2: Mat3,
    private readonly orbit: Orbit,
    start: BodyState,
  ) {
    this.inverseInertia = inverse(inertia_kg_m2);
    this.nodes = [startNode(start)];
  }

  get state(): BodyState {
    return this.nodes[this.nodes.length - 1];
  }

  /** Flies to a time under gravity gradient and a torque that is constant in body axes. */
  advance(time_s: number, torque_B_n_m: Vec3, spin?: Spin): void {
    if (spin) torque_B_n_m = subtract(torque_B_n_m, spin.torque_B_n_m);
    const start = startNode(this.state);
    const span_s = time_s - start.time_s;
    const spinUp_rad_s = norm(transform(this.inverseInertia, torque_B_n_m)) * span_s;
    const rate_rad_s = norm(start.omega_BI_B) + spinUp_rad_s;
    if (rate_rad_s > MAX_RATE_RAD_S) throw spunUp(time_s);

    const nutation_rad_s = spin ? nutationRate_rad_s(this.inertia_kg_m2, spin) : 0;
    if (nutation_rad_s > MAX_RATE_RAD_S) throw overSpun(time_s);
    const steps = Math.max(1, Math.ceil(((rate_rad_s + nutation_rad_s) * span_s) / MAX_STEP_RAD));
    this.spin = spin;
    this.torque_B_n_m = torque_B_n_m;
    this.nodes = [start];
    for (let index = 1; index <= steps; index++) {
      this.nodes.push(this.step(this.nodes[index - 1], start.time_s + (span_s * index) / steps));
    }
  }

  stateAt(time_s: number): BodyState {
    return this.step(this.nodes[this.stepHolding(time_s)], time_s);
  }

  /** By cubic Hermite interpolation between its steps. */
  turnAt(time_s: number): Vec3 {
    const index = this.stepHolding(time_s);
    const from = this.nodes[index];
    const to = this.nodes[index + 1];
    const step_s = to.time_s - from.time_s;
    const u = (time_s - from.time_s) / step_s;
    const v = 1 - u;
    const whole_B_rad = subtract(to.turn_B_rad, from.turn_B_rad);
    const eased_B_rad = addScaled(from.turn_B_rad, whole_B_rad, u * u * (1 + 2 * v));
    const slopes_B = addScaled(scale(from.omega_BI_B, v), to.omega_BI_B, -u);
    return addScaled(eased_B_rad, slopes_B, u * v * step_s);
  }

  private stepHolding(time_s: number): number {
    const steps = this.nodes.length - 1;
    const start_s = this.nodes[0].time_s;
    const fraction = (time_s - start_s) / (this.nodes[steps].time_s - start_s);
    return clamp(Math.floor(fraction * steps), 0, steps - 1);
  }

  private step(from: Node, time_s: number): Node {
    const step_s = time_s - from.time_s;
    const k1 = this.slope(from);
    const k2 = this.slope(moved(from, k1, step_s / 2));
    const k3 = this.slope(moved(from, k2, step_s / 2));
    const k4 = this.slope(moved(from, k3, step_s));
    const ends = moved(moved(from, k1, step_s / 6), k4, step_s / 6);
    const { q_BI, omega_BI_B, turn_B_rad } = moved(moved(ends, k2, step_s / 3), k3, step_s / 3);
    return { time_s, q_BI: normalize(q_BI), omega_BI_B, turn_B_rad };
  }

  private slope({ time_s, q_BI, omega_BI_B: omega }: Node): Slope {
    const position_I_m = this.orbit.motionAt(time_s).position_I_m;
    const position_B_m = transform(toDcm(q_BI), position_I_m);
    const radiusSquared = dot(position_I_m, position_I_m);
    const gradient =
      (3 * EARTH_MU_M3_S2) / (radiusSquared * radiusSquared * Math.sqrt(radiusSquared));
    const gravity_B = cross(position_B_m, transform(this.inertia_kg_m2, position_B_m));
    let momentum_B = transform(this.inertia_kg_m2, omega);
    if (this.spin) {
      const { momentum_B_n_m_s, torque_B_n_m } = this.spin;
      const since_s = time_s - this.nodes[0].time_s;
      momentum_B = add(momentum_B, addScaled(momentum_B_n_m_s, torque_B_n_m, since_s));
    }
    const gyroscopic_B_n_m = cross(momentum_B, omega);
    const total_B_n_m = addScaled(add(this.torque_B_n_m, gyroscopic_B_n_m), gravity_B, gradient);
    return {
      q_BI: multiply([omega[0] / 2, omega[1] / 2, omega[2] / 2, 0], q_BI),
      omega_BI_B: transform(this.inverseInertia, total_B_n_m),
      turn_B_rad: omega,
    };
  }
}

function nutationRate_rad_s(inertia_kg_m2: Mat3, { momentum_B_n_m_s: h }: Spin): number {
  return Math.sqrt(dot(h, transform(inertia_kg_m2, h)) / determinant(inertia_kg_m2));
}

function startNode({ time_s, q_BI, omega_BI_B }: BodyState): Node {
  return { time_s, q_BI, omega_BI_B, turn_B_rad: [0, 0, 0] };
}

function moved(from: Node, slope: Slope, step_s: number): Node {
  const q = from.q_BI;
  const dq = slope.q_BI;
  return {
    time_s: from.time_s + step_s,
    q_BI: [
      q[0] + dq[0] * step_s,
      q[1] + dq[1] * step_s,
      q[2] + dq[2] * step_s,
      q[3] + dq[3] * step_s,
    ],
    omega_BI_B: addScaled(from.omega_BI_B, slope.omega_BI_B, step_s),
    turn_B_rad: addScaled(from.turn_B_rad, slope.turn_B_rad, step_s),
  };
}

function overSpun(time_s: number): InputError {
  return new InputError(
    `the wheels make the spacecraft nutate faster than ${Math.round(MAX_RATE_RAD_S * DEG_PER_RAD)}°/s by ${time_s} s: ` +
      "their momentum is too large for spacecraft.inertia_kg_m2",
  );
}

function spunUp(time_s: number): InputError {
  return new InputError(
    `the spacecraft spins up past ${Math.round(MAX_RATE_RAD_S * DEG_PER_RAD)}°/s by ${time_s} s: ` +
      "truth.torque_n_m or truth.torque_noise is too large for spacecraft.inertia_kg_m2",
  );
}
