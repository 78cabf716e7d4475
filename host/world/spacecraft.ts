import { RAD_PER_DEG } from "../common/constants.js";
import { conjugate, fromEuler, multiply, normalize, toDcm } from "../common/quaternion.js";
import { Random } from "../common/random.js";
import {
  add,
  addScaled,
  type Quaternion,
  scale,
  subtract,
  transform,
  type Vec3,
} from "../common/vector.js";
import type { Scenario } from "../formats/scenario-schema.js";
import { inertia_kg_m2 } from "../formats/scenario-values.js";
import { DeadbandController } from "./controller.js";
import { lvlh, type NavigationFrame, type Orbit } from "./orbit.js";
import { RigidBody } from "./rigid-body.js";

/** A rigid body in orbit, with its controller and the torques that disturb it. */
export class Spacecraft {
  readonly body: RigidBody;
  private readonly controller: DeadbandController;
  private readonly torqueNoise: Random;
  private frame: NavigationFrame;

  constructor(
    private readonly scenario: Scenario,
    private readonly orbit: Orbit,
  ) {
    const { attitude_deg, rate_deg_s, control } = scenario.spacecraft;
    this.frame = lvlh(orbit.motionAt(0));
    const q_BN = fromEuler(scale(attitude_deg, RAD_PER_DEG));
    const q_BI = multiply(q_BN, this.frame.q_NI);
    const omega_BI_B = addScaled(this.omega_NI_B(q_BI), rate_deg_s, RAD_PER_DEG);

    this.body = new RigidBody(inertia_kg_m2(scenario), orbit, { time_s: 0, q_BI, omega_BI_B });
    this.controller = new DeadbandController(control, inertia_kg_m2(scenario), q_BN);
    this.torqueNoise = new Random(scenario.seed, "torque noise");
  }

  get q_BN(): Quaternion {
    return normalize(multiply(this.body.state.q_BI, conjugate(this.frame.q_NI)));
  }

  /** Flies to a time. Returns the control torque that acted until then, or null for none. */
  advance(time_s: number): Vec3 | null {
    const { time_s: start_s, q_BI, omega_BI_B } = this.body.state;
    const span_s = time_s - start_s;
    const omega_BN_B = subtract(omega_BI_B, this.omega_NI_B(q_BI));
    const control_B_n_m = this.controller.torque_B_n_m(this.q_BN, omega_BN_B, span_s);

    const { torque_n_m, torque_noise } = this.scenario.truth;
    const sigma_n_m = torque_noise / Math.sqrt(span_s);
    const disturbance_B_n_m = addScaled(torque_n_m, this.torqueNoise.normalVector(), sigma_n_m);

    this.body.advance(time_s, add(disturbance_B_n_m, control_B_n_m ?? [0, 0, 0]));
    this.frame = lvlh(this.orbit.motionAt(time_s));
    return control_B_n_m;
  }

  private omega_NI_B(q_BI: Quaternion): Vec3 {
    return transform(toDcm(q_BI), this.frame.omega_NI_I);
  }
}
