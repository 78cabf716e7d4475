/** A processor, as a scenario or a profile file describes it. */
import { z } from "zod";

export const PROCESSOR_NAMES = [
  "arm7100",
  "cortex-m7",
  "cortex-m4",
  "arm7",
  "cortex-m7-wasm3",
] as const;

export type ProcessorName = (typeof PROCESSOR_NAMES)[number];

const printable = z
  .string()
  .refine((text) => !/\p{Cc}/u.test(text), "must be one line of plain text");
const weight = z.number().min(0).max(1e6).optional();

export const PROFILE_SCHEMA = z.strictObject({
  name: printable.min(1).default("custom"),
  basis: printable.default("Given by the user."),
  clock_mhz: z.number().min(0.001).max(1e5),
  active_mw: z.number().min(0).max(1e6),
  idle_mw: z.number().min(0).max(1e6).default(0),
  /** The processor's own instructions for each thing that is counted. */
  instructions_per: z
    .strictObject({
      flops: weight,
      divisions: weight,
      float_others: weight,
      loads: weight,
      stores: weight,
      instructions: weight,
    })
    .refine((weights) => Object.values(weights).some((value) => value > 0), {
      message: "must give some count a weight above 0",
    }),
  cycles_per_instruction: z.number().min(0.01).max(1000).default(1),
});

export type Profile = z.output<typeof PROFILE_SCHEMA>;

export const PROCESSOR_SCHEMA = z.union([z.enum(PROCESSOR_NAMES), PROFILE_SCHEMA]);

/** A name, or a profile as a user writes it. */
export type ProcessorInput = z.input<typeof PROCESSOR_SCHEMA>;
