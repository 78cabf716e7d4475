/** Counts the flight modules' work between fixes and at a fix, for the power model. */
import { observe } from "../../scoring/observation.js";
import type { Work } from "./steady-power.js";
import { CountingProcessor } from "../../counting/counting-processor.js";
import { COUNT_KINDS, type Counts, countsOf, noCounts } from "../../counting/counts.js";
import { US_PER_S } from "../../common/constants.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { fly } from "../../harness/flight.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { createWorld } from "../../world/world.js";
import { type RunOptions, supervised } from "../../flights/run.js";

/** Long enough for the sky of a low orbit to change several times. */
const FLIGHT_S = 1800;
const INTERVAL_S = 10;
const TICKS_PER_FIX = 2;
const TICKS_PER_S = US_PER_S / LIMITS.TICK_US;

class MeanCounts {
  ticks = 0;
  private readonly sum = noCounts();

  add(counts: Counts): void {
    this.ticks++;
    for (const kind of COUNT_KINDS) this.sum[kind] += counts[kind];
  }

  get value(): Counts {
    return countsOf((kind) => this.sum[kind] / Math.max(this.ticks, 1));
  }
}

/** Flies the scenario's hardware undisturbed: no fault, manoeuvre, command or overrun. */
export async function measureWork(
  given: Scenario,
  options: Pick<RunOptions, "onProgress" | "signal"> = {},
): Promise<Work> {
  const scenario: Scenario = {
    ...given,
    duration_s: FLIGHT_S,
    gyro: { ...given.gyro, drift_run: {} },
    gps: { ...given.gps, interval_s: INTERVAL_S },
    scheduler: { ...given.scheduler, processor: undefined },
    faults: [],
    manoeuvres: [],
    commands: [],
  };
  const [tracking, otherwise] = [0, 1].map(() => ({
    between: new MeanCounts(),
    atFix: new MeanCounts(),
  }));
  const world = await createWorld(scenario);
  try {
    const processor = await CountingProcessor.load();
    let hadEpoch = false;
    await fly(scenario, supervised(world, options), processor, (tick) => {
      const { attitude, navigation } = observe(tick, world.start_us);
      const { between, atFix } = attitude.mode === "track" ? tracking : otherwise;
      // An epoch's phases are fused in the tick after it.
      (navigation || hadEpoch ? atFix : between).add(processor.lastTick.total);
      hadEpoch = Boolean(navigation);
    });
  } finally {
    await world.close();
  }

  const locked = tracking.atFix.ticks > 0;
  const { between, atFix } = locked ? tracking : otherwise;
  return {
    per_s: countsOf((kind) => between.value[kind] * TICKS_PER_S),
    per_fix: countsOf(
      (kind) => TICKS_PER_FIX * Math.max(atFix.value[kind] - between.value[kind], 0),
    ),
    locked,
  };
}
