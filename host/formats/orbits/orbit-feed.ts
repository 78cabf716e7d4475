/** The orbits that a source hands to the receiver module, tick by tick. */
import { US_PER_S } from "../../common/constants.js";
import type { Almanac } from "../almanac/record.js";
import type { Ephemeris, NavigationRecord } from "../rinex/navigation.js";
import { almanacElements } from "./broadcast-orbit.js";
import type { Ephemerides } from "./ephemerides.js";

export interface OrbitFeed {
  /** All that there are in the first call, and afterwards only the new ones. */
  takeUntil(time_us: number): Ephemeris[];
}

/** A GPS message repeats this often. Looking at every tick would cost more than the tick. */
const FRAME_S = 30;

export class AlmanacFeed implements OrbitFeed {
  private readonly waiting: Ephemeris[];

  constructor(almanac: readonly Almanac[]) {
    this.waiting = almanac.map(almanacElements);
  }

  takeUntil(): Ephemeris[] {
    return this.waiting.splice(0);
  }
}

export class EphemerisFeed implements OrbitFeed {
  private readonly current = new Map<number, NavigationRecord | undefined>();
  private frame: number = NaN;
  private sent: number = 0;

  /** `onChange` also hears of a satellite that is left with none. */
  constructor(
    readonly ephemerides: Ephemerides,
    private readonly onChange?: (
      prn: number,
      record: NavigationRecord | undefined,
      time_us: number,
    ) => void,
  ) {}

  get hasSent(): boolean {
    return this.sent > 0;
  }

  takeUntil(time_us: number): Ephemeris[] {
    const frame = Math.floor(time_us / US_PER_S / FRAME_S);
    if (frame === this.frame) return [];
    this.frame = frame;
    const fresh: Ephemeris[] = [];
    for (const prn of this.ephemerides.prns) {
      const record = this.ephemerides.at(prn, (frame + 0.5) * FRAME_S);
      if (record === this.current.get(prn)) continue;
      this.current.set(prn, record);
      this.onChange?.(prn, record, time_us);
      if (record) fresh.push(record.elements);
    }
    this.sent += fresh.length;
    return fresh;
  }
}
