/** The constants of the power model. */
import { z } from "zod";
import { between } from "./fields.js";
import { PROCESSOR_SCHEMA } from "./processor-profile.js";

export const POWER_SCHEMA = z.strictObject({
  front_end_mw: between(0, 1e5)
    .default(250)
    .describe("One antenna's radio front end while it is on, with its share of the oscillator"),
  intercept_s: between(0, 60)
    .default(0.49)
    .describe("How long the front ends are on for a fix; [fitted](power.md#what-is-fitted)"),
  dsp_nj_per_mac: between(0, 1000)
    .default(4)
    .describe("Energy of one multiply-accumulate (MAC) in the signal processor"),
  code_lock_macs: between(0, 1e13).default(1e10).describe("MACs of a cold code lock"),
  cold_after_s: between(1, 1e7)
    .default(1800)
    .describe("After a sleep this long, the code search is as wide as a cold one"),
  phase_macs: between(0, 1e10)
    .default(1e5)
    .describe("MACs to measure one satellite's phase on one antenna"),
  gyro_mw: between(0, 1e5).default(50).describe("One gyro with its ASIC"),
  processor: PROCESSOR_SCHEMA.optional().describe(
    "The [processor](budget.md#processors) that runs the module; if absent, `scheduler.processor` or `arm7100`",
  ),
});
