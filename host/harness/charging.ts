import { CountingProcessor } from "../counting/counting-processor.js";
import { profileOf } from "../counting/profiles.js";
import { time_ms } from "../counting/timing.js";
import type { Scenario } from "../formats/scenario/schema.js";
import type { Processor } from "../link/processor.js";
import type { Scheduler } from "./scheduler.js";

/**
 * Charges the scheduler each tick's modelled time, if the scenario names a processor. A counting
 * twin takes the same inboxes, so the schedule is the same on whatever really runs the module.
 */
export async function charging(
  processor: Processor,
  { scheduler: timing }: Scenario,
  scheduler: Scheduler,
): Promise<Processor> {
  if (timing.processor === undefined) return processor;
  const profile = profileOf(timing.processor);
  const twin = await CountingProcessor.load();
  return {
    tick: (inbox) => {
      twin.tick(inbox);
      scheduler.charge(time_ms(profile, twin.lastTick.total));
      return processor.tick(inbox);
    },
    close: () => processor.close(),
  };
}
