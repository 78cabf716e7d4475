/** Every scenario key, with its range, default and meaning. */
import { z } from "zod";
import { AEM_SCHEMA } from "./aem.js";
import { COMMAND_SCHEMA } from "./commands.js";
import { COVARIANCE_SCHEMA } from "./covariance.js";
import { FAULT_SCHEMA } from "./faults.js";
import { between } from "./fields.js";
import { MANOEUVRE_SCHEMA } from "./manoeuvres.js";
import { POWER_SCHEMA } from "./power.js";
import { PROCESSOR_SCHEMA } from "./processor-profile.js";
import { ARRAY_SCHEMA, GPS_SCHEMA, GYRO_SCHEMA } from "./sensors.js";
import { LAST_START_S } from "./start-date.js";
import { TRUTH_SCHEMA } from "./truth.js";
import { ORBIT_SCHEMA, SITE_SCHEMA, SPACECRAFT_SCHEMA } from "./vehicle.js";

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
  wheel_torque_error: between(0, 1)
    .default(0.03)
    .describe(
      "1σ of the wheels' effect on the rate, as a share of it: their scale, and the inertia",
    ),
  ut1_minus_utc_s: between(-100, 100)
    .default(0)
    .describe("UT1 less UTC, for the [attitude in GCRF](algorithm.md#the-attitude-in-gcrf)"),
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

export const SCENARIO_SCHEMA = z.strictObject({
  frame: z
    .enum(["orbit", "rooftop"])
    .default("orbit")
    .describe("In orbit (LVLH), or on the ground (north-east-down)"),
  duration_s: between(1, 1e8).default(7000).describe("Length of a simulation"),
  seed: z.int().min(0).max(0xffff_ffff).default(1).describe("Seeds every random draw"),
  start_gps_time_s: between(1, LAST_START_S)
    .optional()
    .describe(
      "Start of a simulation; if absent, early in `gps.nav`, or the TLE's epoch, or else the almanac's reference time",
    ),
  start_utc: z
    .string()
    .optional()
    .describe("The same as a date in UTC, such as `2027-03-20T12:00:00`"),
  orbit: ORBIT_SCHEMA.prefault({}),
  site: SITE_SCHEMA.prefault({}),
  spacecraft: SPACECRAFT_SCHEMA.prefault({}),
  array: ARRAY_SCHEMA.prefault({}),
  gyro: GYRO_SCHEMA.prefault({}),
  gps: GPS_SCHEMA.prefault({}),
  filter: filter.prefault({}),
  scheduler: scheduler.prefault({}),
  power: POWER_SCHEMA.prefault({}),
  truth: TRUTH_SCHEMA.prefault({}),
  covariance: COVARIANCE_SCHEMA.prefault({}),
  aem: AEM_SCHEMA.prefault({}),
  faults: z.array(FAULT_SCHEMA).default([]).describe("A list of [faults](#faults)"),
  manoeuvres: z.array(MANOEUVRE_SCHEMA).default([]).describe("A list of [manoeuvres](#manoeuvres)"),
  commands: z.array(COMMAND_SCHEMA).default([]).describe("A list of [commands](#commands)"),
  vary: z
    .array(z.string())
    .optional()
    .describe(
      "A list of [dispersions](monte-carlo.md#dispersions-in-a-scenario), each as `--vary` takes it; a single simulation flies one draw of them",
    ),
});

/** As a user writes it: every key optional. */
export type ScenarioInput = z.input<typeof SCENARIO_SCHEMA>;
/** Validated, with the defaults filled in. */
export type Scenario = z.output<typeof SCENARIO_SCHEMA>;
