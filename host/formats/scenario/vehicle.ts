/** Where the array is, and what carries it. */
import { z } from "zod";
import { between, DIRECTION, triple } from "./fields.js";

export const LOWEST_KM = 150;
export const HIGHEST_KM = 3000;

export const ORBIT_SCHEMA = z.strictObject({
  altitude_km: between(LOWEST_KM, HIGHEST_KM)
    .default(779.692)
    .describe("Height of a circular orbit, or the semi-major axis, less the equatorial radius"),
  eccentricity: between(0, 0.2).default(0).describe("The orbit must stay between 150 and 3,000 km"),
  perigee_deg: between(-360, 360).default(0).describe("Argument of perigee"),
  inclination_deg: between(0, 180).default(89).describe("Inclination"),
  node_deg: between(-360, 360).default(0).describe("Longitude of the ascending node at the start"),
  raan_deg: between(-360, 360)
    .optional()
    .describe("Right ascension of that node, from the equinox of date; replaces `node_deg`"),
  latitude_argument_deg: between(-360, 360)
    .default(0)
    .describe("Angle from the node at the start: the argument of perigee plus the true anomaly"),
  tle: z
    .union([z.string().min(1), z.array(z.string()).min(2).max(3)])
    .optional()
    .describe(
      "A file of [two-line element sets](truth-model.md#orbits-from-a-tle) or of OMM, or the lines of one; replaces the keys above",
    ),
  satellite: z
    .union([z.string().min(1), z.int().min(0)])
    .optional()
    .describe("Its name or catalogue number, if the file holds several"),
});

export const SITE_SCHEMA = z.strictObject({
  latitude_deg: between(-90, 90).default(42.36).describe("Geodetic latitude of a simulated roof"),
  longitude_deg: between(-360, 360).default(-71.09).describe("Its longitude, east positive"),
  height_m: between(-500, 10_000).default(30).describe("Its height above the WGS 84 ellipsoid"),
});

const control = z.strictObject({
  enabled: z
    .boolean()
    .default(true)
    .describe(
      "Hold the starting attitude in the frame of `pointing`; the module is told the torque",
    ),
  deadband_deg: between(0.01, 90).default(2).describe("The thrusters rest inside this error"),
  torque_n_m: between(1e-7, 10).default(2e-4).describe("Torque of a firing, per axis"),
});

const wheels = z.strictObject({
  bias_n_m_s: triple(between(-1e3, 1e3))
    .default([0, 0, 0])
    .describe(
      "With a `wheels` section, even an empty one, [wheels](truth-model.md#wheels) replace the thrusters. This is their momentum at the start",
    ),
  max_torque_n_m: between(1e-7, 10).default(2e-3).describe("Of each of the three wheels"),
  max_momentum_n_m_s: between(1e-6, 1e3).default(0.5).describe("Of each wheel"),
  response_s: between(2, 1000).default(10).describe("Time constant of the attitude controller"),
  unload_s: between(0, 1e6)
    .default(1000)
    .describe(
      "Time constant with which a known torque draws the momentum to its bias; 0 for never",
    ),
  noise_n_m_s: between(0, 1).default(0).describe("1σ of white noise on each axis of a sample"),
  interval_s: between(0.5, 600).default(0.5).describe("Between samples, to the nearest tick"),
});

export const SPACECRAFT_SCHEMA = z.strictObject({
  inertia_kg_m2: z
    .union([triple(between(1e-4, 1e6)), triple(triple(between(-1e6, 1e6)))])
    .default([4.5, 5.5, 1.8])
    .describe("Principal moments, or the full tensor"),
  pointing: z
    .enum(["nadir", "sun", "inertial"])
    .default("nadir")
    .describe("The [frame](truth-model.md#pointing) in which a simulation holds its attitude"),
  sun_axis: DIRECTION.default([0, 0, -1]).describe(
    "With `sun` pointing, the body axis that faces the Sun",
  ),
  attitude_deg: triple(between(-360, 360))
    .default([0, 0, 0])
    .describe("Roll, pitch and yaw at the start, from the frame of `pointing`"),
  rate_deg_s: triple(between(-30, 30))
    .default([0, 0, 0])
    .describe("Body rate relative to that frame at the start"),
  control: control.prefault({}),
  wheels: wheels.optional(),
});
