/** The array on a roof: fixed, or on a motor that holds one rate through each tick. */
import { RAD_PER_DEG } from "../common/constants.js";
import {
  attitudeError,
  fromEuler,
  fromRotationVector,
  multiply,
  normalize,
  toDcm,
} from "../common/quaternion.js";
import { Random } from "../common/random.js";
import {
  add,
  addScaled,
  dot,
  type Quaternion,
  scale,
  transform,
  type Vec3,
} from "../common/vector.js";
import { type Manoeuvre, shareOf } from "../formats/scenario/manoeuvres.js";
import type { Scenario } from "../formats/scenario/schema.js";
import type { Body, BodyState, Platform } from "./platform.js";
import { Site } from "./site.js";
import { Slew } from "./slew.js";

const DOWN_N: Vec3 = [0, 0, 1];

export class RoofMount implements Platform, Body {
  readonly orbit: Site;
  readonly body: Body = this;
  private readonly rateWalk: Random;
  private readonly slews = new Map<Manoeuvre, Slew>();
  /** The last span, the attitude at its start and the rate through it. */
  private start_s: number = 0;
  private end_s: number = 0;
  private q_start_BN: Quaternion;
  private omega_BN_B: Vec3;
  /** The rate between slews. */
  private cruise_BN_B: Vec3;

  constructor(private readonly scenario: Scenario) {
    const { attitude_deg, rate_deg_s } = scenario.spacecraft;
    this.orbit = new Site(scenario.site);
    this.rateWalk = new Random(scenario.seed, "rate walk");
    this.q_start_BN = fromEuler(scale(attitude_deg, RAD_PER_DEG));
    this.omega_BN_B = this.cruise_BN_B = scale(rate_deg_s, RAD_PER_DEG);
  }

  get q_BN(): Quaternion {
    return normalize(this.attitudeAt(this.end_s));
  }

  get state(): BodyState {
    return this.stateAt(this.end_s);
  }

  advance(time_s: number): null {
    this.q_start_BN = this.q_BN;
    this.start_s = this.end_s;
    this.end_s = time_s;
    const span_s = time_s - this.start_s;
    const walk_deg_s = this.scenario.truth.rate_walk_deg_s_rt_s * Math.sqrt(span_s);
    const down_B = transform(toDcm(this.q_start_BN), DOWN_N);
    this.speedUp(down_B, walk_deg_s * this.rateWalk.normal());

    let slewRate_BN_B: Vec3 | undefined;
    for (const manoeuvre of this.scenario.manoeuvres) {
      const share = shareOf(manoeuvre, this.start_s, time_s);
      if (share <= 0) continue;
      if (manoeuvre.kick_deg_s) this.speedUp(manoeuvre.kick_deg_s, share);
      if (manoeuvre.turn_deg) slewRate_BN_B = this.follow(manoeuvre, manoeuvre.turn_deg);
    }
    this.omega_BN_B = slewRate_BN_B ?? this.cruise_BN_B;
    return null;
  }

  hasClearView(position_I_m: Vec3, sight_I: Vec3): boolean {
    return dot(position_I_m, sight_I) > 0;
  }

  stateAt(time_s: number): BodyState {
    const q_BN = this.attitudeAt(time_s);
    return {
      time_s,
      q_BI: multiply(q_BN, this.orbit.q_NI(time_s)),
      omega_BI_B: add(this.omega_BN_B, transform(toDcm(q_BN), this.orbit.omega_NI_N)),
    };
  }

  /** Only the Earth's small part varies, so the rate at the middle serves. */
  turnAt(time_s: number): Vec3 {
    return scale(this.stateAt((this.start_s + time_s) / 2).omega_BI_B, time_s - this.start_s);
  }

  private attitudeAt(time_s: number): Quaternion {
    const turn_B_rad = scale(this.omega_BN_B, time_s - this.start_s);
    return multiply(fromRotationVector(turn_B_rad), this.q_start_BN);
  }

  private speedUp(change_deg_s: Vec3, factor: number): void {
    this.cruise_BN_B = addScaled(this.cruise_BN_B, change_deg_s, factor * RAD_PER_DEG);
  }

  /** The rate that reaches the slew's plan at the span's end. It leaves the mount at rest. */
  private follow(manoeuvre: Manoeuvre, turn_deg: Vec3): Vec3 {
    const { at_s, duration_s } = manoeuvre;
    const slew = this.slews.get(manoeuvre) ?? new Slew(this.q_start_BN, turn_deg, at_s, duration_s);
    this.slews.set(manoeuvre, slew);
    this.cruise_BN_B = [0, 0, 0];
    const turn_B_rad = attitudeError(slew.planned_q_BN(this.end_s), this.q_start_BN);
    return scale(turn_B_rad, 1 / (this.end_s - this.start_s));
  }
}
