/** Writes RINEX as its documents lay it out, for the readers to be tested on. */
import type { Almanac } from "../../host/formats/almanac/record.js";

const GPS_EPOCH_MS = Date.UTC(1980, 0, 6);
const WEEK_S = 604_800;

/** A value, or a value with its loss-of-lock and strength digits. */
export type Field = number | null | [number, string];

export interface WrittenEpoch {
  /** The whole seconds of the tag since 1980, and the rest. */
  tag: [number, number];
  flag?: number;
  /** By name, such as G05. */
  satellites: Record<string, Field[]>;
}

export const labelled = (content: string, label: string) => `${content.padEnd(60)}${label}\n`;
const right = (value: unknown, width: number) => String(value).padStart(width);

function inGroups<T>(items: T[], size: number): T[][] {
  const count = Math.max(1, Math.ceil(items.length / size));
  return Array.from({ length: count }, (_, at) => items.slice(at * size, (at + 1) * size));
}

function dateOf(time_s: number, version: number): [string, number] {
  const iso = new Date(GPS_EPOCH_MS + time_s * 1000).toISOString();
  const [year, ...rest] = iso.split(/\D/).slice(0, 6);
  const second = Number(rest.pop());
  if (version > 2) return [[year, ...rest].join(" "), second];
  return [[year.slice(2), ...rest.map((part) => right(Number(part), 2))].join(" "), second];
}

export function typeLines(version: number, types: string[], system = "G"): string {
  const [size, width, label] =
    version === 2 ? [9, 6, "# / TYPES OF OBSERV"] : [13, 4, "SYS / # / OBS TYPES"];
  const count = (version === 2 ? " " : system) + right(types.length, 5);
  return inGroups(types, size)
    .map((group, at) => (at ? "" : count).padEnd(6) + group.map((t) => right(t, width)).join(""))
    .map((content) => labelled(content, label))
    .join("");
}

export function observationHeader(version: number, types: string[], extra = ""): string {
  const first = `${right(version === 2 ? "2.11" : `${version}.02`, 9)}${" ".repeat(11)}`;
  return (
    labelled(`${first}OBSERVATION DATA    M`, "RINEX VERSION / TYPE") +
    typeLines(version, types) +
    extra +
    labelled("", "END OF HEADER")
  );
}

function fieldText(field: Field): string {
  const [value, digits] = Array.isArray(field) ? field : [field, ""];
  return right(value === null ? "" : value.toFixed(3), 14) + digits.padEnd(2);
}

export function epochText(version: number, { tag, flag = 0, satellites }: WrittenEpoch): string {
  const names = Object.keys(satellites);
  const [date, second] = dateOf(tag[0] + Math.floor(tag[1]), version);
  const exact = (second + tag[1] - Math.floor(tag[1])).toFixed(7);
  const start = `${date}${right(exact, 11)}  ${flag}${right(names.length, 3)}`;
  const recordOf = (fields: Field[]) => fields.map(fieldText).join("").trimEnd();
  const lines =
    version === 2
      ? [
          ...inGroups(names, 12).map(
            (group, at) => (at ? "" : ` ${start}`).padEnd(32) + group.join(""),
          ),
          ...names.flatMap((name) => inGroups(satellites[name], 5).map(recordOf)),
        ]
      : [`> ${start}`, ...names.map((name) => name + recordOf(satellites[name]))];
  return `${lines.join("\n")}\n`;
}

export function eventText(version: number, flag: number, records: string): string {
  const count = records.split("\n").length - 1;
  return `${version === 2 ? " ".repeat(28) : ">".padEnd(31)}${flag}${right(count, 3)}\n${records}`;
}

export function navigationHeader(version: number): string {
  const first = `${right(version.toFixed(2), 9)}${" ".repeat(11)}N: GNSS NAV DATA    M`;
  return labelled(first, "RINEX VERSION / TYPE") + labelled("", "END OF HEADER");
}

/** The almanac's very orbit, as an ephemeris for `toe_s`. The almanac is for the start of `week`. */
export function ephemerisText(version: number, almanac: Almanac, week: number, toe_s: number) {
  const { prn, sqrt_a, node_rate_rad_s, af1_s_s } = almanac;
  const age_s = toe_s - week * WEEK_S;
  const inWeek_s = toe_s % WEEK_S;
  const turns = (angle: number) => angle % (2 * Math.PI);
  const anomaly = turns(almanac.mean_anomaly_rad + (Math.sqrt(3.986005e14) / sqrt_a ** 3) * age_s);
  const weeksTurn = 7.2921151467e-5 * (age_s - inWeek_s);
  const rows = [
    [almanac.af0_s + af1_s_s * age_s, af1_s_s, 0],
    [1, 0, 0, anomaly],
    [0, almanac.eccentricity, 0, sqrt_a],
    [inWeek_s, 0, turns(almanac.node_rad + node_rate_rad_s * age_s - weeksTurn), 0],
    [almanac.inclination_rad, 0, almanac.perigee_rad, node_rate_rad_s],
    [0, 1, Math.floor(toe_s / WEEK_S), 0],
    [2, almanac.healthy ? 0 : 63, 0, 0],
    [inWeek_s, 4],
  ];
  const number = (value: number) =>
    right(value.toExponential(12).replace(/e([+-])(\d)$/, "e$10$2"), 19).replace("e", "D");
  const [date, second] = dateOf(toe_s, version);
  const first =
    version === 2
      ? `${right(prn, 2)} ${date}${right(second.toFixed(1), 5)}`
      : `G${String(prn).padStart(2, "0")} ${date} ${String(second).padStart(2, "0")}`;
  const indent = " ".repeat(version === 2 ? 3 : 4);
  return rows.map((row, at) => `${at ? indent : first}${row.map(number).join("")}\n`).join("");
}
