/** Every scenario key, with its range, default and meaning. */
import { z } from "zod";
import { PROCESSOR_SCHEMA } from "./processor-profile.js";
import { ACTUAL_SCHEMA } from "./scenario-actual.js";
import { AEM_SCHEMA } from "./scenario-aem.js";
import { COMMAND_SCHEMA } from "./scenario-commands.js";
import { COVARIANCE_SCHEMA } from "./scenario-covariance.js";
import { DRIFT_RUN_SCHEMA } from "./scenario-drift-run.js";
import { FAULT_SCHEMA } from "./scenario-faults.js";
import { between, triple } from "./scenario-fields.js";
import { MANOEUVRE_SCHEMA } from "./scenario-manoeuvres.js";
import { POWER_SCHEMA } from "./scenario-power.js";

const noiseTable_mm = z.union([between(0.01, 50), z.array(between(0.01, 50)).length(10)]);
const biasMap_mm = z
  .array(z.array(between(-100, 100)).length(36))
  .min(1)
  .max(3);

const orbit = z.strictObject({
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
      "A file of [two-line element sets](truth-model.md#orbits-from-a-tle), or the lines of one; replaces the four keys above",
    ),
  satellite: z
    .union([z.string().min(1), z.int().min(0)])
    .optional()
    .describe("Its name or catalogue number, if the file holds several"),
});

const site = z.strictObject({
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

const spacecraft = z.strictObject({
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

const array = z.strictObject({
  side_m: between(0.2, 7)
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
  bias_map_mm: biasMap_mm
    .optional()
    .describe("Calibrated bias map: 36 coefficients for each baseline"),
});

const gyro = z.strictObject({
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

const gps = z.strictObject({
  almanac: z
    .string()
    .min(1)
    .optional()
    .describe("A YUMA or SEM file; a nominal constellation if absent"),
  interval_s: between(1, 3600).default(10).describe("Time between fixes once locked"),
  channels: z.int().min(1).max(6).default(6).describe("Satellites that the filter fuses"),
  max_satellites: z
    .int()
    .min(1)
    .max(12)
    .default(12)
    .describe("A simulated receiver reports this many, highest first"),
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

const filter = z.strictObject({
  torque_noise: between(0, 10)
    .default(1.5e-4)
    .describe("Root spectral density of unmodelled torque, N·m·√s"),
  manoeuvre_torque_noise: between(0, 100)
    .default(5e-3)
    .describe("The same, added while a manoeuvre is announced"),
  rate_walk_deg_s_rt_s: between(0, 30)
    .default(0)
    .describe("On the roof: random walk of the rate, for a turntable; 0 if it stands still"),
  unseen_sigma_deg: between(0.1, 45)
    .default(30)
    .describe("With one baseline: 1σ of the turn about it, taken as level"),
  initial_rate_deg_s: between(0.001, 30)
    .default(3)
    .describe("1σ of the body rate before any measurement"),
  valid_sigma_deg: between(0.01, 20)
    .default(2)
    .describe("`valid` drops when any attitude sigma passes this"),
});

const scheduler = z.strictObject({
  dispatch_ms: between(0, 400)
    .default(50)
    .describe("A tick runs this long after the time that it is for"),
  gyro_latency_ms: between(0, 10_000)
    .default(10)
    .describe("From the end of a gyro sample to its arrival"),
  gyro_jitter_ms: between(0, 10_000).default(5).describe("Up to this much more, at random"),
  gps_latency_ms: between(0, 60_000).default(200).describe("From a receiver epoch to its arrival"),
  gps_jitter_ms: between(0, 60_000).default(50).describe("Up to this much more, at random"),
  processor: PROCESSOR_SCHEMA.optional().describe(
    "Each tick takes its [modelled time](budget.md#processors) on this processor, named or given as a profile; no time if absent",
  ),
});

const truth = z.strictObject({
  torque_noise: between(0, 10)
    .default(1.2e-5)
    .describe("Root spectral density of the disturbance torque, N·m·√s"),
  torque_n_m: triple(between(-1, 1))
    .default([0, 0, 0])
    .describe("Steady disturbance torque in body axes"),
  rate_walk_deg_s_rt_s: between(0, 1)
    .default(0)
    .describe("On the roof: random walk of the rate about the vertical"),
  gyro_scale_error_ppm: triple(between(-1e5, 1e5))
    .default([0, 0, 0])
    .describe("Scale error that the calibration misses"),
  gyro_misalignment_deg: triple(between(-10, 10))
    .default([0, 0, 0])
    .describe("Rotation of the gyro triad that the calibration misses"),
  temp_mean_c: between(-60, 120).default(20).describe("Mean gyro temperature"),
  temp_swing_c: between(0, 40).default(10).describe("Amplitude of its swing over an orbit"),
  cable_swing_c: between(0, 100)
    .default(0)
    .describe("Amplitude of each cable's swing about `array.cable_reference_c` over an orbit"),
  baseline_error_mm: z
    .array(triple(between(-200, 200)))
    .min(1)
    .max(3)
    .optional()
    .describe("True less stated baselines"),
  multipath_map_mm: biasMap_mm
    .optional()
    .describe("Body-fixed multipath and phase centre error beyond `array.bias_map_mm`"),
  clock_bias_m: between(-3e6, 3e6).default(30_000).describe("Receiver clock error at the start"),
  clock_drift_m_s: between(-1000, 1000).default(20).describe("Its rate"),
  actual: ACTUAL_SCHEMA,
});

export const SCENARIO_SCHEMA = z.strictObject({
  frame: z
    .enum(["orbit", "rooftop"])
    .default("orbit")
    .describe("In orbit (LVLH), or on the ground (north-east-down)"),
  duration_s: between(1, 1e8).default(7000).describe("Length of a simulation"),
  seed: z.int().min(0).max(0xffff_ffff).default(1).describe("Seeds every random draw"),
  start_gps_time_s: between(1, 3.8e9)
    .optional()
    .describe(
      "Start of a simulation; if absent, the TLE's epoch or else the almanac's reference time",
    ),
  orbit: orbit.prefault({}),
  site: site.prefault({}),
  spacecraft: spacecraft.prefault({}),
  array: array.prefault({}),
  gyro: gyro.prefault({}),
  gps: gps.prefault({}),
  filter: filter.prefault({}),
  scheduler: scheduler.prefault({}),
  power: POWER_SCHEMA.prefault({}),
  truth: truth.prefault({}),
  covariance: COVARIANCE_SCHEMA.prefault({}),
  aem: AEM_SCHEMA.prefault({}),
  faults: z.array(FAULT_SCHEMA).default([]).describe("A list of [faults](#faults)"),
  manoeuvres: z.array(MANOEUVRE_SCHEMA).default([]).describe("A list of [manoeuvres](#manoeuvres)"),
  commands: z.array(COMMAND_SCHEMA).default([]).describe("A list of [commands](#commands)"),
});

/** As a user writes it: every key optional. */
export type ScenarioInput = z.input<typeof SCENARIO_SCHEMA>;
/** Validated, with the defaults filled in. */
export type Scenario = z.output<typeof SCENARIO_SCHEMA>;
