// The inertial frame I is the Earth-fixed frame E as it stood at GPS time zero.
import { Mat3 } from "../math/mat3";
import { seconds } from "../math/scalar";
import { Vec3 } from "../math/vec3";

/** IS-GPS-200's values, which the broadcast orbits assume. */
export const MU_M3_S2: f64 = 3.986005e14;
export const EARTH_RATE_RAD_S: f64 = 7.2921151467e-5;
export const EARTH_RADIUS_M: f64 = 6_378_137;
/** Square of the WGS 84 ellipsoid's polar radius over its equatorial one. */
const ROUNDNESS: f64 = 1 - 6.69437999014e-3;
const J2: f64 = 1.08262668e-3;
const TURN_RAD: f64 = 2 * Math.PI;

export function earthAngle_rad(time_us: i64): f64 {
  const angle = EARTH_RATE_RAD_S * seconds(time_us);
  return angle - TURN_RAD * nearest(angle / TURN_RAD);
}

/** How far the Earth has turned at one time. */
@unmanaged
export class EarthTurn {
  private cos: f64;
  private sin: f64;

  @inline static reserve(): EarthTurn {
    return changetype<EarthTurn>(memory.data(offsetof<EarthTurn>(), 8));
  }

  set(time_us: i64): void {
    const angle = earthAngle_rad(time_us);
    this.cos = Math.cos(angle);
    this.sin = Math.sin(angle);
  }

  toEarthFixed(v_E: Vec3, v_I: Vec3): void {
    v_E.set(this.cos * v_I.x + this.sin * v_I.y, this.cos * v_I.y - this.sin * v_I.x, v_I.z);
  }

  toInertial(v_I: Vec3, v_E: Vec3): void {
    v_I.set(this.cos * v_E.x - this.sin * v_E.y, this.cos * v_E.y + this.sin * v_E.x, v_E.z);
  }
}

/** Central gravity and the equatorial bulge. */
export function gravity(acceleration_I: Vec3, position_I: Vec3): void {
  const perRadius2 = 1 / max(position_I.dot(position_I), 1e12);
  const central = -MU_M3_S2 * perRadius2 * sqrt(perRadius2);
  const bulge = central * (1.5 * J2 * EARTH_RADIUS_M * EARTH_RADIUS_M) * perRadius2;
  const level = central + bulge * (1 - 5 * position_I.z * position_I.z * perRadius2);
  acceleration_I.set(
    level * position_I.x,
    level * position_I.y,
    (level + 2 * bulge) * position_I.z,
  );
}

/** North, east and down at a place near the ellipsoid. */
export function northEastDown(dcm_NE: Mat3, position_E: Vec3): void {
  const north = dcm_NE.row(0);
  const east = dcm_NE.row(1);
  const down = dcm_NE.row(2);
  down.set(-position_E.x, -position_E.y, -position_E.z / ROUNDNESS);
  down.setUnit(down);
  east.set(down.y, -down.x, 0);
  if (east.setUnit(east) == 0) east.setAxis(1);
  north.setCross(east, down);
}
