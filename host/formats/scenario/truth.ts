/** What only the simulated world knows. */
import { z } from "zod";
import { between, triple } from "./fields.js";
import { BIAS_MAP_MM } from "./sensors.js";

/** Its values are checked in the scenario that they make. */
const ACTUAL_SCHEMA = z
  .record(z.string(), z.record(z.string(), z.unknown()))
  .optional()
  .describe(
    "Keys of `spacecraft`, `array`, `gyro` and `gps` as they [really are](monte-carlo.md#truth-that-differs); the module is told the others",
  );

export const TRUTH_SCHEMA = z.strictObject({
  torque_noise: between(0, 10)
    .default(1.2e-5)
    .describe(
      "Root spectral density of the disturbance torque, N·m·√s; the default is less for a [CubeSat](truth-model.md#motion)",
    ),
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
  multipath_map_mm: BIAS_MAP_MM.optional().describe(
    "Body-fixed multipath and phase centre error beyond `array.bias_map_mm`",
  ),
  clock_bias_m: between(-3e6, 3e6).default(30_000).describe("Receiver clock error at the start"),
  clock_drift_m_s: between(-1000, 1000).default(20).describe("Its rate"),
  actual: ACTUAL_SCHEMA,
});
