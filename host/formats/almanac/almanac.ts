/** Almanacs, whichever format they came in. */
import { S_PER_WEEK, WEEKS_PER_ERA } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import { anyOfSystems, satelliteName, type System, systemOf } from "../../common/satellites.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { PACKETS } from "../../link/packets.js";
import { lineError } from "../file-errors.js";
import { SYSTEM_CONSTANTS } from "../orbits/system-constants.js";
import { readText } from "../text.js";
import type { Almanac, AlmanacRecord } from "./record.js";
import { isSem, parseSem } from "./sem.js";
import { isYuma, parseYuma } from "./yuma.js";

/** The era that began in April 2019. */
const DEFAULT_ERA = 2;
const MAX_WEEKS_APART = 26;

export async function readAlmanac(file: string, systems?: readonly System[]): Promise<Almanac[]> {
  return parseAlmanac(await readText(file), file, systems);
}

/** Those systems' satellites in a YUMA or SEM file, healthy or not. */
export function parseAlmanac(
  text: string,
  file: string,
  systems: readonly System[] = ["G"],
): Almanac[] {
  const parse = isYuma(text) ? parseYuma : isSem(text) ? parseSem : undefined;
  if (!parse) throw new InputError(`${file}: neither a YUMA nor a SEM almanac`);
  const records = parse(text, file);

  const almanac: Almanac[] = [];
  const isWanted = ({ prn, isNamed }: AlmanacRecord): boolean =>
    isNamed
      ? systems.includes(systemOf(prn.value))
      : prn.value <= LIMITS.MAX_PRN && systems.includes("G");
  for (const record of records.filter(isWanted)) {
    if (almanac.some(({ prn }) => prn === record.prn.value)) {
      const name = record.isNamed ? satelliteName(record.prn.value) : `PRN ${record.prn.value}`;
      throw lineError(file, record.prn.line, `${name} is listed twice`);
    }
    const satellite = checked(record, file);
    if (weeksApart(satellite, almanac.at(0) ?? satellite) > MAX_WEEKS_APART) {
      const cause = `week ${satellite.week} is far from the others' ${almanac[0].week}`;
      throw lineError(file, record.week.line, `${cause}; is the file cut short?`);
    }
    almanac.push(satellite);
  }
  if (almanac.length === 0) {
    if (!systems.includes("G"))
      throw new InputError(`${file}: holds no ${anyOfSystems(systems)} satellite`);
    const others = records
      .map(({ prn, isNamed }) => (isNamed ? satelliteName(prn.value) : prn.value))
      .join(", ");
    throw new InputError(
      `${file}: holds no GPS satellite (PRN 1 to ${LIMITS.MAX_PRN})` +
        (others && `; PRN ${others} belong to another system, such as QZSS`),
    );
  }
  return almanac;
}

/** In GPS time, with the ten-bit week put nearest to a known time, or else in 2019-2038. */
export function referenceTime_s({ prn, week, reference_s }: Almanac, near_s?: number): number {
  const { firstWeek, behindGps_s } = SYSTEM_CONSTANTS[systemOf(prn)];
  const era_s = WEEKS_PER_ERA * S_PER_WEEK;
  const inEra_s = ((week + firstWeek) % WEEKS_PER_ERA) * S_PER_WEEK + reference_s + behindGps_s;
  const era = near_s === undefined ? DEFAULT_ERA : Math.round((near_s - inEra_s) / era_s);
  return era * era_s + inEra_s;
}

function weeksApart(a: Almanac, b: Almanac): number {
  const b_s = referenceTime_s(b);
  return Math.abs(referenceTime_s(a, b_s) - b_s) / S_PER_WEEK;
}

/** Refuses here, with a line number, what the flight module would refuse with only a counter. */
function checked(record: AlmanacRecord, file: string): Almanac {
  const isGps = record.prn.value <= LIMITS.MAX_PRN;
  const { fields } = isGps ? PACKETS.Almanac : PACKETS.BroadcastOrbit;
  const entries = (Object.keys(PACKETS.Almanac.fields) as (keyof Almanac)[]).map((name) => {
    const { type, range } = fields[name];
    const { value: written, line } = record[name];
    // Some sources write the full week number.
    const value = name === "week" ? written % WEEKS_PER_ERA : written;
    if (range && !(value >= range[0] && value <= range[1])) {
      throw lineError(file, line, `${name} is ${written}, outside ${range[0]} to ${range[1]}`);
    }
    if (!type.startsWith("f") && !Number.isInteger(value)) {
      throw lineError(file, line, `${name} is ${written}, not a whole number`);
    }
    return [name, value];
  });
  return Object.fromEntries(entries) as Almanac;
}
