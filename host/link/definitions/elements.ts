/** The fields of a broadcast orbit. Both modules take them in this one order. */
import { flag, scalar } from "../schema.js";
import { LIMITS } from "./limits.js";

const ANGLE = [-7, 7] as const;
const WEEK_S = 604_800;

export const KEPLER_ELEMENTS = {
  prn: scalar("u8", "", "Satellite number", [1, LIMITS.MAX_PRN]),
  healthy: flag("1 if the satellite may be used"),
  week: scalar("u16", "week", "GPS week of the reference time, modulo 1024", [0, 1023]),
  reference_s: scalar("f64", "s", "Reference time in that week (toa or toe)", [0, WEEK_S]),
  sqrt_a: scalar("f64", "√m", "Root of the semi-major axis", [4000, 7000]),
  eccentricity: scalar("f64", "", "Eccentricity", [0, 0.1]),
  inclination_rad: scalar("f64", "rad", "Whole inclination at the reference time", ANGLE),
  node_rad: scalar("f64", "rad", "Longitude of the ascending node at the week's start", ANGLE),
  node_rate_rad_s: scalar("f32", "rad/s", "Rate of right ascension", [-1e-6, 1e-6]),
  perigee_rad: scalar("f64", "rad", "Argument of perigee", ANGLE),
  mean_anomaly_rad: scalar("f64", "rad", "Mean anomaly at the reference time", ANGLE),
  af0_s: scalar("f64", "s", "Clock offset", [-0.01, 0.01]),
  af1_s_s: scalar("f32", "s/s", "Clock drift", [-1e-7, 1e-7]),
};

export const EPHEMERIS_ELEMENTS = {
  ...KEPLER_ELEMENTS,
  clock_reference_s: scalar("f64", "s", "Clock reference time in the week (toc)", [0, WEEK_S]),
  af2_s_s2: scalar("f32", "s/s²", "Clock drift rate", [-1e-13, 1e-13]),
  group_delay_s: scalar("f32", "s", "L1 group delay (TGD)", [-1e-6, 1e-6]),
  delta_n_rad_s: scalar("f32", "rad/s", "Mean motion difference", [-1e-7, 1e-7]),
  inclination_rate_rad_s: scalar("f32", "rad/s", "Rate of inclination", [-1e-8, 1e-8]),
  cuc_rad: scalar("f32", "rad", "Cosine correction to the argument of latitude", [-1e-3, 1e-3]),
  cus_rad: scalar("f32", "rad", "Sine correction to the argument of latitude", [-1e-3, 1e-3]),
  crc_m: scalar("f32", "m", "Cosine correction to the radius", [-2048, 2048]),
  crs_m: scalar("f32", "m", "Sine correction to the radius", [-2048, 2048]),
  cic_rad: scalar("f32", "rad", "Cosine correction to the inclination", [-1e-3, 1e-3]),
  cis_rad: scalar("f32", "rad", "Sine correction to the inclination", [-1e-3, 1e-3]),
  fit_interval_h: scalar("u8", "h", "Span of validity, centred on the reference time", [1, 146]),
};

/** The other systems' messages have wider fields, and two Galileo orbits are far from round. */
export const ANY_SYSTEM_ELEMENTS = {
  ...EPHEMERIS_ELEMENTS,
  prn: scalar("u8", "", "Satellite number", [1, LIMITS.MAX_SATELLITE_NUMBER]),
  week: scalar(
    "u16",
    "week",
    "The system's own week of the reference time, modulo 1024",
    [0, 1023],
  ),
  reference_s: scalar("f64", "s", "Reference time in that week, on its own time scale", [
    0,
    WEEK_S,
  ]),
  eccentricity: scalar("f64", "", "Eccentricity", [0, 0.2]),
  node_rate_rad_s: scalar("f32", "rad/s", "Rate of right ascension", [-3e-6, 3e-6]),
  af0_s: scalar("f64", "s", "Clock offset", [-0.0625, 0.0625]),
  group_delay_s: scalar("f32", "s", "Group delay of L1, E1 or B1I", [-1e-6, 1e-6]),
  fit_interval_h: scalar(
    "u8",
    "h",
    "Span of validity, centred on the reference time; 0 for an almanac, which does not expire",
    [0, 146],
  ),
};
