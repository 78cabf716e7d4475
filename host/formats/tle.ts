/** Two-line element sets, or the same elements as OMM: one satellite's or a catalogue. */
import { S_PER_DAY } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import { gpsTimeOfUtc_s } from "../common/leap-seconds.js";
import { lineError, quoted } from "./file-errors.js";
import { linesOfOmm, ommText } from "./omm/elements.js";
import { type OmmRecord, ommRecords } from "./omm/records.js";
import {
  catalogueField,
  catalogueNumber,
  checksum,
  FIRST_YEAR,
  LINE_LENGTH,
  otherTheory,
} from "./tle-fields.js";

/** The name, if there is one, and then the two lines. */
export type Tle = readonly string[];

export interface TleChoice {
  /** A name or a catalogue number. It may be left out if the text holds only one satellite. */
  satellite?: string | number;
  /** Of several sets for that satellite, the one nearest to this GPS time; else the newest. */
  near_s?: number;
}

interface Line {
  text: string;
  number: number;
}

interface Entry {
  name: string;
  number: number;
  /** Checks the set and gives its two lines. */
  read: () => string[];
}

const EPHEMERIS_TYPE_INDEX = 62;
const DECIMAL = /^ *[+-]?\d*\.\d+$/;
const EXPONENTIAL = /^[ +-][ \d]{4}\d[ +-]\d$/;
/** The fields that SGP4 reads: first and last column, counted from 1 as the format does. */
const FIELDS: readonly (readonly [name: string, first: number, last: number, form: RegExp])[][] = [
  [
    ["epoch", 19, 32, /^[ \d]\d[ 0-3][ \d]\d\.\d+$/],
    ["drag term", 54, 61, EXPONENTIAL],
  ],
  [
    ["inclination", 9, 16, DECIMAL],
    ["right ascension", 18, 25, DECIMAL],
    ["eccentricity", 27, 33, /^\d{7}$/],
    ["argument of perigee", 35, 42, DECIMAL],
    ["mean anomaly", 44, 51, DECIMAL],
    ["mean motion", 53, 63, /^ *\d*\.\d+$/],
  ],
];
const NAMES_SHOWN = 8;

/** Only the chosen satellite's sets are checked, so that a catalogue may hold a bad one. */
export function chooseTle(text: string, file: string, { satellite, near_s }: TleChoice = {}): Tle {
  const entries = ommRecords(text, file)?.map(ommEntry) ?? entriesOf(text, file);
  if (entries.length === 0) throw new InputError(`${file}: holds no two-line element set or OMM`);
  const chosen = entries.filter((entry) => satellite === undefined || isCalled(entry, satellite));
  const listed = (some: Entry[]): string[] => [...new Set(some.map(labelOf))];
  if (chosen.length === 0) {
    const cause = `has no satellite ${quoted(String(satellite))}`;
    throw new InputError(`${file}: ${cause}; it holds ${abridged(listed(entries))}`);
  }
  if (new Set(chosen.map(({ name, number }) => number || name)).size > 1) {
    const cause = `holds ${abridged(listed(chosen))}`;
    throw new InputError(`${file}: ${cause}; choose one by name or number with orbit.satellite`);
  }
  // Written as a catalogue does, the name cannot be taken for a line when the set is read again.
  const sets = chosen.map(({ name, read }) => [...(name === "" ? [] : [`0 ${name}`]), ...read()]);
  const remoteness = (tle: Tle): number =>
    near_s === undefined ? -tleEpoch_s(tle) : Math.abs(tleEpoch_s(tle) - near_s);
  return sets.reduce((best, tle) => (remoteness(tle) < remoteness(best) ? tle : best));
}

/** The epoch, which a TLE gives in UTC, in GPS seconds. */
export function tleEpoch_s(tle: Tle): number {
  const line = tle[tle.length - 2];
  const year = FIRST_YEAR + ((Number(line.slice(18, 20)) + 2000 - FIRST_YEAR) % 100);
  const day = Number(line.slice(20, 32));
  return gpsTimeOfUtc_s(Date.UTC(year, 0, 1) / 1000 + (day - 1) * S_PER_DAY);
}

export function tlePeriod_s(tle: Tle): number {
  return S_PER_DAY / Number(tle[tle.length - 1].slice(52, 63));
}

function entriesOf(text: string, file: string): Entry[] {
  const lines = text
    .split("\n")
    .map((line, index) => ({ text: line.replaceAll("\u00a0", " ").trim(), number: index + 1 }))
    .filter(({ text }) => text !== "" && !text.startsWith("#"));
  const kindOf = (line?: Line): string | undefined =>
    /^([12]) [ \dA-Z][ \d]{3}\d/.exec(line?.text ?? "")?.[1];
  return lines.flatMap((line, index): Entry[] => {
    const [before, after] = [lines[index - 1], lines[index + 1]];
    if (kindOf(line) === "2" && kindOf(before) !== "1") {
      throw lineError(file, line.number, "this second line of a TLE follows no first line");
    }
    if (kindOf(line) !== "1") return [];
    if (kindOf(after) !== "2") throw lineError(file, line.number, "this TLE has no second line");
    const name = before && !kindOf(before) ? before.text.replace(/^0 +/, "") : "";
    return [{ name, number: catalogueNumber(line.text), read: () => checked([line, after], file) }];
  });
}

function ommEntry(record: OmmRecord): Entry {
  const number = Number(ommText(record, "NORAD_CAT_ID")) || 0;
  const given = ommText(record, "OBJECT_NAME").replace(/\s+/g, " ");
  // A number that the lines cannot hold stays in the name, so that it still finds the set.
  const isLost = number !== 0 && Number(catalogueField(number)) === 0;
  const name = isLost ? `${given} (${number})`.trim() : given;
  return { name, number, read: () => linesOfOmm(record) };
}

function checked(lines: readonly Line[], file: string): string[] {
  lines.forEach(({ text, number }, index) => {
    const fail = (cause: string): InputError => lineError(file, number, cause);
    if (text.length !== LINE_LENGTH) {
      throw fail(`has ${text.length} characters; a line of a TLE has ${LINE_LENGTH}`);
    }
    if (text.at(-1) !== String(checksum(text))) {
      throw fail(
        `the checksum is ${quoted(text.slice(-1))}, but the line adds up to ${checksum(text)}`,
      );
    }
    for (const [field, first, last, form] of FIELDS[index]) {
      const value = text.slice(first - 1, last);
      if (!form.test(value))
        throw fail(`columns ${first} to ${last}: ${quoted(value)} is no ${field}`);
    }
    if (catalogueNumber(text) !== catalogueNumber(lines[0].text)) {
      throw fail("its catalogue number is not that of the line before");
    }
  });
  const theory = otherTheory(lines[0].text[EPHEMERIS_TYPE_INDEX]);
  if (theory) throw lineError(file, lines[0].number, theory);
  return lines.map(({ text }) => text);
}

/** Case, spaces and punctuation do not count, so FUNcube-1 finds FUNCUBE 1. */
function isCalled({ name, number }: Entry, satellite: string | number): boolean {
  const plain = (text: string): string => text.toUpperCase().replace(/[^\p{L}\d]/gu, "");
  const names = [name, ...name.split(/[()]/), catalogueField(number)].map(plain);
  const wanted = plain(String(satellite));
  return wanted !== "" && (names.includes(wanted) || Number(wanted) === number);
}

function labelOf({ name, number }: Entry): string {
  return name === "" ? String(number) : `${quoted(name)} (${number})`;
}

function abridged(labels: readonly string[]): string {
  const more = labels.length - NAMES_SHOWN;
  return labels.slice(0, NAMES_SHOWN).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
