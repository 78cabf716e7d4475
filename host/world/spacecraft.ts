import { RAD_PER_DEG } from "../common/constants.js";
import {
  attitudeError,
  conjugate,
  fromEuler,
  multiply,
  normalize,
  toDcm,
} from "../common/quaternion.js";
import { Random } from "../common/random.js";
import {
  add,
  addScaled,
  cross,
  type Mat3,
  norm,
  type Quaternion,
  scale,
  subtract,
  transform,
  type Vec3,
} from "../common/vector.js";
import { endOf_s, type Manoeuvre, shareOf } from "../formats/scenario/manoeuvres.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { inertia_kg_m2 } from "../formats/scenario/values.js";
import { DeadbandController } from "./controller.js";
import { lvlh, type NavigationFrame, type Orbit } from "./orbit.js";
import type { Platform } from "./platform.js";
import type { Pointing } from "./pointing.js";
import { RigidBody } from "./rigid-body.js";
import { Slew } from "./slew.js";
import { clearsEarth } from "./visibility.js";
import { type Spin, Wheels } from "./wheels.js";

/** The fastest that the wheels turn the body back to its target. */
const MAX_RETURN_RAD_S = 1 * RAD_PER_DEG;

/** What the actuators do for one tick. */
interface Action {
  /** The outside torque that the flight module is told of, and all of it. */
  known_B_n_m: Vec3 | null;
  applied_B_n_m: Vec3;
  spin?: Spin;
}

/**
 * A rigid body in orbit, with its controller and the torques that disturb it. The controller and
 * the slews take the frame of the pointing for their N; the attitude that is given out is in LVLH.
 */
export class Spacecraft implements Platform {
  readonly hasClearView = clearsEarth;
  readonly body: RigidBody;
  readonly wheels: Wheels | undefined;
  private readonly controller: DeadbandController;
  private readonly torqueNoise: Random;
  private readonly inertia_kg_m2: Mat3;
  private readonly slews = new Map<Manoeuvre, Slew>();
  private lvlh: NavigationFrame;
  private frame: NavigationFrame;

  constructor(
    private readonly scenario: Scenario,
    readonly orbit: Orbit,
    private readonly pointing: Pointing,
  ) {
    const { attitude_deg, rate_deg_s, control, wheels } = scenario.spacecraft;
    this.lvlh = lvlh(orbit.motionAt(0));
    this.frame = pointing(0, this.lvlh);
    const q_BN = fromEuler(scale(attitude_deg, RAD_PER_DEG));
    const q_BI = multiply(q_BN, this.frame.q_NI);
    const omega_BI_B = addScaled(this.omega_NI_B(q_BI), rate_deg_s, RAD_PER_DEG);

    this.inertia_kg_m2 = inertia_kg_m2(scenario);
    this.body = new RigidBody(this.inertia_kg_m2, orbit, { time_s: 0, q_BI, omega_BI_B });
    this.controller = new DeadbandController(control, this.inertia_kg_m2, q_BN);
    this.wheels = wheels && new Wheels(wheels, scenario.seed);
    this.torqueNoise = new Random(scenario.seed, "torque noise");
  }

  get q_BN(): Quaternion {
    return this.attitudeIn(this.lvlh);
  }

  advance(time_s: number): Vec3 | null {
    const { time_s: start_s } = this.body.state;
    const underWay = this.scenario.manoeuvres
      .filter((manoeuvre) => manoeuvre.at_s < time_s && endOf_s(manoeuvre) > start_s)
      .sort((a, b) => a.at_s - b.at_s);
    const { known_B_n_m, applied_B_n_m, spin } = this.wheels
      ? this.actByWheels(this.wheels, underWay, time_s)
      : this.actByThrusters(underWay, time_s);

    const { torque_n_m, torque_noise } = this.scenario.truth;
    const sigma_n_m = torque_noise / Math.sqrt(time_s - start_s);
    const disturbance_B_n_m = addScaled(torque_n_m, this.torqueNoise.normalVector(), sigma_n_m);
    this.body.advance(time_s, add(disturbance_B_n_m, applied_B_n_m), spin);
    this.lvlh = lvlh(this.orbit.motionAt(time_s));
    this.frame = this.pointing(time_s, this.lvlh);
    return known_B_n_m;
  }

  private actByThrusters(underWay: Manoeuvre[], until_s: number): Action {
    if (underWay.length > 0) {
      const slew_B_n_m = this.slewTorque_B_n_m(underWay, until_s) ?? [0, 0, 0];
      const applied_B_n_m = add(slew_B_n_m, this.kickTorque_B_n_m(underWay, until_s));
      return { known_B_n_m: null, applied_B_n_m };
    }
    const { time_s: now_s, q_BI, omega_BI_B } = this.body.state;
    const omega_BN_B = subtract(omega_BI_B, this.omega_NI_B(q_BI));
    const q_BN = this.attitudeIn(this.frame);
    const known_B_n_m = this.controller.torque_B_n_m(q_BN, omega_BN_B, until_s - now_s);
    return { known_B_n_m, applied_B_n_m: known_B_n_m ?? [0, 0, 0] };
  }

  /** The wheels fly the slews, and take up the unloading torque. A kick still comes from outside. */
  private actByWheels(wheels: Wheels, underWay: Manoeuvre[], until_s: number): Action {
    const { enabled } = this.scenario.spacecraft.control;
    const known_B_n_m = enabled ? wheels.unloading_B_n_m() : null;
    const unloading_B_n_m = known_B_n_m ?? [0, 0, 0];
    const wanted_B_n_m =
      this.slewTorque_B_n_m(underWay, until_s) ??
      (enabled ? this.holdingTorque_B_n_m(wheels.settings.response_s, until_s) : [0, 0, 0]);
    return {
      known_B_n_m,
      applied_B_n_m: add(unloading_B_n_m, this.kickTorque_B_n_m(underWay, until_s)),
      spin: wheels.drive(subtract(wanted_B_n_m, unloading_B_n_m), until_s - this.body.state.time_s),
    };
  }

  /** Critically damped. */
  private holdingTorque_B_n_m(response_s: number, until_s: number): Vec3 {
    const { time_s: now_s, q_BI, omega_BI_B } = this.body.state;
    const error_rad = attitudeError(this.attitudeIn(this.frame), this.controller.q_target);
    const perSecond = Math.min(0.5 / response_s, MAX_RETURN_RAD_S / norm(error_rad));
    const aim_BI_B = addScaled(this.omega_NI_B(q_BI), error_rad, -perSecond);
    const share = (2 * (until_s - now_s)) / response_s;
    return this.torqueToReach(
      addScaled(omega_BI_B, subtract(aim_BI_B, omega_BI_B), share),
      until_s,
    );
  }

  /** Two manoeuvres share a tick only when one ends in it; of two slews, the later then steers. */
  private slewTorque_B_n_m(underWay: Manoeuvre[], until_s: number): Vec3 | null {
    let torque_B_n_m: Vec3 | null = null;
    for (const manoeuvre of underWay) {
      const { turn_deg } = manoeuvre;
      if (turn_deg) torque_B_n_m = this.steer(this.slewFor(manoeuvre, turn_deg), until_s);
    }
    return torque_B_n_m;
  }

  private kickTorque_B_n_m(underWay: Manoeuvre[], until_s: number): Vec3 {
    const now_s = this.body.state.time_s;
    let torque_B_n_m: Vec3 = [0, 0, 0];
    for (const manoeuvre of underWay) {
      if (!manoeuvre.kick_deg_s) continue;
      const share = shareOf(manoeuvre, now_s, until_s);
      const kick_rad_s = scale(manoeuvre.kick_deg_s, RAD_PER_DEG);
      const impulse_B_n_m_s = transform(this.inertia_kg_m2, kick_rad_s);
      torque_B_n_m = addScaled(torque_B_n_m, impulse_B_n_m_s, share / (until_s - now_s));
    }
    return torque_B_n_m;
  }

  /** A slew is planned when it begins, from wherever the body then is. */
  private slewFor(manoeuvre: Manoeuvre, turn_deg: Vec3): Slew {
    let slew = this.slews.get(manoeuvre);
    if (!slew) {
      slew = new Slew(this.attitudeIn(this.frame), turn_deg, manoeuvre.at_s, manoeuvre.duration_s);
      this.slews.set(manoeuvre, slew);
      this.controller.hold(slew.planned_q_BN(endOf_s(manoeuvre)));
    }
    return slew;
  }

  private steer(slew: Slew, until_s: number): Vec3 {
    const wanted_BI_B = add(
      slew.wanted_omega_BN_B(this.attitudeIn(this.frame), this.body.state.time_s, until_s),
      this.omega_NI_B(multiply(slew.planned_q_BN(until_s), this.frame.q_NI)),
    );
    return this.torqueToReach(wanted_BI_B, until_s);
  }

  /** Euler's equations, solved for the torque that reaches a rate by `until_s`. */
  private torqueToReach(wanted_BI_B: Vec3, until_s: number): Vec3 {
    const { time_s: now_s, omega_BI_B } = this.body.state;
    const midway_BI_B = scale(add(omega_BI_B, wanted_BI_B), 0.5);
    let momentum_B_n_m_s = transform(this.inertia_kg_m2, midway_BI_B);
    if (this.wheels) momentum_B_n_m_s = add(momentum_B_n_m_s, this.wheels.momentum_B_n_m_s);
    const impulse_B_n_m_s = transform(this.inertia_kg_m2, subtract(wanted_BI_B, omega_BI_B));
    return addScaled(cross(midway_BI_B, momentum_B_n_m_s), impulse_B_n_m_s, 1 / (until_s - now_s));
  }

  private attitudeIn({ q_NI }: NavigationFrame): Quaternion {
    return normalize(multiply(this.body.state.q_BI, conjugate(q_NI)));
  }

  private omega_NI_B(q_BI: Quaternion): Vec3 {
    return transform(toDcm(q_BI), this.frame.omega_NI_I);
  }
}
