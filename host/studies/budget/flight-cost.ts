import { CountingProcessor, type TickCounts } from "../../counting/counting-processor.js";
import { type FlightCost, Ledger } from "./ledger.js";
import type { Profile } from "../../formats/scenario/processor-profile.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { fly } from "../../harness/flight.js";
import type { Processor } from "../../link/processor.js";
import { createWorld } from "../../world/world.js";
import { type RunOptions, supervised } from "../../flights/run.js";

export interface CountingOptions extends Pick<RunOptions, "onProgress" | "signal"> {
  /** The processors to model. */
  profiles?: readonly Profile[];
  onCounts?: (counts: TickCounts) => void;
}

/** Simulates the scenario on the instrumented module. */
export async function measureFlight(
  scenario: Scenario,
  options: CountingOptions = {},
): Promise<FlightCost & { tick_slips: number }> {
  const counting = await CountingProcessor.load();
  const ledger = new Ledger(options.profiles ?? []);
  const processor: Processor = {
    tick: (inbox) => {
      const outbox = counting.tick(inbox);
      ledger.addWork(counting.lastTick);
      return outbox;
    },
    close: () => counting.close(),
  };
  const world = await createWorld(scenario);
  try {
    const { tick_slips } = await fly(scenario, supervised(world, options), processor, () => {
      ledger.addTick(counting.lastTick);
      options.onCounts?.(counting.lastTick);
    });
    return { tick_slips, ...ledger.result(counting.functions()) };
  } finally {
    await world.close();
  }
}
