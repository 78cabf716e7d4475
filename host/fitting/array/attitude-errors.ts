/**
 * The module's attitude is not the truth: it has absorbed part of the very errors that are being
 * fitted. So its error is a noise state. What ties that state from epoch to epoch, or to a
 * reference, is all that can tell a turn of the array from a turn of the body.
 */
import { EARTH_RATE_RAD_S, RAD_S_PER_DEG_H, US_PER_S } from "../../common/constants.js";
import { geodeticLatitude_rad } from "../../common/geodesy.js";
import {
  attitudeError,
  conjugate,
  fromRotationVector,
  multiply,
  toDcm,
} from "../../common/quaternion.js";
import {
  add,
  cross,
  dot,
  norm,
  type Quaternion,
  scale,
  subtract,
  transform,
  triple,
  type Vec3,
} from "../../common/vector.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { type GyroModel, gyroModel } from "../../formats/scenario/values.js";
import { lvlh } from "../../world/orbit.js";
import type { FlownEpoch } from "./flown-epochs.js";
import type { Turn } from "./gyro-turn.js";
import type { NormalEquations, Sparse } from "./normal-equations.js";

/** The first of three states each. */
export const ATTITUDE = 0;
const GYRO_BIAS = 3;
const GYRO_SCALE = 6;
export const ATTITUDE_STATES = 9;

/** Wide enough to say nothing. */
const FREE_RAD = 1;
const GYRO_SCALE_SIGMA = 0.005;
/** A bias that the module saw move may have gone this far. */
const BIAS_SHIFT_RAD_S = 3600 * RAD_S_PER_DEG_H;
/** A step of the module's attitude by more of its sigmas means that the tie is broken. */
const MAX_STEP_SIGMAS = 5;

export class AttitudeErrors {
  private readonly gyro: GyroModel;
  private last: FlownEpoch | undefined;

  constructor(
    private readonly equations: NormalEquations,
    private readonly scenario: Scenario,
  ) {
    this.gyro = gyroModel(scenario);
    const turnOn_rad_s = scenario.gyro.turn_on_bias_deg_h * RAD_S_PER_DEG_H;
    equations.disturb(GYRO_BIAS, 3, this.gyro.bias_rad_s ** 2 + turnOn_rad_s ** 2);
    equations.disturb(GYRO_SCALE, 3, GYRO_SCALE_SIGMA ** 2);
  }

  get estimate_B_rad(): Vec3 {
    return triple((axis) => this.equations.estimate(ATTITUDE + axis));
  }

  /** For a gyro that the module has found at fault. */
  doubtBiases(): void {
    this.equations.disturb(GYRO_BIAS, 3, BIAS_SHIFT_RAD_S ** 2);
  }

  advanceTo(epoch: FlownEpoch, turn: Turn | null): void {
    const { last, equations } = this;
    this.last = epoch;
    const span_s = last ? (epoch.time_us - last.time_us) / US_PER_S : 0;
    equations.disturb(GYRO_BIAS, 3, (2 * this.gyro.bias_rad_s ** 2 * span_s) / this.gyro.tau_s);

    const { frame, filter } = this.scenario;
    const standsStill = frame === "rooftop" && filter.rate_walk_deg_s_rt_s === 0;
    if (last && standsStill && this.standStill(last, epoch)) return;
    if (last && turn && !standsStill && this.followGyros(last, epoch, turn, span_s)) return;
    for (let axis = 0; axis < 3; axis++) equations.decay(ATTITUDE + axis, 0);
    equations.disturb(ATTITUDE, 3, FREE_RAD ** 2);
  }

  observe(epoch: FlownEpoch, reference_q_BN: Quaternion, sigma_rad: number): void {
    attitudeError(reference_q_BN, epoch.q_BN).forEach((value, axis) =>
      this.equations.add({ value, variance: sigma_rad ** 2, states: [[ATTITUDE + axis, 1]] }),
    );
  }

  private standStill(last: FlownEpoch, epoch: FlownEpoch): boolean {
    const step_B_rad = attitudeError(last.q_BN, epoch.q_BN);
    if (isJump(step_B_rad, last)) return false;
    step_B_rad.forEach((part, axis) => this.equations.shift(ATTITUDE + axis, part));
    return true;
  }

  private followGyros(last: FlownEpoch, epoch: FlownEpoch, turn: Turn, span_s: number): boolean {
    const frameTurn = this.frameTurn(last, epoch, span_s);
    const expected_q_BN = multiply(multiply(turn.q, last.q_BN), conjugate(frameTurn));
    const step_B_rad = attitudeError(expected_q_BN, epoch.q_BN);
    const dcm = toDcm(turn.q);
    if (isJump(step_B_rad, last, this.gyro.arw_rad_rt_s * Math.sqrt(span_s))) return false;

    const rows = dcm.map((row): Sparse =>
      [0, 1, 2].flatMap((index) => [
        [ATTITUDE + index, row[index]] as const,
        [GYRO_BIAS + index, -dot(row, turn.perBias_s[index])] as const,
        [GYRO_SCALE + index, -dot(row, turn.perScale_rad[index])] as const,
      ]),
    );
    this.equations.mix(ATTITUDE, rows);
    const known_B_rad = add(step_B_rad, transform(dcm, turn.removed_rad));
    known_B_rad.forEach((part, axis) => this.equations.shift(ATTITUDE + axis, part));
    this.equations.disturb(ATTITUDE, 3, this.gyro.arw_rad_rt_s ** 2 * span_s);
    return true;
  }

  /** From the navigation frame at one epoch to that at the next. */
  private frameTurn(last: FlownEpoch, epoch: FlownEpoch, span_s: number): Quaternion {
    const earthTurn_rad = EARTH_RATE_RAD_S * span_s;
    if (this.scenario.frame === "rooftop") {
      const latitude_rad = geodeticLatitude_rad(epoch.navigation.position_E_m);
      const pole_N: Vec3 = [Math.cos(latitude_rad), 0, -Math.sin(latitude_rad)];
      return fromRotationVector(scale(pole_N, earthTurn_rad));
    }
    const turned_q_NE = multiply(orbital_q_NE(epoch), fromRotationVector([0, 0, earthTurn_rad]));
    return multiply(turned_q_NE, conjugate(orbital_q_NE(last)));
  }
}

function isJump(step_B_rad: Vec3, { report }: FlownEpoch, noise_rad: number = 0): boolean {
  return norm(step_B_rad) > MAX_STEP_SIGMAS * Math.hypot(...report.sigma_rad, noise_rad);
}

function orbital_q_NE({ navigation }: FlownEpoch): Quaternion {
  const position_I_m = triple((axis) => navigation.position_E_m[axis]);
  const relative_m_s = triple((axis) => navigation.velocity_E_m_s[axis]);
  const velocity_I_m_s = subtract(relative_m_s, cross(position_I_m, [0, 0, EARTH_RATE_RAD_S]));
  return lvlh({ position_I_m, velocity_I_m_s }).q_NI;
}
