/**
 * Where the spacecraft is. The inertial frame I is the Earth-fixed frame as it stood at the start,
 * and the truth model's times are seconds since then.
 */
import { EARTH_MU_M3_S2, RAD_PER_DEG } from "../common/constants.js";
import { fromDcm } from "../common/quaternion.js";
import {
  addScaled,
  cross,
  dot,
  type Quaternion,
  scale,
  unit,
  type Vec3,
} from "../common/vector.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { orbitRadius_m } from "../formats/scenario/values.js";

export interface Motion {
  position_I_m: Vec3;
  velocity_I_m_s: Vec3;
  /** Absent where it lies in the plane of the other two. */
  acceleration_I_m_s2?: Vec3;
}

export interface Orbit {
  motionAt(time_s: number): Motion;
}

export interface NavigationFrame {
  q_NI: Quaternion;
  omega_NI_I: Vec3;
}

export class CircularOrbit implements Orbit {
  private readonly radius_m: number;
  private readonly rate_rad_s: number;
  private readonly startAngle_rad: number;
  private readonly plane: OrbitPlane;

  constructor(scenario: Scenario) {
    const { inclination_deg, node_deg, latitude_argument_deg } = scenario.orbit;
    this.radius_m = orbitRadius_m(scenario);
    this.rate_rad_s = Math.sqrt(EARTH_MU_M3_S2 / this.radius_m ** 3);
    this.startAngle_rad = latitude_argument_deg * RAD_PER_DEG;
    this.plane = new OrbitPlane(inclination_deg * RAD_PER_DEG, node_deg * RAD_PER_DEG);
  }

  motionAt(time_s: number): Motion {
    const angle_rad = this.startAngle_rad + this.rate_rad_s * time_s;
    const x_m = this.radius_m * Math.cos(angle_rad);
    const y_m = this.radius_m * Math.sin(angle_rad);
    return {
      position_I_m: this.plane.vector(x_m, y_m),
      velocity_I_m_s: this.plane.vector(-y_m * this.rate_rad_s, x_m * this.rate_rad_s),
    };
  }
}

export class OrbitPlane {
  private readonly toNode: Vec3;
  private readonly pastNode: Vec3;

  constructor(inclination_rad: number, node_rad: number) {
    const cosNode = Math.cos(node_rad);
    const sinNode = Math.sin(node_rad);
    const cosInclination = Math.cos(inclination_rad);
    this.toNode = [cosNode, sinNode, 0];
    this.pastNode = [
      -sinNode * cosInclination,
      cosNode * cosInclination,
      Math.sin(inclination_rad),
    ];
  }

  /** From its parts towards the ascending node and a quarter of an orbit past it. */
  vector(x: number, y: number): Vec3 {
    return addScaled(scale(this.toNode, x), this.pastNode, y);
  }
}

/**
 * LVLH: z to nadir, y against the orbit normal, x along track. It turns about the normal at h/r², and
 * about the radius as far as a force across the plane turns the plane.
 */
export function lvlh(motion: Motion): NavigationFrame {
  const { position_I_m, velocity_I_m_s, acceleration_I_m_s2 } = motion;
  const momentum_I = cross(position_I_m, velocity_I_m_s);
  const z_I = scale(unit(position_I_m), -1);
  const y_I = scale(unit(momentum_I), -1);
  const inPlane_I = scale(momentum_I, 1 / dot(position_I_m, position_I_m));
  const across = acceleration_I_m_s2 ? dot(acceleration_I_m_s2, momentum_I) : 0;
  return {
    q_NI: fromDcm([cross(y_I, z_I), y_I, z_I]),
    omega_NI_I: addScaled(inPlane_I, position_I_m, across / dot(momentum_I, momentum_I)),
  };
}
