import { EARTH_RADIUS_M } from "../common/constants.js";
import { clamp } from "../common/numbers.js";
import { dot, type Vec3 } from "../common/vector.js";

/** A ray that grazes the atmosphere is bent and delayed too much to use. */
const BLOCKING_RADIUS_M = EARTH_RADIUS_M + 100_000;
const HORIZON_CN0_DB_HZ = 36;
const ZENITH_CN0_DB_HZ = 50;

export function clearsEarth(position_I_m: Vec3, sight_I: Vec3): boolean {
  const toLowestPoint_m = -dot(position_I_m, sight_I);
  if (toLowestPoint_m <= 0) return true;
  return dot(position_I_m, position_I_m) - toLowestPoint_m ** 2 > BLOCKING_RADIUS_M ** 2;
}

/** In radians above the antennas' ground plane. They look along −z unless another boresight is given. */
export function elevationOf(sight_B: Vec3, boresight_B: Vec3 = [0, 0, -1]): number {
  return Math.asin(clamp(dot(sight_B, boresight_B), -1, 1));
}

/** A patch antenna's gain falls off towards its ground plane. */
export function signalStrength_db_hz(sight_B: Vec3, boresight_B: Vec3): number {
  const rise_db = (ZENITH_CN0_DB_HZ - HORIZON_CN0_DB_HZ) * dot(sight_B, boresight_B);
  return Math.round(HORIZON_CN0_DB_HZ + rise_db);
}
