/** The frame in which the controller holds the attitude. It stands in for N wherever one is wanted. */
import { S_PER_DAY } from "../common/constants.js";
import { conjugate, fromDcm, multiply } from "../common/quaternion.js";
import { cross, scale } from "../common/vector.js";
import { lookingAlong } from "../formats/scenario/boresight.js";
import type { Scenario } from "../formats/scenario/schema.js";
import type { Heavens } from "./celestial.js";
import type { NavigationFrame } from "./orbit.js";

const SUN_RATE_RAD_S = (2 * Math.PI) / (365.2422 * S_PER_DAY);

export type Pointing = (time_s: number, lvlh: NavigationFrame) => NavigationFrame;

export function pointingOf({ spacecraft }: Scenario, heavens: Heavens): Pointing {
  if (spacecraft.pointing === "nadir") return (_, lvlh) => lvlh;
  if (spacecraft.pointing === "inertial") {
    const stars: NavigationFrame = { q_NI: heavens.q_GI, omega_NI_I: [0, 0, 0] };
    return () => stars;
  }
  // S has −z to the Sun and y to the ecliptic's north pole.
  const q_BS = conjugate(lookingAlong(spacecraft.sun_axis));
  return (time_s) => {
    const { sun_I, eclipticPole_I } = heavens.sunAt(time_s);
    const z_I = scale(sun_I, -1);
    return {
      q_NI: multiply(q_BS, fromDcm([cross(eclipticPole_I, z_I), eclipticPole_I, z_I])),
      omega_NI_I: scale(eclipticPole_I, SUN_RATE_RAD_S),
    };
  };
}
