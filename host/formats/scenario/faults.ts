/** The faults that a scenario can inject, with their keys. */
import { z } from "zod";
import { satelliteNamed } from "../../common/satellites.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { between, TIME_S, whole } from "./fields.js";

const span = { at_s: TIME_S, until_s: TIME_S.optional() };

type FaultSchema<Kind extends string, Keys extends z.ZodRawShape> = z.ZodObject<
  { kind: z.ZodLiteral<Kind> } & typeof span & Keys,
  z.core.$strict
>;

function fault<Kind extends string, Keys extends z.ZodRawShape>(
  kind: Kind,
  meaning: string,
  keys: Keys,
): FaultSchema<Kind, Keys> {
  return z.strictObject({ kind: z.literal(kind), ...span, ...keys }).describe(meaning);
}

const gyro = whole(1, 3);
const antenna = whole(0, LIMITS.MAX_BASELINES);
const satelliteName = z
  .string()
  .refine((name) => satelliteNamed(name) !== null, 'must be a number, or a name such as "E11"')
  .transform((name) => satelliteNamed(name) ?? 0);
const prn = z.union([whole(1, LIMITS.MAX_SATELLITE_NUMBER), satelliteName]).optional();
const probability = between(0, 1);
const ramp_s = TIME_S.optional();
const link = { packets: z.enum(["gyro", "gps"]), probability: probability.default(1) };

const KINDS = [
  fault("gyro_silent", "Its samples are marked invalid", { gyro }),
  fault("gyro_frozen", "It repeats `rate_deg_s`, or else its last value", {
    gyro,
    rate_deg_s: between(-1000, 1000).optional(),
  }),
  fault("gyro_saturated", "It reads the top of its range", { gyro }),
  fault("gyro_noisy", "Its angle random walk is `factor` times the model's", {
    gyro,
    factor: between(1, 1e5),
  }),
  fault("gyro_bias", "Its bias moves, at once or steadily over `ramp_s`", {
    gyro,
    bias_deg_h: between(-1e6, 1e6),
    ramp_s,
  }),
  fault("gyro_scale", "Its output is multiplied by `factor`", { gyro, factor: between(-100, 100) }),
  fault("gyro_spikes", "A frame is off by this much, either way", {
    gyro,
    size_deg_s: between(0, 1000),
    probability,
  }),

  fault("antenna_silent", "Its phases are marked invalid", { antenna }),
  fault("antenna_junk", "Its phases are random, and not flagged", { antenna }),
  fault("antenna_noisy", "Its phases gain white noise of this 1σ", {
    antenna,
    noise_mm: between(0, 1000),
  }),
  fault("antenna_bias", "Its path lengthens, at once or steadily over `ramp_s`", {
    antenna,
    bias_mm: between(-1e4, 1e4),
    ramp_s,
  }),

  fault("half_cycle", "Phases are off by half a cycle, on one baseline or on all", {
    prn,
    baseline: whole(1, LIMITS.MAX_BASELINES).optional(),
    flagged: z.boolean().default(false),
    probability: probability.default(1),
  }),
  fault("phase_outliers", "A phase is off by up to half a cycle, for one epoch", { probability }),
  fault("cycle_slips", "A phase's integer changes for good", { probability }),
  fault("pseudorange", "One satellite's pseudorange is off", { prn, error_m: between(-1e8, 1e8) }),
  fault("gps_outage", "The receiver finds no satellite", {}),
  fault("few_satellites", "The receiver finds only the highest `count`", {
    count: whole(0, LIMITS.MAX_SIGHTLINES),
  }),

  fault("packets_late", "A packet is held up, and later ones overtake it", {
    ...link,
    delay_s: between(0, 3600),
  }),
  fault("packets_duplicated", "A packet comes twice", link),
  fault("packets_reordered", "A packet changes places with the next", link),
  fault("packets_truncated", "A packet loses its end", link),
  fault("packets_corrupted", "A packet has one bit flipped", link),
] as const;

export const FAULT_SCHEMA = z.discriminatedUnion("kind", KINDS);

export type Fault = z.output<typeof FAULT_SCHEMA>;
export type FaultKind = Fault["kind"];
export type FaultOf<Kind extends FaultKind> = Extract<Fault, { kind: Kind }>;

export type GyroFault = Extract<Fault, { gyro: number }>;
export type AntennaFault = Extract<Fault, { antenna: number }>;
export type LinkFault = Extract<Fault, { packets: string }>;

/** `time_s` counts from the start of the run. */
export function isActive({ at_s, until_s = Infinity }: Fault, time_s: number): boolean {
  return time_s >= at_s && time_s < until_s;
}

/** How much of its full size a bias has reached, from 0 to 1. */
export function rampShare(
  { at_s, ramp_s = 0 }: FaultOf<"gyro_bias" | "antenna_bias">,
  time_s: number,
): number {
  return time_s >= at_s + ramp_s ? 1 : (time_s - at_s) / ramp_s;
}

/** Named for the fault itself, so that adding another to the list leaves its draws as they were. */
export function streamName(fault: Fault): string {
  return `fault ${JSON.stringify(fault)}`;
}
