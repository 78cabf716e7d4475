/** The ephemerides of some navigation files: which can be believed, and which to use when. */
import { S_PER_DAY, S_PER_HOUR, SPEED_OF_LIGHT_M_S } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import { calendarTime } from "../../common/gps-time.js";
import {
  anyOfSystems,
  satelliteName,
  type System,
  SYSTEM_NAMES,
  systemOf,
  SYSTEMS,
  systemsAmong,
} from "../../common/satellites.js";
import { norm, subtract } from "../../common/vector.js";
import { type Ephemeris, type NavigationRecord, readNavigation } from "../rinex/navigation.js";
import { PACKETS } from "../../link/packets.js";
import { inRange } from "../../link/schema.js";
import { broadcastState } from "./broadcast-orbit.js";

export interface RejectedEphemeris {
  prn: number;
  /** Such as E11. */
  name: string;
  file: string;
  line: number;
  cause: string;
}

/** A receiver's first epoch with a new ephemeris can come just before its fit interval. */
const FIT_MARGIN_S = 60;
/** A Galileo orbit strays about this much faster before its reference time than after it. */
const EARLY_WEAR = 12;
const VOTERS = 4;
/** Midway between two that are this close, both are within their fit and agree to metres. */
const NEAR_S = 4 * S_PER_HOUR;
const NEAR_TOLERANCE_M = 100;
/** Beyond its fit an ephemeris strays by up to some kilometres in a day. */
const TOLERANCE_M_S = 0.1;
/** No manoeuvre or clock reset moves a satellite this far within a day. */
const OTHER_SATELLITE_M = 1e6;

export class Ephemerides {
  readonly rejected: RejectedEphemeris[] = [];
  /** Each satellite's, in order of time. */
  private readonly byPrn = new Map<number, NavigationRecord[]>();

  constructor(records: readonly NavigationRecord[]) {
    const sound = records.filter((record) => this.passes(record, rangeFault(record.elements)));
    sound.sort((a, b) => a.elements.prn - b.elements.prn || a.toe_s - b.toe_s);
    for (const record of sound) {
      const series = this.byPrn.get(record.elements.prn) ?? [];
      if (!repeats(record, series)) series.push(record);
      this.byPrn.set(record.elements.prn, series);
    }
    for (const [prn, series] of this.byPrn) {
      const believed = series.filter((record, at) =>
        this.passes(record, dissent(series, at) ?? intrusion(series, at)),
      );
      this.byPrn.set(prn, believed);
    }
  }

  static async read(
    files: readonly string[],
    systems: readonly System[] = SYSTEMS,
  ): Promise<Ephemerides> {
    const records: NavigationRecord[][] = [];
    for (const file of files) records.push(await readNavigation(file, systems));
    if (records.every(({ length }) => length === 0)) {
      throw new InputError(`${files.join(", ")}: holds no ${anyOfSystems(systems)} ephemeris`);
    }
    return new Ephemerides(records.flat());
  }

  /** Those that it has orbits for. */
  get systems(): System[] {
    return systemsAmong(this.prns.filter((prn) => this.of(prn).length > 0));
  }

  get prns(): number[] {
    return [...this.byPrn.keys()];
  }

  /** All of a satellite's that are believed, in order of time. */
  of(prn: number): readonly NavigationRecord[] {
    return this.byPrn.get(prn) ?? [];
  }

  /** The one that is best for this time, healthy or not; none if even that is stale. */
  at(prn: number, time_s: number): NavigationRecord | undefined {
    const series = this.of(prn);
    const after = firstFrom(series, time_s);
    const age_s = ({ toe_s }: NavigationRecord): number => Math.abs(time_s - toe_s);
    const before = firstFrom(series, series[after - 1]?.toe_s ?? Infinity);
    const nearby = [series.at(after), series.at(before)].filter(
      (record): record is NavigationRecord =>
        record !== undefined &&
        age_s(record) <= (record.elements.fit_interval_h * S_PER_HOUR) / 2 + FIT_MARGIN_S,
    );
    const wear_s = (record: NavigationRecord): number =>
      age_s(record) * (record.toe_s > time_s && looksAhead(record) ? EARLY_WEAR : 1);
    const nearest = nearby.sort((a, b) => wear_s(a) - wear_s(b)).at(0);
    // A satellite that is set unhealthy repeats its ephemeris with only that changed.
    const last = nearest && series[firstFrom(series, nearest.toe_s + 1) - 1];
    return last?.elements.healthy === 0 ? last : nearest;
  }

  /** For a message about a time that they do not cover. */
  describeSpan(): string {
    const ends = [...this.byPrn.values()].flatMap((series) => [series.at(0), series.at(-1)]);
    const times_s = ends.flatMap((record) => record?.toe_s ?? []);
    if (times_s.length === 0) return "none of its ephemerides can be believed";
    const [from, to] = [Math.min(...times_s), Math.max(...times_s)].map(calendarTime);
    return `its ephemerides are for ${from} to ${to}`;
  }

  private passes({ elements, file, line }: NavigationRecord, cause: string | null): boolean {
    const { prn } = elements;
    if (cause !== null) this.rejected.push({ prn, name: satelliteName(prn), file, line, cause });
    return cause === null;
  }
}

export function describeRejection({ file, line, prn, name, cause }: RejectedEphemeris): string {
  const satellite = name.startsWith("G") ? `PRN ${prn}` : name;
  return `${file}, line ${line}: this ephemeris of ${satellite} is not used: ${cause}.`;
}

/** Galileo fits its elements to the hours after their reference time, not to those around it. */
function looksAhead({ elements }: NavigationRecord): boolean {
  return systemOf(elements.prn) === "E";
}

/** The index of the first whose time is not before this one. */
function firstFrom(series: readonly NavigationRecord[], time_s: number): number {
  let [low, high] = [0, series.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (series[middle].toe_s < time_s) low = middle + 1;
    else high = middle;
  }
  return low;
}

function rangeFault(elements: Ephemeris): string | null {
  const system = systemOf(elements.prn);
  const { fields } = system === "G" ? PACKETS.Ephemeris : PACKETS.BroadcastOrbit;
  for (const [name, field] of Object.entries(fields)) {
    const value = elements[name as keyof Ephemeris];
    if (!inRange(field, value))
      return `no ${SYSTEM_NAMES[system]} satellite has a ${name} of ${value}`;
  }
  return null;
}

/** Copies must not vouch for each other. */
function repeats(record: NavigationRecord, series: readonly NavigationRecord[]): boolean {
  return series
    .slice(firstFrom(series, record.toe_s))
    .some(
      (other) => other.elements.healthy === record.elements.healthy && gap_m(record, other) < 1,
    );
}

/** Merged files hold ephemerides under the wrong number, and ones decoded from wrong bits. */
function dissent(series: readonly NavigationRecord[], index: number): string | null {
  const record = series[index];
  if (!record.elements.healthy) return null;
  const apart_s = (other: NavigationRecord): number => Math.abs(other.toe_s - record.toe_s);
  const neighbours = [
    ...untilUnhealthy(series.slice(Math.max(0, index - VOTERS), index).reverse()),
    ...untilUnhealthy(series.slice(index + 1, index + 1 + VOTERS)),
  ].sort((a, b) => apart_s(a) - apart_s(b));
  const near = neighbours.filter((other) => apart_s(other) <= NEAR_S);
  const voters = (near.length >= 2 ? near : neighbours)
    .filter((other) => apart_s(other) <= S_PER_DAY)
    .slice(0, VOTERS);

  const tolerance_m = (other: NavigationRecord): number =>
    NEAR_TOLERANCE_M + TOLERANCE_M_S * Math.max(0, apart_s(other) - NEAR_S);
  const against = voters.filter((other) => gap_m(record, other) > tolerance_m(other));
  if (2 * against.length <= voters.length) return null;
  return `it is ${Math.round(gap_m(record, against[0]))} m from its neighbour of line ${against[0].line}`;
}

/** Unhealthy records have no vote on an orbit's details, but they do show whose orbit it is. */
function intrusion(series: readonly NavigationRecord[], index: number): string | null {
  const record = series[index];
  if (!record.elements.healthy) return null;
  const sides = [
    series.slice(Math.max(0, index - VOTERS), index).reverse(),
    series.slice(index + 1, index + 1 + VOTERS),
  ].map((side) => side.filter(({ toe_s }) => Math.abs(toe_s - record.toe_s) <= S_PER_DAY));
  const [before, after] = sides.map((side) => side.filter(({ elements }) => !elements.healthy));
  const isEnclosed = before.length > 0 && after.length > 0;
  // With healthy company on its other side, it may be a new satellite that has taken the number.
  if (!isEnclosed && before.length + after.length < sides.flat().length) return null;
  const witnesses = isEnclosed ? [before[0], after[0]] : [...before, ...after].slice(0, 2);
  if (witnesses.length < 2 || gap_m(witnesses[0], witnesses[1]) > OTHER_SATELLITE_M) return null;
  const nearest_m = Math.min(...witnesses.map((other) => gap_m(record, other)));
  if (nearest_m <= OTHER_SATELLITE_M) return null;
  return `it is another satellite's, ${Math.round(nearest_m / 1000)} km from its unhealthy neighbour of line ${witnesses[0].line}`;
}

/** A satellite is set unhealthy while it manoeuvres, and its orbit is another afterwards. */
function untilUnhealthy(records: NavigationRecord[]): NavigationRecord[] {
  const end = records.findIndex(({ elements }) => !elements.healthy);
  return end < 0 ? records : records.slice(0, end);
}

/** How far two disagree where both are at their best, in position and clock together. */
function gap_m(a: NavigationRecord, b: NavigationRecord): number {
  const midway_s = (a.toe_s + b.toe_s) / 2;
  const later_s = Math.max(a.toe_s, b.toe_s);
  const time_s = looksAhead(a) ? Math.min(later_s, midway_s + NEAR_S / 2) : midway_s;
  const [ofA, ofB] = [a, b].map(({ elements, toe_s }) => broadcastState(elements, time_s - toe_s));
  const clock_m = (ofA.clock_s - ofB.clock_s) * SPEED_OF_LIGHT_M_S;
  return Math.hypot(norm(subtract(ofA.position_E_m, ofB.position_E_m)), clock_m);
}
