/** Motion by torques that the flight module is not told of, unless wheels make them. */
import { z } from "zod";
import { TICK_S } from "../../link/definitions/limits.js";
import { between, TIME_S, triple } from "./fields.js";

export const MANOEUVRE_SCHEMA = z.strictObject({
  at_s: TIME_S.describe("When it begins"),
  duration_s: between(TICK_S, 50_000)
    .default(TICK_S)
    .describe("How long the torque acts; a turn needs at least 2 s"),
  turn_deg: triple(between(-180, 180))
    .optional()
    .describe("Roll, pitch and yaw of a rest-to-rest slew, from the attitude at its start"),
  kick_deg_s: triple(between(-30, 30))
    .optional()
    .describe("A change of body rate, in place of a turn"),
  announced: z
    .boolean()
    .default(false)
    .describe("StartManoeuvre and EndManoeuvre commands bracket it"),
});

export type Manoeuvre = z.output<typeof MANOEUVRE_SCHEMA>;

export function endOf_s({ at_s, duration_s }: Manoeuvre): number {
  return at_s + duration_s;
}

/** The part of a manoeuvre that lies in a span; zero or less if none does. */
export function shareOf(manoeuvre: Manoeuvre, from_s: number, until_s: number): number {
  const overlap_s = Math.min(until_s, endOf_s(manoeuvre)) - Math.max(from_s, manoeuvre.at_s);
  return overlap_s / manoeuvre.duration_s;
}
