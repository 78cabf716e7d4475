import { EARTH_ECCENTRICITY_SQUARED } from "./constants.js";

/** Of an Earth-fixed position near the ellipsoid, as the flight module takes it on a roof. */
export function geodeticLatitude_rad([x_m, y_m, z_m]: readonly number[]): number {
  return Math.atan2(z_m, (1 - EARTH_ECCENTRICITY_SQUARED) * Math.hypot(x_m, y_m));
}
