export const RAD_PER_DEG = Math.PI / 180;
export const DEG_PER_RAD = 180 / Math.PI;
export const M_PER_MM = 1e-3;
export const US_PER_S = 1e6;
export const S_PER_HOUR = 3600;
export const S_PER_DAY = 86_400;
export const S_PER_WEEK = 604_800;
export const RAD_S_PER_DEG_H = RAD_PER_DEG / S_PER_HOUR;

/** The values of IS-GPS-200, which the orbit elements are fitted with. */
export const SPEED_OF_LIGHT_M_S = 299_792_458;
export const EARTH_MU_M3_S2 = 3.986005e14;
export const EARTH_RATE_RAD_S = 7.2921151467e-5;

/** Equatorial, WGS 84. */
export const EARTH_RADIUS_M = 6_378_137;
const EARTH_FLATTENING = 1 / 298.257223563;
export const EARTH_ECCENTRICITY_SQUARED = EARTH_FLATTENING * (2 - EARTH_FLATTENING);
export const L1_WAVELENGTH_M = SPEED_OF_LIGHT_M_S / 1575.42e6;
/** The broadcast week number has ten bits. */
export const WEEKS_PER_ERA = 1024;
