import type { ReceiverSample, Slice, Source } from "../../host/formats/samples.js";
import { parseScenario } from "../../host/formats/scenario/scenario.js";
import type { ScenarioInput } from "../../host/formats/scenario/schema.js";
import { LIMITS } from "../../host/link/definitions/limits.js";
import { createWorld } from "../../host/world/world.js";

export interface TimedSlice extends Slice {
  time_us: number;
}

/** Before each tick, gives the time to ask for a fix at, or null. */
export type FixPolicy = (tick: number, time_us: number) => number | null;

export const everyNthTick =
  (n: number): FixPolicy =>
  (tick, time_us) =>
    tick % n === 0 ? time_us : null;

/** Reads a source to its end, and closes it. */
export async function drain(
  source: Source,
  policy: FixPolicy = everyNthTick(1),
): Promise<TimedSlice[]> {
  const slices: TimedSlice[] = [];
  try {
    for (let tick = 1; ; tick++) {
      const time_us = source.start_us + tick * LIMITS.TICK_US;
      const request_us = policy(tick, time_us);
      if (request_us !== null) source.requestFix(request_us);
      const slice = await source.advance(time_us);
      if (!slice) return slices;
      slices.push({ time_us, ...slice });
    }
  } finally {
    await source.close();
  }
}

export async function fly(
  input: ScenarioInput,
  policy: FixPolicy = () => null,
): Promise<TimedSlice[]> {
  return drain(await createWorld(parseScenario(input)), policy);
}

export function epochsOf(slices: readonly Slice[]): ReceiverSample[] {
  return slices.flatMap(({ sensors }) => sensors.epochs);
}
