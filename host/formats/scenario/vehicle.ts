/** Where the array is, and what carries it. */
import { z } from "zod";
import { between, triple } from "./fields.js";

export const ORBIT_SCHEMA = z.strictObject({
  altitude_km: between(150, 3000)
    .default(779.692)
    .describe("Height of the circular orbit above the equatorial radius"),
  inclination_deg: between(0, 180).default(89).describe("Inclination"),
  node_deg: between(-360, 360).default(0).describe("Longitude of the ascending node at the start"),
  latitude_argument_deg: between(-360, 360).default(0).describe("Angle from the node at the start"),
  tle: z
    .union([z.string().min(1), z.array(z.string()).min(2).max(3)])
    .optional()
    .describe(
      "A file of [two-line element sets](truth-model.md#orbits-from-a-tle) or of OMM, or the lines of one; replaces the four keys above",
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
    .describe("Hold the starting attitude in LVLH; the module is told the torque"),
  deadband_deg: between(0.01, 90).default(2).describe("The controller rests inside this error"),
  torque_n_m: between(1e-7, 10).default(2e-4).describe("Torque of a firing, per axis"),
});

export const SPACECRAFT_SCHEMA = z.strictObject({
  inertia_kg_m2: z
    .union([triple(between(1e-4, 1e6)), triple(triple(between(-1e6, 1e6)))])
    .default([4.5, 5.5, 1.8])
    .describe("Principal moments, or the full tensor"),
  attitude_deg: triple(between(-360, 360))
    .default([0, 0, 0])
    .describe("Roll, pitch and yaw at the start"),
  rate_deg_s: triple(between(-30, 30))
    .default([0, 0, 0])
    .describe("Body rate relative to the navigation frame at the start"),
  control: control.prefault({}),
});
