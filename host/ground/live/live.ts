/** A simulation on the wall clock, with a ground system on the other end of a UDP link. */
import { US_PER_S } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import type { ScenarioInput } from "../../formats/scenario/schema.js";
import { LIMITS } from "../../link/definitions/limits.js";
import {
  type SimulateOptions,
  simulation,
  type SimulationSummary,
} from "../../flights/simulate.js";
import { flyLinked, type LinkOptions, type LinkSummary } from "./linked-flight.js";
import { LIVE_DEFAULTS } from "./live-defaults.js";
import { Pacer } from "./pacer.js";

export type { LinkSummary };

export interface LiveOptions extends SimulateOptions, LinkOptions {
  /** Simulated seconds for each second on the wall clock. */
  speed?: number;
}

export type LiveSummary = SimulationSummary & { link: LinkSummary };

const TICK_MS = (1000 * LIMITS.TICK_US) / US_PER_S;
const SLOWEST = 0.001;

/** Rejects with an InputError where `simulate` would, or if an address cannot be used. */
export async function live(
  input: ScenarioInput = {},
  options: LiveOptions = {},
): Promise<LiveSummary> {
  const { speed = LIVE_DEFAULTS.speed } = options;
  if (!(speed >= SLOWEST)) {
    throw new InputError(`The speed must be at least ${SLOWEST}, not ${speed}`);
  }
  const flight = await simulation(input, options);
  const pacer = new Pacer(TICK_MS / speed);
  const title = `Live simulation, seed ${flight.scenario.seed}`;
  return (await flyLinked({ ...flight, title }, options, {
    wait: (_, wake) => pacer.wait(wake),
    speed: () => (pacer.meanPeriod_ms === null ? null : TICK_MS / pacer.meanPeriod_ms),
  })) as LiveSummary;
}
