/** The orbits of a recording, which also decide what systems it uses unless its scenario does. */
import { US_PER_S } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import { calendarTime } from "../../common/gps-time.js";
import { systemsAmong } from "../../common/satellites.js";
import type { Almanac } from "../almanac/record.js";
import { AlmanacFeed, EphemerisFeed, type OrbitFeed } from "../orbits/orbit-feed.js";
import { almanacInUse, statedAlmanac, statedEphemerides } from "../orbits/scenario-orbits.js";
import { withDefaultSystems } from "../scenario/implied.js";
import type { Scenario } from "../scenario/schema.js";
import { needsReceiver } from "../scenario/values.js";

export interface RecordedOrbits {
  /** For `ads.wasm` alone, or else a feed for the receiver module. */
  almanac: Almanac[];
  feed?: OrbitFeed;
  /** Called at the end, since a recording's span is not known before. */
  requireUsed?(): void;
}

/** The scenario comes back with its systems settled. The orbits wait for the recording's start. */
export async function openOrbits(
  given: Scenario,
): Promise<{ scenario: Scenario; orbitsFrom: (start_us: number) => RecordedOrbits }> {
  const { nav, systems } = given.gps;
  if (nav !== undefined) {
    const feed = new EphemerisFeed(await statedEphemerides(nav, systems));
    return {
      scenario: withDefaultSystems(given, feed.ephemerides.systems),
      orbitsFrom: (start_us) => ({
        almanac: [],
        feed,
        requireUsed: () => requireSent(feed, nav, start_us),
      }),
    };
  }
  const stated = await statedAlmanac(given);
  const scenario = withDefaultSystems(given, systemsAmong(stated.map(({ prn }) => prn)));
  const orbitsFrom = (start_us: number): RecordedOrbits => {
    const almanac = almanacInUse(
      scenario,
      stated,
      scenario.start_gps_time_s ?? start_us / US_PER_S,
    );
    return needsReceiver(scenario) ? { almanac: [], feed: new AlmanacFeed(almanac) } : { almanac };
  };
  return { scenario, orbitsFrom };
}

function requireSent(feed: EphemerisFeed, file: string, start_us: number): void {
  if (feed.hasSent) return;
  throw new InputError(
    `${file}: has nothing for the recording, which begins at ${calendarTime(start_us / US_PER_S)}; ` +
      feed.ephemerides.describeSpan(),
  );
}
