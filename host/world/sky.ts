/** A simulation's navigation satellites, its start, and what the flight modules are told of them. */
import { US_PER_S } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import { calendarTime } from "../common/gps-time.js";
import { systemOf } from "../common/satellites.js";
import { referenceTime_s } from "../formats/almanac/almanac.js";
import { nominalAlmanac } from "../formats/almanac/nominal.js";
import type { Almanac } from "../formats/almanac/record.js";
import type { Ephemerides } from "../formats/orbits/ephemerides.js";
import { AlmanacFeed, EphemerisFeed, type OrbitFeed } from "../formats/orbits/orbit-feed.js";
import {
  almanacInUse,
  statedAlmanac,
  statedEphemerides,
} from "../formats/orbits/scenario-orbits.js";
import { SYSTEM_CONSTANTS } from "../formats/orbits/system-constants.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { needsReceiver, systemsOf, tleOf } from "../formats/scenario/values.js";
import { tleEpoch_s } from "../formats/tle.js";
import { GpsSatellite } from "./constellation.js";
import { EphemerisSatellite } from "./ephemeris-satellite.js";
import type { Transmitter } from "./signal.js";

export interface Sky {
  start_us: number;
  satellites: Transmitter[];
  /** For `ads.wasm` alone, or else a feed for the receiver module. The feed also moves the sky on. */
  almanac: Almanac[];
  feed?: OrbitFeed;
}

/** A file's first ephemerides are often a few stragglers from the day before. */
const FULL_ENOUGH = 0.8;
const FEWEST_SATELLITES = 4;
const CHECK_EVERY_S = 600;

export function skyOf(scenario: Scenario): Promise<Sky> {
  const { nav } = scenario.gps;
  return nav === undefined ? almanacSky(scenario) : ephemerisSky(scenario, nav);
}

/** How much later a run may start and still have about as full a sky, up to `most_s`. */
export async function startSlack_s(
  scenario: Scenario,
  start_s: number,
  most_s: number,
): Promise<number> {
  if (scenario.gps.nav === undefined) return most_s;
  const ephemerides = await statedEphemerides(scenario.gps.nav, systemsOf(scenario));
  const needed = Math.max(FULL_ENOUGH * usableAt(ephemerides, start_s), fewestOf(ephemerides));
  const end_s = start_s + scenario.duration_s;
  let slack_s = 0;
  while (slack_s < most_s && usableAt(ephemerides, end_s + slack_s + CHECK_EVERY_S) >= needed) {
    slack_s += CHECK_EVERY_S;
  }
  return Math.min(slack_s, most_s);
}

async function almanacSky(scenario: Scenario): Promise<Sky> {
  const stated = await statedAlmanac(scenario);
  const tle = tleOf(scenario);
  const first = stated.find(({ healthy }) => healthy) ?? stated.at(0) ?? nominalAlmanac()[0];
  const reference_s = referenceTime_s(first) - SYSTEM_CONSTANTS[systemOf(first.prn)].behindGps_s;
  const start_s = scenario.start_gps_time_s ?? (tle ? Math.ceil(tleEpoch_s(tle)) : reference_s);
  const start_us = Math.round(start_s * US_PER_S);
  const almanac = almanacInUse(scenario, stated, start_us / US_PER_S);
  const satellites = almanac.map((elements) => new GpsSatellite(elements, start_us / US_PER_S));
  return needsReceiver(scenario)
    ? { start_us, satellites, almanac: [], feed: new AlmanacFeed(almanac) }
    : { start_us, satellites, almanac };
}

async function ephemerisSky(scenario: Scenario, file: string): Promise<Sky> {
  const ephemerides = await statedEphemerides(file, systemsOf(scenario));
  const start_us = Math.round(
    (scenario.start_gps_time_s ?? firstFullTime_s(ephemerides)) * US_PER_S,
  );
  const start_s = start_us / US_PER_S;
  requireCovered(ephemerides, file, start_s, scenario.duration_s);
  const byPrn = new Map(ephemerides.prns.map((prn) => [prn, new EphemerisSatellite(prn, start_s)]));
  const feed = new EphemerisFeed(ephemerides, (prn, record, time_us) =>
    byPrn.get(prn)?.follow(record, (time_us - start_us) / US_PER_S),
  );
  return { start_us, satellites: [...byPrn.values()], almanac: [], feed };
}

function usableAt(ephemerides: Ephemerides, time_s: number): number {
  return ephemerides.prns.filter((prn) => ephemerides.at(prn, time_s)?.elements.healthy).length;
}

/** QZSS alone may have no more than three. */
function fewestOf(ephemerides: Ephemerides): number {
  return Math.min(FEWEST_SATELLITES, ephemerides.prns.length);
}

/** The first reference time at which the file has most of the satellites that it ever has at once. */
function firstFullTime_s(ephemerides: Ephemerides): number {
  const all_s = ephemerides.prns.flatMap((prn) => ephemerides.of(prn).map(({ toe_s }) => toe_s));
  const times_s = [...new Set(all_s)].sort((a, b) => a - b);
  const counts = times_s.map((time_s) => usableAt(ephemerides, time_s));
  const most = counts.reduce((a, b) => Math.max(a, b));
  return times_s[counts.findIndex((count) => count >= FULL_ENOUGH * most)];
}

function requireCovered(
  ephemerides: Ephemerides,
  file: string,
  start_s: number,
  duration_s: number,
): void {
  const needed = fewestOf(ephemerides);
  for (let step = 0; step <= Math.ceil(duration_s / CHECK_EVERY_S); step++) {
    const elapsed_s = Math.min(step * CHECK_EVERY_S, duration_s);
    if (usableAt(ephemerides, start_s + elapsed_s) >= needed) continue;
    throw new InputError(
      `${file}: has orbits for fewer than ${needed} healthy satellites at ${calendarTime(start_s + elapsed_s)}, ` +
        `${elapsed_s} s into the run; ${ephemerides.describeSpan()}. Change start_gps_time_s or duration_s`,
    );
  }
}
