/** The product's own commands, as the trade studies use them. */
import { observe } from "../../scoring/observation.js";
import { VectorRms } from "../../scoring/statistics.js";
import { SETTLING_S } from "../../scoring/summary.js";
import { type Bench, type Design, type Flight, scenarioOf } from "./designs.js";
import { DEG_PER_RAD } from "../../common/constants.js";
import { parseScenario } from "../../formats/scenario/scenario.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import type { Tick } from "../../harness/flight.js";
import { measureColdStarts } from "../budget/cold-starts.js";
import { covariance } from "../covariance/covariance.js";
import { power } from "../power/power.js";
import { simulate } from "../../flights/simulate.js";

const COLD_STARTS = 21;

export function createBench(signal?: AbortSignal): Bench {
  return {
    predict: remembered((scenario) => covariance(scenario, { signal })),
    fly: remembered((scenario) => flightOf(scenario, signal)),
    power: remembered((scenario) => power(scenario, { signal })),
    searchFlops: remembered(async (scenario) => {
      const { epoch_flops } = await measureColdStarts(scenario, COLD_STARTS, { signal });
      return epoch_flops?.p50 ?? NaN;
    }),
  };
}

function remembered<T>(work: (scenario: Scenario) => Promise<T>): (design: Design) => Promise<T> {
  const results = new Map<string, Promise<T>>();
  return (design) => {
    const scenario = parseScenario(scenarioOf(design));
    const key = JSON.stringify(scenario);
    const result = results.get(key) ?? work(scenario);
    results.set(key, result);
    return result;
  };
}

async function flightOf(scenario: Scenario, signal?: AbortSignal): Promise<Flight> {
  const sigmas_rad = new VectorRms();
  let start_us: number | undefined;
  const onTick = (tick: Tick): void => {
    const { elapsed_s, attitude, sigma_rad } = observe(tick, (start_us ??= tick.time_us));
    if (elapsed_s > SETTLING_S && attitude.valid) sigmas_rad.add(sigma_rad);
  };
  const { rss_deg, resets } = await simulate(scenario, { signal, onTick });
  const sigma_deg = sigmas_rad.perAxis(DEG_PER_RAD) ?? [NaN, NaN, NaN];
  return { sigma_deg, rss_deg: rss_deg ?? NaN, resets };
}
