// The almanac and the broadcast ephemeris of each GPS satellite.
import { MAX_PRN } from "../generated/constants";
import { AlmanacPacket, EphemerisPacket } from "../generated/packets";
import { copyRecord, Table } from "../math/arrays";
import { SECOND_US } from "../math/scalar";
import { sinceReference_us } from "./gps-orbit";

export const enum Source {
  NONE,
  ALMANAC,
  EPHEMERIS,
}

const HALF_HOUR_US: i64 = 1800 * SECOND_US;
/** An ephemeris is first broadcast at the very start of its fit interval. */
const FIT_MARGIN_US: i64 = 600 * SECOND_US;

const almanacs = changetype<Table<AlmanacPacket>>(
  memory.data(MAX_PRN * (offsetof<AlmanacPacket>() + 7)),
);
const ephemerides = changetype<Table<EphemerisPacket>>(
  memory.data(MAX_PRN * (offsetof<EphemerisPacket>() + 7)),
);
const widenedAlmanac = EphemerisPacket.reserve();

/** The elements that `select` chose. */
export let selected: EphemerisPacket = widenedAlmanac;

export function storeAlmanac(almanac: AlmanacPacket): void {
  copyRecord(almanacs.at(almanac.prn - 1), almanac);
}

export function storeEphemeris(ephemeris: EphemerisPacket): void {
  copyRecord(ephemerides.at(ephemeris.prn - 1), ephemeris);
}

/** A current ephemeris comes first, and has the last word on health. */
export function select(prn: i32, time_us: i64): Source {
  const ephemeris = ephemerides.at(prn - 1);
  if (ephemeris.prn != 0) {
    const reach_us = <i64>ephemeris.fit_interval_h * HALF_HOUR_US + FIT_MARGIN_US;
    if (abs(sinceReference_us(ephemeris, time_us)) <= reach_us) {
      selected = ephemeris;
      return ephemeris.healthy ? Source.EPHEMERIS : Source.NONE;
    }
  }
  const almanac = almanacs.at(prn - 1);
  if (almanac.prn == 0 || !almanac.healthy) return Source.NONE;
  // An ephemeris begins with an almanac's fields, in the same order.
  copyRecord(changetype<AlmanacPacket>(widenedAlmanac), almanac);
  widenedAlmanac.clock_reference_s = almanac.reference_s;
  selected = widenedAlmanac;
  return Source.ALMANAC;
}
