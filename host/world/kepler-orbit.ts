/** An unperturbed ellipse. */
import { EARTH_MU_M3_S2, RAD_PER_DEG } from "../common/constants.js";
import { eccentricAnomaly } from "../common/kepler.js";
import type { Vec3 } from "../common/vector.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { orbitRadius_m } from "../formats/scenario/values.js";
import { type Motion, type Orbit, OrbitPlane } from "./orbit.js";

export class KeplerOrbit implements Orbit {
  private readonly major_m: number;
  private readonly minor_m: number;
  private readonly eccentricity: number;
  private readonly rate_rad_s: number;
  private readonly perigee_rad: number;
  private readonly startMean_rad: number;
  private readonly plane: OrbitPlane;

  constructor(scenario: Scenario) {
    const { inclination_deg, node_deg, latitude_argument_deg, perigee_deg } = scenario.orbit;
    const e = (this.eccentricity = scenario.orbit.eccentricity);
    const roundness = Math.sqrt(1 - e * e);
    this.major_m = orbitRadius_m(scenario);
    this.minor_m = this.major_m * roundness;
    this.rate_rad_s = Math.sqrt(EARTH_MU_M3_S2 / this.major_m ** 3);
    this.perigee_rad = perigee_deg * RAD_PER_DEG;
    const true_rad = (latitude_argument_deg - perigee_deg) * RAD_PER_DEG;
    const eccentric_rad = Math.atan2(roundness * Math.sin(true_rad), e + Math.cos(true_rad));
    this.startMean_rad = eccentric_rad - e * Math.sin(eccentric_rad);
    this.plane = new OrbitPlane(inclination_deg * RAD_PER_DEG, node_deg * RAD_PER_DEG);
  }

  motionAt(time_s: number): Motion {
    const { major_m, minor_m, eccentricity } = this;
    const anomaly_rad = eccentricAnomaly(
      this.startMean_rad + this.rate_rad_s * time_s,
      eccentricity,
    );
    const [cos, sin] = [Math.cos(anomaly_rad), Math.sin(anomaly_rad)];
    const rate_rad_s = this.rate_rad_s / (1 - eccentricity * cos);
    return {
      position_I_m: this.fromPerigee(major_m * (cos - eccentricity), minor_m * sin),
      velocity_I_m_s: this.fromPerigee(-major_m * sin * rate_rad_s, minor_m * cos * rate_rad_s),
    };
  }

  private fromPerigee(x: number, y: number): Vec3 {
    const [cos, sin] = [Math.cos(this.perigee_rad), Math.sin(this.perigee_rad)];
    return this.plane.vector(x * cos - y * sin, x * sin + y * cos);
  }
}
