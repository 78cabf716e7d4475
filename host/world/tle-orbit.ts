/** An orbit from a two-line element set, by SGP4. */
import { type SatRec, sgp4, twoline2satrec } from "satellite.js";
import { EARTH_RADIUS_M, S_PER_DAY } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import { fromRotationVector, toDcm } from "../common/quaternion.js";
import {
  add,
  addScaled,
  type Mat3,
  norm,
  scale,
  subtract,
  transform,
  type Vec3,
} from "../common/vector.js";
import { type Tle, tleEpoch_s } from "../formats/tle.js";
import { Heavens } from "./celestial.js";
import type { Motion, Orbit } from "./orbit.js";

const LOWEST_KM = 100;
/** As for a circular orbit. Higher up, the GPS satellites' narrow beams would have to be modelled. */
const HIGHEST_KM = 3000;
/** SGP4's own velocity is not quite the rate of its position, so positions are differenced. */
const STEP_S = 0.25;
const DECAY_CHECKS = 2000;

export class TleOrbit implements Orbit {
  private readonly record: SatRec;
  private readonly sinceEpoch_s: number;
  /** From the true equator and mean equinox, SGP4's frame. */
  private readonly dcm_IT: Mat3;
  private last?: { time_s: number; motion: Motion };

  /** Refuses an orbit that does not last from its epoch to the end of the run. */
  constructor(tle: Tle, start_gps_s: number, duration_s: number) {
    this.record = twoline2satrec(tle[tle.length - 2], tle[tle.length - 1]);
    this.sinceEpoch_s = start_gps_s - tleEpoch_s(tle);
    const { sidereal_rad } = new Heavens(start_gps_s);
    this.dcm_IT = toDcm(fromRotationVector([0, 0, sidereal_rad]));

    // Long after a decay, SGP4's series give a plausible orbit again.
    for (let check = 0; check <= DECAY_CHECKS; check++) {
      const share = check / DECAY_CHECKS;
      this.position_I_m(share * (this.sinceEpoch_s + duration_s) - this.sinceEpoch_s);
    }
  }

  motionAt(time_s: number): Motion {
    if (this.last?.time_s === time_s) return this.last.motion;
    const before_I_m = this.position_I_m(time_s - STEP_S);
    const position_I_m = this.position_I_m(time_s);
    const after_I_m = this.position_I_m(time_s + STEP_S);
    const bend_I_m = addScaled(add(before_I_m, after_I_m), position_I_m, -2);
    const motion = {
      position_I_m,
      velocity_I_m_s: scale(subtract(after_I_m, before_I_m), 0.5 / STEP_S),
      acceleration_I_m_s2: scale(bend_I_m, 1 / STEP_S ** 2),
    };
    this.last = { time_s, motion };
    return motion;
  }

  private position_I_m(time_s: number): Vec3 {
    const age_s = this.sinceEpoch_s + time_s;
    const position_km = sgp4(this.record, age_s / 60)?.position;
    const position_T_m: Vec3 = position_km
      ? [1000 * position_km.x, 1000 * position_km.y, 1000 * position_km.z]
      : [0, 0, 0];
    const height_km = (norm(position_T_m) - EARTH_RADIUS_M) / 1000;
    if (height_km >= LOWEST_KM && height_km <= HIGHEST_KM)
      return transform(this.dcm_IT, position_T_m);

    const when = `${Math.abs(age_s / S_PER_DAY).toFixed(2)} days ${age_s < 0 ? "before" : "after"} its epoch`;
    throw new InputError(
      height_km > HIGHEST_KM
        ? `orbit.tle: the satellite is above ${HIGHEST_KM} km ${when}; only low orbits are modelled`
        : `orbit.tle: the satellite has decayed (below ${LOWEST_KM} km, by SGP4) ${when}. ` +
            "Set start_gps_time_s and duration_s nearer to the epoch, or use another TLE",
    );
  }
}
