import { profileOf } from "../counting/profiles.js";
import { time_ms } from "../counting/timing.js";
import { twinned } from "../counting/twinned.js";
import type { Scenario } from "../formats/scenario/schema.js";
import type { Processor } from "../link/processor.js";
import type { Scheduler } from "./scheduler.js";

/**
 * Charges the scheduler each tick's modelled time in both modules, if the scenario names a
 * processor. A twin counts, so the schedule is the same on whatever really runs the modules.
 */
export async function charging(
  processor: Processor,
  { scheduler: timing }: Scenario,
  scheduler: Scheduler,
): Promise<Processor> {
  if (timing.processor === undefined) return processor;
  const profile = profileOf(timing.processor);
  return twinned(processor, ({ total }) => scheduler.charge(time_ms(profile, total)));
}
