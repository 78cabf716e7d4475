/** The antenna array, the gyros and the receiver. */
import { z } from "zod";
import { isSystem, SYSTEMS } from "../../common/satellites.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { DRIFT_RUN_SCHEMA } from "./drift-run.js";
import { between, DIRECTION, triple, whole } from "./fields.js";

export const MIN_BASELINE_M = 0.05;
export const MAX_BASELINE_M = 10;

/** As one word too, since a list is awkward on a command line. */
const systems = z.union([
  z.array(z.enum(SYSTEMS)).min(1),
  z
    .string()
    .regex(/^[GECJ]+$/, 'must be a list of "G", "E", "C" and "J", or one word such as GEC')
    .transform((word) => [...word].filter(isSystem)),
]);

const noiseTable_mm = z.union([between(0.01, 50), z.array(between(0.01, 50)).length(10)]);

export const BIAS_MAP_MM = z
  .array(z.array(between(-100, 100)).length(36))
  .min(1)
  .max(3);

export const ARRAY_SCHEMA = z.strictObject({
  side_m: between(MIN_BASELINE_M, 7)
    .default(1)
    .describe("Side of a square array with its diagonal on the roll axis"),
  baselines_m: z
    .array(triple(between(-10, 10)))
    .min(1)
    .max(3)
    .optional()
    .describe("Master to each slave, in body axes; replaces `side_m`"),
  use: z
    .array(z.boolean())
    .min(1)
    .max(3)
    .default([true, true, true])
    .describe("Which baselines the module uses"),
  separate_clocks: z
    .boolean()
    .default(false)
    .describe(
      "Each antenna has its own receiver, so each baseline has an unknown offset at each epoch",
    ),
  boresight: DIRECTION.default([0, 0, -1]).describe(
    "The direction in which the antennas look, in body axes; elevations are measured towards it",
  ),
  mask_deg: between(-30, 60).default(10).describe("The antennas see nothing below this elevation"),
  line_bias_mm: triple(between(-1000, 1000)).default([0, 0, 0]).describe("Calibrated line bias"),
  line_bias_sigma_mm: between(0.001, 50).default(1.3).describe("1σ of the rest of the line bias"),
  line_bias_tau_s: between(1, 1e7)
    .optional()
    .describe("Its time constant; if absent, half an orbit, or 12 h on the roof"),
  cable_reference_c: between(-150, 200)
    .default(20)
    .describe("Cable temperature at which the calibrated line bias holds"),
  cable_slope_mm_c: z
    .array(between(-10, 10))
    .length(4)
    .default([0, 0, 0, 0])
    .describe(
      "Calibrated delay per degree of each cable, the master's first; a slave's adds to its phase",
    ),
  length_sigma_mm: between(0.001, 50).default(1).describe("1σ of the baseline length error"),
  length_tau_s: between(1, 1e7).optional().describe("Its time constant; half an orbit if absent"),
  bias_map_mm: BIAS_MAP_MM.optional().describe(
    "Calibrated bias map: 36 coefficients for each baseline",
  ),
});

export const GYRO_SCHEMA = z.strictObject({
  suite: z.int().min(1).max(7).default(2).describe("Gyro quality, from table 4.1 of the thesis"),
  axes: triple(z.boolean()).default([true, true, true]).describe("Which gyros the module uses"),
  bias_deg_h: between(0.001, 1e4)
    .optional()
    .describe("1σ of the drifting bias; overrides the suite"),
  tau_h: between(0.001, 1e4).optional().describe("Its time constant; overrides the suite"),
  arw_deg_rt_h: between(0.001, 100).optional().describe("Angle random walk; overrides the suite"),
  turn_on_bias_deg_h: between(0, 36_000)
    .default(0)
    .describe("1σ of a constant bias that is new at each start"),
  frames_per_tick: z
    .int()
    .min(1)
    .max(50)
    .default(5)
    .describe("Samples that a simulated ASIC sends in each half second"),
  count_rad_s: between(1e-8, 1e-2).default(1e-7).describe("Nominal size of one count"),
  range_deg_s: between(0.1, 1000).default(300).describe("The gyros saturate here"),
  scale: triple(between(0.5, 2))
    .default([1, 1, 1])
    .describe("Calibrated ratio of reported to true rate"),
  input_axes: triple(triple(between(-1, 1)))
    .default([
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ])
    .describe("Unit vector that each gyro senses, in body axes"),
  offset_deg_h: triple(between(-1e5, 1e5))
    .default([0, 0, 0])
    .describe("Calibrated bias at the reference temperature"),
  reference_temp_c: between(-100, 200).default(20).describe("Reference temperature"),
  temp_slope_deg_h_c: triple(between(-1e4, 1e4))
    .default([0, 0, 0])
    .describe("Calibrated bias per degree from it"),
  temp_curve_deg_h_c2: triple(between(-100, 100))
    .default([0, 0, 0])
    .describe("Calibrated bias per square degree from it"),
  drift_run: DRIFT_RUN_SCHEMA.prefault({}),
});

export const GPS_SCHEMA = z.strictObject({
  almanac: z
    .string()
    .min(1)
    .optional()
    .describe("A YUMA or SEM file; a nominal constellation if absent"),
  nav: z.string().min(1).optional().describe("A RINEX navigation file, in place of `gps.almanac`"),
  systems: systems
    .optional()
    .describe(
      "A list of GPS, Galileo, BeiDou and QZSS by their letters, or a word such as `GEC`; if absent, GPS in a simulation, and in a replay all that it has orbits for",
    ),
  interval_s: between(1, 3600).default(10).describe("Time between fixes once locked"),
  channels: whole(1, LIMITS.MAX_SIGHTLINES)
    .default(6)
    .describe("Satellites that the filter fuses; above 6 it folds them"),
  max_satellites: whole(1, LIMITS.MAX_SIGHTLINES)
    .default(LIMITS.MAX_SATELLITES)
    .describe(
      "A simulated receiver reports this many, highest first; the default is 32 with another system than GPS, or with over 12 channels",
    ),
  white_noise_mm: noiseTable_mm
    .default(5)
    .describe("1σ of white phase noise; or ten values, for elevations 0°, 10° … 90°"),
  correlated_noise_mm: noiseTable_mm
    .default(5.5)
    .describe("1σ of correlated phase noise, likewise"),
  correlated_tau_s: between(1, 1e5).default(60).describe("Its time constant"),
  baseline_correlation: between(0, 0.9)
    .default(0.5)
    .describe("Correlation of both noises and the line bias between baselines"),
  pseudorange_noise_m: between(0.01, 1000).default(3).describe("1σ of a pseudorange"),
  range_rate_noise_m_s: between(0.001, 10).default(0.05).describe("1σ of a range rate"),
  almanac_error_m: between(0, 1e5)
    .default(1000)
    .describe("Range error that the module allows an almanac"),
  min_cn0_db_hz: between(0, 60).default(25).describe("The module ignores weaker signals"),
});
