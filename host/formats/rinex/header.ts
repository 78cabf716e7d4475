/** What observation and navigation files have in common: labelled header lines. */
import { InputError } from "../../common/errors.js";
import { quoted } from "../file-errors.js";
import { Lines } from "./lines.js";

export type FileKind = "observation" | "navigation";

const LABEL_COLUMN = 60;
const LINE_WIDTH = 80;
export const VERSION_LABEL = "RINEX VERSION / TYPE";
const HATANAKA_LABEL = /^CRINEX VERS/;
const KINDS: Readonly<Record<string, string>> = {
  O: "an observation file",
  N: "a navigation file",
  G: "a GLONASS navigation file",
  H: "an SBAS navigation file",
  L: "a Galileo navigation file",
  E: "a Galileo navigation file",
  M: "a meteorological file",
  C: "a clock file",
};

export function labelOf(line: string): string {
  return line.slice(LABEL_COLUMN, LINE_WIDTH).trim().toUpperCase();
}

export function contentOf(line: string): string {
  return line.slice(0, LABEL_COLUMN);
}

export async function isRinex(file: string): Promise<boolean> {
  const lines = new Lines(file);
  try {
    return /RINEX VERS/.test(labelOf(await firstLine(lines)));
  } finally {
    await lines.close();
  }
}

/** Reads the first line, and returns the format's major version. */
export async function readVersion(lines: Lines, kind: FileKind): Promise<number> {
  const line = await firstLine(lines);
  if (HATANAKA_LABEL.test(labelOf(line))) {
    throw new InputError(`${lines.file}: this is Hatanaka-compressed; expand it with crx2rnx`);
  }
  if (labelOf(line) !== VERSION_LABEL) {
    throw lines.error(`not a RINEX file: it does not begin with "${VERSION_LABEL}"`);
  }
  const type = line[20].toUpperCase();
  if (type !== kind[0].toUpperCase()) {
    const found = KINDS[type] ?? `of type ${quoted(type)}`;
    throw lines.error(`this is ${found}, where a GPS ${kind} file is needed`);
  }
  return versionOf(line, lines);
}

export function versionOf(line: string, lines: Lines): number {
  const version = Math.floor(Number(line.slice(0, 9)));
  if (!(version >= 2 && version <= 4)) {
    throw lines.error(`RINEX version ${quoted(line.slice(0, 9).trim())} is not 2, 3 or 4`);
  }
  return version;
}

/** Hands over each further line of the header. */
export async function readHeader(lines: Lines, take?: (line: string) => void): Promise<void> {
  for (;;) {
    const line = await lines.within('the header, before "END OF HEADER"');
    if (line.includes("END OF HEADER") && labelOf(line) !== "COMMENT") return;
    take?.(line);
  }
}

async function firstLine(lines: Lines): Promise<string> {
  let line = await lines.next();
  while (line?.trim() === "") line = await lines.next();
  if (line === null) throw new InputError(`${lines.file}: the file is empty`);
  return line;
}
