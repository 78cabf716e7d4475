import { RAD_PER_DEG } from "../common/constants.js";
import { conjugate, fromEuler, multiply, normalize, toDcm } from "../common/quaternion.js";
import { Random } from "../common/random.js";
import {
  add,
  addScaled,
  cross,
  type Mat3,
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
import { RigidBody } from "./rigid-body.js";
import { Slew } from "./slew.js";
import { clearsEarth } from "./visibility.js";

/** A rigid body in orbit, with its controller and the torques that disturb it. */
export class Spacecraft implements Platform {
  readonly hasClearView = clearsEarth;
  readonly body: RigidBody;
  private readonly controller: DeadbandController;
  private readonly torqueNoise: Random;
  private readonly inertia_kg_m2: Mat3;
  private readonly slews = new Map<Manoeuvre, Slew>();
  private frame: NavigationFrame;

  constructor(
    private readonly scenario: Scenario,
    readonly orbit: Orbit,
  ) {
    const { attitude_deg, rate_deg_s, control } = scenario.spacecraft;
    this.frame = lvlh(orbit.motionAt(0));
    const q_BN = fromEuler(scale(attitude_deg, RAD_PER_DEG));
    const q_BI = multiply(q_BN, this.frame.q_NI);
    const omega_BI_B = addScaled(this.omega_NI_B(q_BI), rate_deg_s, RAD_PER_DEG);

    this.inertia_kg_m2 = inertia_kg_m2(scenario);
    this.body = new RigidBody(this.inertia_kg_m2, orbit, { time_s: 0, q_BI, omega_BI_B });
    this.controller = new DeadbandController(control, this.inertia_kg_m2, q_BN);
    this.torqueNoise = new Random(scenario.seed, "torque noise");
  }

  get q_BN(): Quaternion {
    return normalize(multiply(this.body.state.q_BI, conjugate(this.frame.q_NI)));
  }

  advance(time_s: number): Vec3 | null {
    const { time_s: start_s, q_BI, omega_BI_B } = this.body.state;
    const span_s = time_s - start_s;
    const omega_BN_B = subtract(omega_BI_B, this.omega_NI_B(q_BI));
    const underWay = this.scenario.manoeuvres.filter(
      (manoeuvre) => manoeuvre.at_s < time_s && endOf_s(manoeuvre) > start_s,
    );
    const control_B_n_m =
      underWay.length > 0 ? null : this.controller.torque_B_n_m(this.q_BN, omega_BN_B, span_s);

    const { torque_n_m, torque_noise } = this.scenario.truth;
    const sigma_n_m = torque_noise / Math.sqrt(span_s);
    const disturbance_B_n_m = addScaled(torque_n_m, this.torqueNoise.normalVector(), sigma_n_m);
    const applied_B_n_m = control_B_n_m ?? this.manoeuvreTorque_B_n_m(underWay, time_s);

    this.body.advance(time_s, add(disturbance_B_n_m, applied_B_n_m));
    this.frame = lvlh(this.orbit.motionAt(time_s));
    return control_B_n_m;
  }

  /** Two manoeuvres share a tick only when one ends in it; of two slews, the later then steers. */
  private manoeuvreTorque_B_n_m(underWay: Manoeuvre[], until_s: number): Vec3 {
    const now_s = this.body.state.time_s;
    let slew_B_n_m: Vec3 = [0, 0, 0];
    let kick_B_n_m: Vec3 = [0, 0, 0];
    for (const manoeuvre of underWay.sort((a, b) => a.at_s - b.at_s)) {
      const { turn_deg, kick_deg_s } = manoeuvre;
      if (turn_deg) slew_B_n_m = this.steer(this.slewFor(manoeuvre, turn_deg), until_s);
      if (kick_deg_s) {
        const share = shareOf(manoeuvre, now_s, until_s);
        const impulse_B_n_m_s = transform(this.inertia_kg_m2, scale(kick_deg_s, RAD_PER_DEG));
        kick_B_n_m = addScaled(kick_B_n_m, impulse_B_n_m_s, share / (until_s - now_s));
      }
    }
    return add(slew_B_n_m, kick_B_n_m);
  }

  /** A slew is planned when it begins, from wherever the body then is. */
  private slewFor(manoeuvre: Manoeuvre, turn_deg: Vec3): Slew {
    let slew = this.slews.get(manoeuvre);
    if (!slew) {
      slew = new Slew(this.q_BN, turn_deg, manoeuvre.at_s, manoeuvre.duration_s);
      this.slews.set(manoeuvre, slew);
      this.controller.hold(slew.planned_q_BN(endOf_s(manoeuvre)));
    }
    return slew;
  }

  /** Euler's equations, solved for the torque that reaches the slew's rate by `until_s`. */
  private steer(slew: Slew, until_s: number): Vec3 {
    const { time_s: now_s, omega_BI_B } = this.body.state;
    const wanted_BI_B = add(
      slew.wanted_omega_BN_B(this.q_BN, now_s, until_s),
      this.omega_NI_B(multiply(slew.planned_q_BN(until_s), this.frame.q_NI)),
    );
    const midway_BI_B = scale(add(omega_BI_B, wanted_BI_B), 0.5);
    const gyroscopic_B_n_m = cross(midway_BI_B, transform(this.inertia_kg_m2, midway_BI_B));
    const impulse_B_n_m_s = transform(this.inertia_kg_m2, subtract(wanted_BI_B, omega_BI_B));
    return addScaled(gyroscopic_B_n_m, impulse_B_n_m_s, 1 / (until_s - now_s));
  }

  private omega_NI_B(q_BI: Quaternion): Vec3 {
    return transform(toDcm(q_BI), this.frame.omega_NI_I);
  }
}
