/** Checks an OMM's elements, and writes them as the two lines that hold the same orbit. */
import { S_PER_DAY } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import { keyOf } from "../csv/layout.js";
import { markShownBy, parseNumber } from "../csv/numbers.js";
import { quoted } from "../file-errors.js";
import { parseCalendarTime } from "../gyro-log/calendar-time.js";
import { catalogueField, checksum, FIRST_YEAR, otherTheory } from "../tle-fields.js";
import type { OmmRecord } from "./records.js";

/** What SGP4's elements must be, where the message says so at all. */
const CONVENTIONS: readonly (readonly [key: string, needed: string, form: RegExp])[] = [
  ["CENTER_NAME", "EARTH", /^EARTH$/i],
  ["MEAN_ELEMENT_THEORY", "SGP4", /^(SGP\/)?SGP4$|^SDP4$|^TLE$/i],
  ["REF_FRAME", "TEME", /^TEME/i],
  ["TIME_SYSTEM", "UTC", /^UTC$/i],
];
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const MS_PER_DAY = 1000 * S_PER_DAY;

export function ommText({ values }: OmmRecord, key: string): string {
  return values.get(keyOf(key)) ?? "";
}

/** The format's digits round the place by up to about 20 m, which is far below SGP4's own error. */
export function linesOfOmm(record: OmmRecord): [string, string] {
  checkConventions(record);
  const angle = (key: string, lowest: number, highest: number): string =>
    ((numberOf(record, key, lowest, highest) + 360) % 360).toFixed(4).padStart(8);
  const turn = (key: string): string => angle(key, -360, 360);
  const number = catalogueField(Number(ommText(record, "NORAD_CAT_ID")));
  const drag = exponential(numberOf(record, "BSTAR", -1e3, 1e3));
  const first = `1 ${number}U          ${epochField(record)}  .00000000  00000+0 ${drag} 0    0`;
  const second = [
    `2 ${number}`,
    angle("INCLINATION", 0, 180),
    turn("RA_OF_ASC_NODE"),
    numberOf(record, "ECCENTRICITY", 0, 0.99).toFixed(7).slice(2),
    turn("ARG_OF_PERICENTER"),
    turn("MEAN_ANOMALY"),
    `${numberOf(record, "MEAN_MOTION", 0.01, 20).toFixed(8).padStart(11)}    0`,
  ].join(" ");
  return [first + checksum(first), second + checksum(second)];
}

function checkConventions(record: OmmRecord): void {
  const theory = otherTheory(ommText(record, "EPHEMERIS_TYPE"));
  if (theory) throw new InputError(`${record.place}: ${theory}`);
  for (const [key, needed, form] of CONVENTIONS) {
    const text = ommText(record, key);
    if (text !== "" && !form.test(text)) throw refusal(record, key, `only ${needed} can be flown`);
  }
}

function refusal(record: OmmRecord, key: string, advice: string): InputError {
  const text = ommText(record, key);
  const cause = text === "" ? `has no ${key}` : `${key} is ${quoted(text)}; ${advice}`;
  return new InputError(`${record.place}: ${cause}`);
}

/** No element reaches a thousand, so a lone comma is a decimal mark. */
function numberOf(record: OmmRecord, key: string, lowest: number, highest: number): number {
  const text = ommText(record, key);
  const value = parseNumber(text, markShownBy(text) ?? (text.includes(",") ? "," : "."));
  if (value >= lowest && value <= highest) return value;
  throw refusal(record, key, `it must be a number from ${lowest} to ${highest}`);
}

function epochField(record: OmmRecord): string {
  const epoch_ms = 1000 * epochOf_s(ommText(record, "EPOCH"));
  const year = new Date(epoch_ms).getUTCFullYear();
  if (!(year >= FIRST_YEAR && year < FIRST_YEAR + 100)) {
    const years = `${FIRST_YEAR} to ${FIRST_YEAR + 99}`;
    throw refusal(record, "EPOCH", `write a date from ${years} as 2026-08-01T12:00:00.000`);
  }
  const day = 1 + (epoch_ms - Date.UTC(year, 0, 1)) / MS_PER_DAY;
  return String(year).slice(2) + day.toFixed(8).padStart(12, "0");
}

/** Since 1970. The standard gives a date by its month and day, or by its day of the year. */
function epochOf_s(text: string): number {
  // A spreadsheet may write the month's name, which unlike its number reads only one way.
  const named = /^(\d\d?)[ -]([a-z]{3})[ -](\d{4})( .*)$/i.exec(text);
  if (named) {
    const month = 1 + MONTHS.indexOf(named[2].toLowerCase());
    return epochOf_s(`${named[3]}-${month}-${named[1]}${named[4]}`);
  }
  const ordinal = /^(\d{4})-(\d{3})(T.*)$/.exec(text);
  if (ordinal) {
    const day = Number(ordinal[2]);
    if (day < 1 || day > 366) return NaN;
    return epochOf_s(`${ordinal[1]}-01-01${ordinal[3]}`) + (day - 1) * S_PER_DAY;
  }
  const [, year, month, day] = (
    /^(\d{4})[-/](\d\d?)[-/](\d\d?)[T ]+(?:[01]?\d|2[0-3]):[0-5]\d:[0-6]\d/.exec(text) ?? []
  ).map(Number);
  const isDate = new Date(Date.UTC(year, month - 1, day)).getUTCMonth() === month - 1;
  return isDate ? (parseCalendarTime(text) ?? NaN) : NaN;
}

/** Five digits after an unwritten point, and one of exponent. */
function exponential(value: number): string {
  if (Math.abs(value) < 1e-10) return " 00000+0";
  const [mantissa, power] = Math.abs(value).toExponential(4).split("e");
  const exponent = Number(power) + 1;
  return `${value < 0 ? "-" : " "}${mantissa.replace(".", "")}${exponent < 0 ? "" : "+"}${exponent}`;
}
