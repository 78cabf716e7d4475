/** The ephemerides of some navigation files: which can be believed, and which to use when. */
import { S_PER_DAY, S_PER_HOUR, SPEED_OF_LIGHT_M_S } from "../common/constants.js";
import { calendarTime } from "../common/gps-time.js";
import { norm, subtract } from "../common/vector.js";
import {
  type Ephemeris,
  type NavigationRecord,
  readNavigation,
} from "../formats/rinex/navigation.js";
import { PACKETS } from "../link/packets.js";
import { inRange } from "../link/schema.js";
import { broadcastState } from "./broadcast-orbit.js";

export interface RejectedEphemeris {
  prn: number;
  file: string;
  line: number;
  cause: string;
}

/** A receiver's first epoch with a new ephemeris can come just before its fit interval. */
const FIT_MARGIN_S = 60;
const VOTERS = 4;
/** Midway between two that are this close, both are within their fit and agree to metres. */
const NEAR_S = 4 * S_PER_HOUR;
const NEAR_TOLERANCE_M = 100;
/** Beyond its fit an ephemeris strays by up to some kilometres in a day. */
const TOLERANCE_M_S = 0.1;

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
      const believed = series.filter((record, at) => this.passes(record, dissent(series, at)));
      this.byPrn.set(prn, believed);
    }
  }

  static async read(files: readonly string[]): Promise<Ephemerides> {
    const records: NavigationRecord[][] = [];
    for (const file of files) records.push(await readNavigation(file));
    return new Ephemerides(records.flat());
  }

  get prns(): number[] {
    return [...this.byPrn.keys()];
  }

  /** The one that is nearest in time, healthy or not; none if even that is stale. */
  at(prn: number, time_s: number): NavigationRecord | undefined {
    const series = this.byPrn.get(prn) ?? [];
    const after = firstFrom(series, time_s);
    const age_s = ({ toe_s }: NavigationRecord): number => Math.abs(time_s - toe_s);
    const before = firstFrom(series, series[after - 1]?.toe_s ?? Infinity);
    const nearby = [series.at(after), series.at(before)].filter(
      (record): record is NavigationRecord =>
        record !== undefined &&
        age_s(record) <= (record.elements.fit_interval_h * S_PER_HOUR) / 2 + FIT_MARGIN_S,
    );
    const nearest = nearby.sort((a, b) => age_s(a) - age_s(b)).at(0);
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
    if (cause !== null) this.rejected.push({ prn: elements.prn, file, line, cause });
    return cause === null;
  }
}

export function describeRejection({ file, line, prn, cause }: RejectedEphemeris): string {
  return `${file}, line ${line}: this ephemeris of PRN ${prn} is not used: ${cause}.`;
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
  for (const [name, field] of Object.entries(PACKETS.Ephemeris.fields)) {
    const value = elements[name as keyof Ephemeris];
    if (!inRange(field, value)) return `no GPS satellite has a ${name} of ${value}`;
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

/** A satellite is set unhealthy while it manoeuvres, and its orbit is another afterwards. */
function untilUnhealthy(records: NavigationRecord[]): NavigationRecord[] {
  const end = records.findIndex(({ elements }) => !elements.healthy);
  return end < 0 ? records : records.slice(0, end);
}

/** How far two disagree midway between their times, in position and clock together. */
function gap_m(a: NavigationRecord, b: NavigationRecord): number {
  const half_s = (b.toe_s - a.toe_s) / 2;
  const [ofA, ofB] = [broadcastState(a.elements, half_s), broadcastState(b.elements, -half_s)];
  const clock_m = (ofA.clock_s - ofB.clock_s) * SPEED_OF_LIGHT_M_S;
  return Math.hypot(norm(subtract(ofA.position_E_m, ofB.position_E_m)), clock_m);
}
