/**
 * The stars and the Sun as seen from the truth model's frame I, the Earth-fixed frame at the start.
 * They only give the controller its aim, so nutation is left out and UT1 is taken as UTC: 0.007° at most.
 */
import { gstime } from "satellite.js";
import { RAD_PER_DEG, S_PER_DAY } from "../common/constants.js";
import { utcOfGpsTime_s } from "../common/leap-seconds.js";
import { conjugate, fromRotationVector, multiply, toDcm } from "../common/quaternion.js";
import { type Quaternion, transform, type Vec3 } from "../common/vector.js";

const JULIAN_DAY_OF_1970 = 2_440_587.5;
const JULIAN_DAY_OF_2000 = 2_451_545;
const DAYS_PER_CENTURY = 36_525;
const RAD_PER_ARCSECOND = RAD_PER_DEG / 3600;

function aboutZ(angle_rad: number): Quaternion {
  return fromRotationVector([0, 0, angle_rad]);
}

export class Heavens {
  /** Greenwich mean sidereal time at the start: the turn from the equinox of date to I. */
  readonly sidereal_rad: number;
  private readonly start_days: number;

  constructor(start_gps_s: number) {
    const julianDay = JULIAN_DAY_OF_1970 + utcOfGpsTime_s(start_gps_s) / S_PER_DAY;
    this.sidereal_rad = gstime(julianDay);
    this.start_days = julianDay - JULIAN_DAY_OF_2000;
  }

  /** From I to GCRF, by the precession of IAU 1976. */
  get q_GI(): Quaternion {
    const t = this.start_days / DAYS_PER_CENTURY;
    const zeta_rad = t * (2306.2181 + 0.30188 * t) * RAD_PER_ARCSECOND;
    const theta_rad = t * (2004.3109 - 0.42665 * t) * RAD_PER_ARCSECOND;
    const z_rad = t * (2306.2181 + 1.09468 * t) * RAD_PER_ARCSECOND;
    const tilted = multiply(fromRotationVector([0, theta_rad, 0]), aboutZ(-zeta_rad));
    return conjugate(multiply(aboutZ(this.sidereal_rad - z_rad), tilted));
  }

  /** Unit vectors, by the Astronomical Almanac's short formula, which is good to 0.01°. */
  sunAt(time_s: number): { sun_I: Vec3; eclipticPole_I: Vec3 } {
    const days = this.start_days + time_s / S_PER_DAY;
    const anomaly_rad = (357.528 + 0.9856003 * days) * RAD_PER_DEG;
    const centre_deg = 1.915 * Math.sin(anomaly_rad) + 0.02 * Math.sin(2 * anomaly_rad);
    const longitude_rad = (280.46 + 0.9856474 * days + centre_deg) * RAD_PER_DEG;
    const obliquity_rad = (23.439 - 4e-7 * days) * RAD_PER_DEG;
    const fromEcliptic = toDcm(
      multiply(aboutZ(this.sidereal_rad), fromRotationVector([-obliquity_rad, 0, 0])),
    );
    return {
      sun_I: transform(fromEcliptic, [Math.cos(longitude_rad), Math.sin(longitude_rad), 0]),
      eclipticPole_I: transform(fromEcliptic, [0, 0, 1]),
    };
  }
}
