/** The GPS ephemerides of a RINEX 2, 3 or 4 navigation file. */
import { S_PER_WEEK, WEEKS_PER_ERA } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import { LIMITS } from "../../link/definitions/limits.js";
import type { Body } from "../../link/packets.js";
import { quoted } from "../file-errors.js";
import { calendarField, optionalNumber } from "./fields.js";
import { labelOf, readHeader, readVersion, VERSION_LABEL, versionOf } from "./header.js";
import { Lines } from "./lines.js";

export type Ephemeris = Body<"Ephemeris">;

/** An ephemeris as the file has it, not yet checked. */
export interface NavigationRecord {
  elements: Ephemeris;
  /** The reference time, since 1980-01-06. */
  toe_s: number;
  file: string;
  line: number;
}

/** RINEX 2 has no letter for the system, and one column less. */
const INDENT = 4;
const FIELD_WIDTH = 19;
const FIELDS_PER_LINE = 4;
const ORBIT_LINES = 7;
/** Files give 0 for an unknown fit interval, or the broadcast flag in its place. */
const SHORTEST_FIT_H = 4;
const LONGEST_FIT_H = 146;
/** Some years of the whole constellation. */
const MAX_RECORDS = 500_000;

export async function readNavigation(file: string): Promise<NavigationRecord[]> {
  const lines = new Lines(file);
  try {
    const records = await readRecords(lines);
    if (records.length === 0) throw new InputError(`${file}: holds no GPS ephemeris`);
    return records;
  } finally {
    await lines.close();
  }
}

async function readRecords(lines: Lines): Promise<NavigationRecord[]> {
  let version = await readVersion(lines, "navigation");
  await readHeader(lines);
  const records: NavigationRecord[] = [];
  /** RINEX 4 announces each record, and has other GPS messages than the legacy one. */
  let announced = false;
  for (let text = await lines.next(); text !== null; text = await lines.next()) {
    if (text.trim() === "" || labelOf(text) === "COMMENT") continue;
    if (labelOf(text) === VERSION_LABEL) {
      // Files that were joined end to end keep their headers.
      version = versionOf(text, lines);
      await readHeader(lines);
    } else if (version === 2 || (text[0] === "G" && (version < 4 || announced))) {
      const record = await readRecord(text, version === 2 ? INDENT - 1 : INDENT, lines);
      if (record.elements.prn <= LIMITS.MAX_PRN) records.push(record);
      if (records.length > MAX_RECORDS) throw lines.error(`over ${MAX_RECORDS} ephemerides`);
    } else if (lines.unfinished) {
      fieldsOf(text, INDENT, lines);
    }
    announced = /^> EPH G.. LNAV/.test(text);
  }
  return records;
}

/** Each line is an indent and four fields. The first has the satellite and the clock's time there. */
async function readRecord(first: string, indent: number, lines: Lines): Promise<NavigationRecord> {
  const { file, number: line } = lines;
  const prn = Number(/^G?([ \d]\d) /.exec(first)?.[1]);
  if (!(prn >= 1)) throw lines.error(`expected the start of an ephemeris, not ${quoted(first)}`);
  const [time, ...clock] = fieldsOf(first, indent, lines);
  const { minute_s, second } = calendarField(time, lines);
  // A field that is spare or unknown may be blank.
  const numberOf = (field: string): number => optionalNumber(field, lines) ?? 0;
  const [af0_s, af1_s_s, af2_s_s2] = clock.map(numberOf);

  const rows: number[][] = [];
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
  const [
    [, crs_m, delta_n_rad_s, mean_anomaly_rad],
    [cuc_rad, eccentricity, cus_rad, sqrt_a],
    [reference_s, cic_rad, node_rad, cis_rad],
    [inclination_rad, crc_m, perigee_rad, node_rate_rad_s],
    [inclination_rate_rad_s],
    [, health, group_delay_s],
    [, fit_h],
  ] = rows;

  // Writers get the week field wrong in several ways. The clock's calendar date settles it.
  const toc_s = minute_s + second;
  const week = Math.round((toc_s - reference_s) / S_PER_WEEK);
  const isFit = fit_h >= SHORTEST_FIT_H && fit_h <= LONGEST_FIT_H;
  const elements: Ephemeris = {
    prn,
    healthy: health === 0 ? 1 : 0,
    week: week % WEEKS_PER_ERA,
    reference_s,
    fit_interval_h: isFit ? Math.round(fit_h) : SHORTEST_FIT_H,
    ...{ sqrt_a, eccentricity, inclination_rad, node_rad, perigee_rad, mean_anomaly_rad },
    ...{ delta_n_rad_s, node_rate_rad_s, inclination_rate_rad_s },
    ...{ cuc_rad, cus_rad, crc_m, crs_m, cic_rad, cis_rad },
    ...{ clock_reference_s: toc_s % S_PER_WEEK, af0_s, af1_s_s, af2_s_s2, group_delay_s },
  };
  return { elements, toe_s: week * S_PER_WEEK + reference_s, file, line };
}

/** Fields are flush right, so a line that stops inside one was cut. */
function fieldsOf(text: string, indent: number, lines: Lines): string[] {
  return Array.from({ length: FIELDS_PER_LINE }, (_, index) => {
    const field = text.slice(indent + index * FIELD_WIDTH, indent + (index + 1) * FIELD_WIDTH);
    if (field.length < FIELD_WIDTH && field.trim() !== "" && lines.unfinished) {
      throw lines.error("the file ends inside a number; is it cut short?");
    }
    return field;
  });
}
