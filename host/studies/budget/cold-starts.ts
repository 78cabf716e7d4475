/** What the resolver costs, over cold starts in random orbits and attitudes. */
import { setImmediate } from "node:timers/promises";
import { CountingProcessor, type TickCounts } from "../../counting/counting-processor.js";
import { Distribution } from "./distribution.js";
import { COLD_START_SATELLITES, type ColdStartCost, type WorstTicks } from "./summary.js";
import { SEARCH_START, TASKS } from "../../counting/tasks.js";
import { RAD_PER_DEG, S_PER_DAY } from "../../common/constants.js";
import { sumOf } from "../../common/numbers.js";
import { Random } from "../../common/random.js";
import { parseScenario } from "../../formats/scenario/scenario.js";
import type { Scenario, ScenarioInput } from "../../formats/scenario/schema.js";
import { fly } from "../../harness/flight.js";
import { createWorld } from "../../world/world.js";
import { type RunOptions, supervised } from "../../flights/run.js";

interface Start {
  fixed: boolean;
  searches_flops: number[];
  ticks: TickCounts[];
}

const TIME_ALLOWED_S = 60;
/** An array that seldom sees enough satellites gets fewer starts, not an endless hunt for them. */
const TRIES_PER_START = 10;
const FIRST_DAY_GPS_S = 1_451_000_000;
const RESOLVER = TASKS.indexOf("resolver");

/** The seeds are 1, 2, 3 and so on, whatever the scenario's, so that two budgets compare. */
export async function measureColdStarts(
  scenario: Scenario,
  wanted: number,
  { onProgress, signal }: Pick<RunOptions, "onProgress" | "signal"> = {},
): Promise<ColdStartCost> {
  const [totals, epochs] = [new Distribution(), new Distribution()];
  const cost = { starts: 0, unfixed: 0 };
  const worst = { worst_tick_flops: 0, receiver_worst_tick_flops: 0, both_worst_tick_flops: 0 };
  for (let seed = 1; cost.starts < wanted && seed <= wanted * TRIES_PER_START; seed++) {
    await setImmediate(); // lets a Ctrl-C be heard
    const start = await flyToFix(randomStart(scenario, seed), signal);
    if (!start) continue;
    cost.starts++;
    if (!start.fixed) cost.unfixed++;
    for (const counts of start.ticks) raise(worst, counts);
    for (const flops of start.searches_flops) epochs.add(flops);
    if (start.searches_flops.length > 0) totals.add(sumOf(start.searches_flops));
    onProgress?.(cost.starts / wanted);
  }
  return {
    ...cost,
    ...worst,
    resolver_flops: totals.isEmpty ? null : totals.spread(),
    epoch_flops: epochs.isEmpty ? null : epochs.spread(),
  };
}

function raise(worst: WorstTicks, { modules: { ads, receiver }, total }: TickCounts): void {
  worst.worst_tick_flops = Math.max(worst.worst_tick_flops, ads.flops);
  worst.receiver_worst_tick_flops = Math.max(worst.receiver_worst_tick_flops, receiver.flops);
  worst.both_worst_tick_flops = Math.max(worst.both_worst_tick_flops, total.flops);
}

/** The scenario's sensors and filter, with no faults, under its systems' nominal constellations. */
function randomStart({ array, gyro, gps, filter }: Scenario, seed: number): Scenario {
  return parseScenario({
    ...randomSituation(seed),
    duration_s: TIME_ALLOWED_S,
    array,
    gyro,
    gps: { ...gps, almanac: undefined, nav: undefined },
    filter,
  });
}

/** An orbit, a time of day and an attitude, each uniformly at random. */
export function randomSituation(seed: number): ScenarioInput {
  const random = new Random(seed, "cold start");
  const between = (low: number, high: number): number => low + (high - low) * random.uniform();
  return {
    seed,
    start_gps_time_s: FIRST_DAY_GPS_S + Math.floor(between(0, S_PER_DAY)),
    orbit: {
      altitude_km: between(400, 1200),
      inclination_deg: between(0, 100),
      node_deg: between(0, 360),
      latitude_argument_deg: between(0, 360),
    },
    spacecraft: {
      attitude_deg: [
        between(-180, 180),
        Math.asin(between(-1, 1)) / RAD_PER_DEG,
        between(-180, 180),
      ],
    },
  };
}

/** Null if the first epoch has too few satellites. */
async function flyToFix(scenario: Scenario, signal?: AbortSignal): Promise<Start | null> {
  const processor = await CountingProcessor.load();
  const world = await createWorld(scenario);
  const start: Start = { fixed: false, searches_flops: [], ticks: [] };
  let inView: number | undefined;

  const source = supervised(world, { signal });
  const advance: typeof source.advance = (time_us) =>
    start.fixed || (inView ?? Infinity) < COLD_START_SATELLITES
      ? Promise.resolve(null)
      : source.advance(time_us);
  await fly(scenario, { ...source, advance }, processor, ({ slice, telemetry }) => {
    const { searches_flops: searches } = start;
    const { tasks } = processor.lastTick;
    inView ??= slice.sensors.epochs.at(0)?.satellites.length;
    // A search begins only when the one before has ended, in an earlier tick.
    if (processor.callsOf(SEARCH_START) > searches.length) searches.push(0);
    if (searches.length > 0) searches[searches.length - 1] += tasks[RESOLVER].flops;
    start.ticks.push(processor.lastTick);
    start.fixed = telemetry.some(
      (packet) => packet.name === "Event" && packet.body.id === "integers_fixed",
    );
  });
  await world.close();
  return (inView ?? 0) >= COLD_START_SATELLITES ? start : null;
}
