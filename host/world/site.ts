/** A place on the WGS 84 ellipsoid, carried round by the Earth. */
import {
  EARTH_ECCENTRICITY_SQUARED,
  EARTH_RADIUS_M,
  EARTH_RATE_RAD_S,
  RAD_PER_DEG,
} from "../common/constants.js";
import { fromEuler } from "../common/quaternion.js";
import { cross, type Quaternion, type Vec3 } from "../common/vector.js";
import type { Scenario } from "../formats/scenario/schema.js";
import type { Motion, Orbit } from "./orbit.js";

export class Site implements Orbit {
  readonly omega_NI_N: Vec3;
  private readonly latitude_rad: number;
  private readonly longitude_rad: number;
  private readonly fromAxis_m: number;
  private readonly fromEquator_m: number;

  constructor({ latitude_deg, longitude_deg, height_m }: Scenario["site"]) {
    this.latitude_rad = latitude_deg * RAD_PER_DEG;
    this.longitude_rad = longitude_deg * RAD_PER_DEG;
    const sine = Math.sin(this.latitude_rad);
    const cosine = Math.cos(this.latitude_rad);
    const normal_m = EARTH_RADIUS_M / Math.sqrt(1 - EARTH_ECCENTRICITY_SQUARED * sine * sine);
    this.fromAxis_m = (normal_m + height_m) * cosine;
    this.fromEquator_m = (normal_m * (1 - EARTH_ECCENTRICITY_SQUARED) + height_m) * sine;
    this.omega_NI_N = [EARTH_RATE_RAD_S * cosine, 0, -EARTH_RATE_RAD_S * sine];
  }

  motionAt(time_s: number): Motion {
    const angle_rad = this.meridianAt(time_s);
    const position_I_m: Vec3 = [
      this.fromAxis_m * Math.cos(angle_rad),
      this.fromAxis_m * Math.sin(angle_rad),
      this.fromEquator_m,
    ];
    return { position_I_m, velocity_I_m_s: cross([0, 0, EARTH_RATE_RAD_S], position_I_m) };
  }

  /** North-east-down. */
  q_NI(time_s: number): Quaternion {
    return fromEuler([0, -Math.PI / 2 - this.latitude_rad, this.meridianAt(time_s)]);
  }

  private meridianAt(time_s: number): number {
    return this.longitude_rad + EARTH_RATE_RAD_S * time_s;
  }
}
