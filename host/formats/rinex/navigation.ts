/** The GPS, Galileo, BeiDou and QZSS ephemerides of a RINEX 2, 3 or 4 navigation file. */
import { satelliteNumber, type System, SYSTEMS } from "../../common/satellites.js";
import { quoted } from "../file-errors.js";
import { calendarField, optionalNumber } from "./fields.js";
import { editionOf, labelOf, readEdition, readHeader, VERSION_LABEL } from "./header.js";
import { Lines } from "./lines.js";
import { type DatedEphemeris, datedEphemeris, isFnav } from "./navigation-record.js";

export type { Ephemeris } from "./navigation-record.js";

/** An ephemeris as the file has it, not yet checked. */
export interface NavigationRecord extends DatedEphemeris {
  file: string;
  line: number;
}

/** A record whose satellite has no letter, as is usual in RINEX 2, has one column less. */
const INDENT = 4;
const FIELD_WIDTH = 19;
const FIELDS_PER_LINE = 4;
const ORBIT_LINES = 7;
/** Some years of GPS, or a month of all systems. */
const MAX_RECORDS = 500_000;
/** RINEX 4 announces each record. The other messages have other elements. */
const ANNOUNCEMENT = /^> EPH ([GJ].. LNAV|E.. [IF]NAV|C.. D[12])/;
/** Older Windows programs print three digits of exponent, and so overrun each field by one. */
const WIDE_FIELD = /^[ -]\d?\.\d+[DE][+-]\d{3}$/i;
const RINEX_2_SYSTEMS: Readonly<Record<string, System>> = { E: "E", L: "E", J: "J" };

export async function readNavigation(
  file: string,
  systems: readonly System[] = SYSTEMS,
): Promise<NavigationRecord[]> {
  const lines = new Lines(file);
  try {
    return await readRecords(lines, systems);
  } finally {
    await lines.close();
  }
}

async function readRecords(lines: Lines, wanted: readonly string[]): Promise<NavigationRecord[]> {
  let edition = await readEdition(lines, "navigation");
  await readHeader(lines);
  const records: NavigationRecord[] = [];
  const fnav = new Set<NavigationRecord>();
  let announced = false;
  for (let text = await lines.next(); text !== null; text = await lines.next()) {
    if (text.trim() === "" || labelOf(text) === "COMMENT") continue;
    const { version, type } = edition;
    if (labelOf(text) === VERSION_LABEL) {
      // Files that were joined end to end keep their headers.
      edition = editionOf(text, lines);
      await readHeader(lines);
    } else if (version === 2 || (wanted.includes(text[0]) && (version < 4 || announced))) {
      const { file, number: line } = lines;
      const { letter, prn, toc_s, rows } = await readNumbers(text, lines);
      const system = letter || (RINEX_2_SYSTEMS[type] ?? "G");
      const satellite = satelliteNumber(system, prn);
      if (satellite !== null && wanted.includes(system)) {
        const record = { ...datedEphemeris(satellite, toc_s, rows), file, line };
        if (system === "E" && isFnav(rows)) fnav.add(record);
        if (records.push(record) > MAX_RECORDS)
          throw lines.error(`over ${MAX_RECORDS} ephemerides`);
      }
    } else if (lines.unfinished) {
      fieldsOf(text, INDENT, lines);
    }
    announced = ANNOUNCEMENT.test(text);
  }
  return preferInav(records, fnav);
}

/** Galileo sends each orbit in two messages. I/NAV is the one on E1, and tells of E1's health. */
function preferInav(records: NavigationRecord[], fnav: Set<NavigationRecord>): NavigationRecord[] {
  const keyOf = ({ elements, toe_s }: NavigationRecord): string => `${elements.prn} ${toe_s}`;
  const covered = new Set(records.filter((record) => !fnav.has(record)).map(keyOf));
  return records.filter((record) => !fnav.has(record) || !covered.has(keyOf(record)));
}

/** Each line is an indent and four fields. The first has the satellite and the clock's time there. */
async function readNumbers(
  first: string,
  lines: Lines,
): Promise<{ letter: string; prn: number; toc_s: number; rows: number[][] }> {
  const line = lines.number;
  const [, letter, digits] = /^([A-Z]?)([ \d]\d) /.exec(first) ?? [];
  const prn = Number(digits);
  if (!(prn >= 1)) throw lines.error(`expected the start of an ephemeris, not ${quoted(first)}`);
  const indent = letter ? INDENT : INDENT - 1;
  const [time, ...clock] = fieldsOf(first, indent, lines);
  const { minute_s, second } = calendarField(time, lines);
  // A field that is spare or unknown may be blank.
  const numberOf = (field: string): number => optionalNumber(field, lines) ?? 0;

  const rows: number[][] = [];
  const clockRow = clock.map(numberOf);
  while (rows.length < ORBIT_LINES) {
    const text = await lines.within(`the ephemeris of line ${line}`);
    if (text.trim() === "" && rows.length < ORBIT_LINES - 1) continue;
    if (text.slice(0, indent - 1).trim() !== "") {
      throw lines.error(
        `the ephemeris of line ${line} lacks ${ORBIT_LINES - rows.length} of its lines`,
      );
    }
    rows.push(fieldsOf(text, indent, lines).map(numberOf));
  }
  return { letter, prn, toc_s: minute_s + second, rows: [clockRow, ...rows] };
}

/** Fields are flush right, so a line that stops inside one was cut. */
function fieldsOf(text: string, indent: number, lines: Lines): string[] {
  let end = indent;
  return Array.from({ length: FIELDS_PER_LINE }, () => {
    const isWide = WIDE_FIELD.test(text.slice(end, end + FIELD_WIDTH + 1).padEnd(FIELD_WIDTH + 1));
    const field = text.slice(end, (end += FIELD_WIDTH + Number(isWide)));
    if (field.length < FIELD_WIDTH && field.trim() !== "" && lines.unfinished) {
      throw lines.error("the file ends inside a number; is it cut short?");
    }
    return field;
  });
}
