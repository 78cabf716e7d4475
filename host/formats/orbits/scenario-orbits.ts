/** The orbits that a scenario's `gps` keys stand for, in a simulation and in a replay alike. */
import { InputError } from "../../common/errors.js";
import { anyOfSystems, type System, systemOf, SYSTEMS } from "../../common/satellites.js";
import { readAlmanac } from "../almanac/almanac.js";
import { nominalConstellation } from "../almanac/nominal-systems.js";
import type { Almanac } from "../almanac/record.js";
import type { Scenario } from "../scenario/schema.js";
import { systemsOf } from "../scenario/values.js";
import { Ephemerides } from "./ephemerides.js";

/** Everything in the file of `gps.almanac`; nothing without one. */
export async function statedAlmanac({ gps }: Scenario): Promise<Almanac[]> {
  return gps.almanac === undefined ? [] : readAlmanac(gps.almanac, SYSTEMS);
}

/** For each system in use its stated satellites, or else its nominal ones. */
export function almanacInUse(
  scenario: Scenario,
  stated: readonly Almanac[],
  start_s: number,
): Almanac[] {
  return systemsOf(scenario).flatMap((system) => {
    const own = stated.filter(({ prn }) => systemOf(prn) === system);
    return own.length > 0 ? own : nominalConstellation(system, start_s);
  });
}

/** Each system that is asked for must be in the file. With none asked for, any will do. */
export async function statedEphemerides(
  file: string,
  systems?: readonly System[],
): Promise<Ephemerides> {
  const ephemerides = await Ephemerides.read([file], systems);
  const found = ephemerides.systems;
  if (found.length === 0) throw new InputError(`${file}: ${ephemerides.describeSpan()}`);
  const absent = (systems ?? []).filter((system) => !found.includes(system));
  if (absent.length > 0) {
    throw new InputError(
      `${file}: holds no ${anyOfSystems(absent)} ephemeris, which gps.systems asks for`,
    );
  }
  return ephemerides;
}
