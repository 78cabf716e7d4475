/** Where the satellites are at one time, by a navigation file, a raw log or an almanac. */
import { S_PER_DAY } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import { calendarTime } from "../common/gps-time.js";
import {
  anyOfSystems,
  isSystem,
  prnOf,
  satelliteName,
  type System,
  systemOf,
  SYSTEMS,
} from "../common/satellites.js";
import type { Vec3 } from "../common/vector.js";
import { readAlmanac, referenceTime_s } from "../formats/almanac/almanac.js";
import { quoted } from "../formats/file-errors.js";
import { withOutputFolder } from "../formats/output-folder.js";
import { isRinex } from "../formats/rinex/header.js";
import type { Ephemeris } from "../formats/rinex/navigation.js";
import { almanacElements, broadcastState } from "../formats/orbits/broadcast-orbit.js";
import {
  describeRejection,
  Ephemerides,
  type RejectedEphemeris,
} from "../formats/orbits/ephemerides.js";
import { parseTime } from "../formats/time-option.js";
import { isRawLog, readRawEphemerides } from "../receivers/raw/survey.js";
import { OUTPUT_FILES } from "./output-names.js";
import type { RunOptions } from "./run.js";

export interface SatellitePosition {
  /** Within its system. */
  prn: number;
  /** Such as G05 or E11. */
  name: string;
  healthy: boolean;
  /** WGS 84, Earth-fixed. */
  ecef_m: Vec3;
  /** The satellite's time less its system's, for a user of L1, E1 or B1I. */
  clock_s: number;
  /** Since the reference time of its elements. */
  age_s: number;
}

export interface SatellitesSummary {
  gps_time_s: number;
  source: "ephemeris" | "almanac";
  satellites: SatellitePosition[];
  /** Satellites that are in the file, but have no ephemeris for this time. */
  stale_names: string[];
  /** Those of them that are GPS satellites. */
  stale_prns: number[];
  /** The file's ephemerides that are not believed, of whatever time. */
  rejected: RejectedEphemeris[];
  warnings: string[];
}

export interface SatellitesOptions extends Pick<RunOptions, "out"> {
  /** Letters, as "GEC" or as a list. GPS alone if absent. */
  systems?: string | readonly System[];
}

/** An almanac is good to some kilometres for this long. */
const FRESH_ALMANAC_DAYS = 14;

/** `at` is GPS time: as 2020-11-05T12:00:00, or in seconds since 1980-01-06. */
export async function satellites(
  file: string,
  at: string | number,
  { out, systems = "G" }: SatellitesOptions = {},
): Promise<SatellitesSummary> {
  const gps_time_s = parseTime("--at", at);
  const wanted = parseSystems(String(systems));
  return withOutputFolder(out, async (folder) => {
    const summary = await summarize(file, gps_time_s, wanted);
    folder?.writeJson(OUTPUT_FILES.summary, summary);
    return summary;
  });
}

async function summarize(
  file: string,
  gps_time_s: number,
  systems: System[],
): Promise<SatellitesSummary> {
  let ephemerides: Ephemerides;
  if (await isRawLog(file)) ephemerides = await readRawEphemerides(file, systems, gps_time_s);
  else if (await isRinex(file)) ephemerides = await Ephemerides.read([file], systems);
  else return fromAlmanac(file, gps_time_s, systems);
  return fromEphemerides(file, ephemerides, gps_time_s, systems);
}

function fromEphemerides(
  file: string,
  ephemerides: Ephemerides,
  gps_time_s: number,
  systems: System[],
): SatellitesSummary {
  const { prns, rejected } = ephemerides;
  const current = prns.flatMap((prn) => ephemerides.at(prn, gps_time_s) ?? []);
  if (current.length === 0) {
    throw new InputError(
      `${file}: has nothing for ${calendarTime(gps_time_s)}; ${ephemerides.describeSpan()}`,
    );
  }
  const stale = prns.filter((prn) => !ephemerides.at(prn, gps_time_s));
  const absent = systems.filter((system) => !prns.some((prn) => systemOf(prn) === system));
  return {
    gps_time_s,
    source: "ephemeris",
    satellites: current.map(({ elements, toe_s }) => positionOf(elements, gps_time_s - toe_s)),
    stale_names: stale.map(satelliteName),
    stale_prns: stale.filter((prn) => systemOf(prn) === "G"),
    rejected: rejected.map((one) => ({ ...one, prn: prnOf(one.prn) })),
    warnings: [...absenceWarnings(file, absent), ...rejected.map(describeRejection)],
  };
}

async function fromAlmanac(
  file: string,
  gps_time_s: number,
  systems: System[],
): Promise<SatellitesSummary> {
  const almanac = (await readAlmanac(file, systems)).sort((a, b) => a.prn - b.prn);
  const positions = almanac.map((elements) =>
    positionOf(almanacElements(elements), gps_time_s - referenceTime_s(elements, gps_time_s)),
  );
  const { age_s } = positions[0];
  const days = Math.round(Math.abs(age_s) / S_PER_DAY);
  const old =
    `The nearest date that fits the almanac's ten-bit week is ${calendarTime(gps_time_s - age_s)}, ` +
    `${days} days away: the positions may be far off.`;
  const absent = systems.filter((system) => !almanac.some(({ prn }) => systemOf(prn) === system));
  const warnings = [...absenceWarnings(file, absent), ...(days > FRESH_ALMANAC_DAYS ? [old] : [])];
  const none = { stale_names: [], stale_prns: [], rejected: [] };
  return { gps_time_s, source: "almanac", satellites: positions, ...none, warnings };
}

function absenceWarnings(file: string, absent: System[]): string[] {
  return absent.length > 0 ? [`${file}: holds no ${anyOfSystems(absent)} orbit.`] : [];
}

function positionOf(elements: Ephemeris, age_s: number): SatellitePosition {
  const { position_E_m: ecef_m, clock_s } = broadcastState(elements, age_s);
  const [prn, name] = [prnOf(elements.prn), satelliteName(elements.prn)];
  return { prn, name, healthy: elements.healthy === 1, ecef_m, clock_s, age_s };
}

function parseSystems(text: string): System[] {
  const letters = [...text.toUpperCase().replace(/[, ]/g, "")];
  if (letters.length > 0 && letters.every(isSystem))
    return SYSTEMS.filter((system) => letters.includes(system));
  throw new InputError(
    `--systems: ${quoted(text)} is not a choice of G (GPS), E (Galileo), C (BeiDou) and J (QZSS), such as GEC`,
  );
}
