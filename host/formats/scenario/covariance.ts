/** The keys that only the covariance analysis reads. */
import { z } from "zod";
import { LIMITS } from "../../link/definitions/limits.js";
import { between } from "./fields.js";

export const COVARIANCE_SCHEMA = z.strictObject({
  sky_deg: z
    .array(z.tuple([between(-360, 360), between(-90, 90)]))
    .max(LIMITS.MAX_SIGHTLINES)
    .default([
      [20, 75],
      [100, 48],
      [190, 40],
      [265, 55],
      [330, 30],
    ])
    .describe(
      "The [frozen sky](design-studies.md#the-model): each satellite's azimuth from body +x towards +y, and its elevation above the antennas. For another `array.boresight` it is turned with them",
    ),
  gps: z.boolean().default(true).describe("False analyses the gyros and the dynamics alone"),
  duration_s: between(1, 1e6)
    .default(7200)
    .describe("The analysis ends at the first GPS update from this time on"),
  initial_attitude_deg: between(0, 30).default(1).describe("1σ of each axis at its start"),
  initial_rate_deg_s: between(0, 30).default(0.1).describe("1σ of each rate at its start"),
});
