/** What the covariance analysis takes from a scenario. */
import { RAD_PER_DEG } from "../../common/constants.js";
import { fromEuler, toDcm } from "../../common/quaternion.js";
import {
  addScaled,
  type Mat3,
  scale,
  transform,
  transpose,
  type Vec3,
} from "../../common/vector.js";
import { antennaDcm_AB } from "../../formats/scenario/boresight.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { orbitPeriod_s } from "../../formats/scenario/values.js";
import { parametersFor } from "../../harness/parameters.js";
import type { ParameterTable } from "../../link/definitions/parameters.js";
import { frozenSky_deg, type SkyPosition } from "./frozen-sky.js";

export interface Setup {
  parameters: ParameterTable;
  attitudeSigma_rad: number;
  omega_BI_B: Vec3;
  nadir_B: Vec3;
  /** 3μ/R³; zero on the roof. */
  gradient_s2: number;
  /** The satellites that the antennas hear. */
  sky_deg: SkyPosition[];
  /** From the antennas' frame, in which that sky is given. */
  dcm_BA: Mat3;
  interval_s: number;
  duration_s: number;
}

export function setupOf(scenario: Scenario): Setup {
  const { covariance, spacecraft, array, frame } = scenario;
  const dcm_BN = toDcm(fromEuler(scale(spacecraft.attitude_deg, RAD_PER_DEG)));
  const orbitRate_rad_s = frame === "orbit" ? (2 * Math.PI) / orbitPeriod_s(scenario) : 0;
  const frameRate_rad_s = spacecraft.pointing === "nadir" ? orbitRate_rad_s : 0;
  const omega_NI_B = transform(dcm_BN, [0, -frameRate_rad_s, 0]);
  // A controller soon stops whatever rate the spacecraft starts with.
  const held = frame === "orbit" && spacecraft.control.enabled;
  const heard = frozenSky_deg(scenario).filter(
    ([, elevation_deg]) => elevation_deg >= array.mask_deg,
  );
  return {
    parameters: {
      ...parametersFor(scenario),
      initial_rate_rad_s: [covariance.initial_rate_deg_s * RAD_PER_DEG],
    },
    attitudeSigma_rad: covariance.initial_attitude_deg * RAD_PER_DEG,
    omega_BI_B: addScaled(omega_NI_B, spacecraft.rate_deg_s, held ? 0 : RAD_PER_DEG),
    nadir_B: transform(dcm_BN, [0, 0, 1]),
    gradient_s2: 3 * orbitRate_rad_s ** 2,
    sky_deg: covariance.gps ? heard : [],
    dcm_BA: transpose(antennaDcm_AB(scenario)),
    interval_s: scenario.gps.interval_s,
    duration_s: covariance.duration_s,
  };
}

/** In their own frame the antennas look along −z. */
export function lineOfSight_B(position: SkyPosition, dcm_BA: Mat3): Vec3 {
  const [azimuth_rad, elevation_rad] = position.map((angle_deg) => angle_deg * RAD_PER_DEG);
  const level = Math.cos(elevation_rad);
  const up = Math.sin(elevation_rad);
  return transform(dcm_BA, [level * Math.cos(azimuth_rad), level * Math.sin(azimuth_rad), -up]);
}
