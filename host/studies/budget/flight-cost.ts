import { CountingProcessor, type TickCounts } from "../../counting/counting-processor.js";
import { Ledger, type LedgerResult } from "./ledger.js";
import type { Profile } from "../../formats/scenario/processor-profile.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { fly } from "../../harness/flight.js";
import { byModule, MODULE_NAMES } from "../../link/processor.js";
import { createWorld } from "../../world/world.js";
import { type RunOptions, supervised } from "../../flights/run.js";

export interface CountingOptions extends Pick<RunOptions, "onProgress" | "signal"> {
  /** The processors to model. */
  profiles?: readonly Profile[];
  onCounts?: (counts: TickCounts) => void;
}

/** Simulates the scenario on the instrumented modules. */
export async function measureFlight(
  scenario: Scenario,
  options: CountingOptions = {},
): Promise<LedgerResult & { tick_slips: number }> {
  const counting = await CountingProcessor.load();
  const ledger = new Ledger(options.profiles ?? []);
  counting.onCall = (module, tasks) => ledger.addWork(module, tasks);
  const world = await createWorld(scenario);
  try {
    const { tick_slips } = await fly(
      scenario,
      supervised(world, options),
      counting,
      ({ telemetry }) => {
        const tracking = telemetry.some(
          (one) => one.name === "Attitude" && one.body.mode === "track",
        );
        ledger.addTick(counting.lastTick, tracking);
        options.onCounts?.(counting.lastTick);
      },
    );
    for (const name of MODULE_NAMES) ledger.addInstantiation(name, counting.instantiation(name));
    return { tick_slips, ...ledger.result(byModule((name) => counting.functions(name))) };
  } finally {
    await world.close();
  }
}
