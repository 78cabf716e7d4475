/** What the modules may cost, and whether they do. */
import { z } from "zod";
import { parseSettings, readSettings } from "../../formats/settings.js";
import SHIPPED from "./limits.json" with { type: "json" };

/** Spelled out, because a declaration file cannot import JSON. */
export type LimitName =
  | "flops_per_s"
  | "instructions_per_s"
  | "worst_tick_flops"
  | "tracking_worst_tick_flops"
  | "resolver_median_flops"
  | "wasm_bytes"
  | "memory_bytes"
  | "receiver_worst_tick_flops"
  | "receiver_wasm_bytes"
  | "receiver_memory_bytes";

/** Null lifts a limit. */
export type Limits = Record<LimitName, number | null>;

export interface LimitCheck {
  name: LimitName;
  limit: number | null;
  /** Null if the run gave no such figure. */
  measured: number | null;
  exceeded: boolean;
}

const NAMES = Object.keys(SHIPPED) as LimitName[];
const LIMITS_SCHEMA = z.strictObject(
  Object.fromEntries(
    NAMES.map((name) => [name, z.number().min(0).nullable().default(SHIPPED[name])]),
  ),
);

/** A limit that is left out keeps its shipped value. */
export function parseLimits(input: Partial<Limits> = {}): Limits {
  return parseSettings(LIMITS_SCHEMA, input, "limits") as Limits;
}

export async function readLimits(file: string): Promise<Limits> {
  return (await readSettings(LIMITS_SCHEMA, file)) as Limits;
}

export function checkLimits(limits: Limits, figures: Limits): LimitCheck[] {
  return NAMES.map((name) => {
    const [limit, measured] = [limits[name], figures[name]];
    const exceeded = limit !== null && measured !== null && measured > limit;
    return { name, limit, measured, exceeded };
  });
}
