/** From counts to a processor's time and power. Unlike the counts, all this is a model. */
import type { Profile } from "../formats/scenario/processor-profile.js";
import { LIMITS } from "../link/definitions/limits.js";
import { COUNT_KINDS, type Counts } from "./counts.js";

/** A tick must end before the next is due. */
export const DEADLINE_MS = LIMITS.TICK_US / 1000;

export function nativeInstructions(weights: Partial<Counts>, counts: Counts): number {
  return COUNT_KINDS.reduce((sum, kind) => sum + (weights[kind] ?? 0) * counts[kind], 0);
}

export function time_ms(profile: Profile, counts: Counts): number {
  const instructions = nativeInstructions(profile.instructions_per, counts);
  return (instructions * profile.cycles_per_instruction) / (profile.clock_mhz * 1000);
}

/** `load` is the share of its time that the processor needs. It cannot be busier than always. */
export function power_mw({ active_mw, idle_mw }: Profile, load: number): number {
  return idle_mw + (active_mw - idle_mw) * Math.min(load, 1);
}
