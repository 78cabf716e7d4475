/** What observation and navigation files have in common: labelled header lines. */
import { InputError } from "../../common/errors.js";
import { quoted } from "../file-errors.js";
import { Lines } from "./lines.js";

export type FileKind = "observation" | "navigation";

/** What a file's first line says. */
export interface Edition {
  /** The major version, and the whole of it, such as 3 and 3.02. */
  version: number;
  release: number;
  type: string;
  /** A system's letter, or M for several. */
  system: string;
  /** In Hatanaka's Compact RINEX. */
  isCompact: boolean;
}

const LABEL_COLUMN = 60;
const LINE_WIDTH = 80;
export const VERSION_LABEL = "RINEX VERSION / TYPE";
const HATANAKA_LABEL = /^CRINEX VERS/;
/** RINEX 2 has a type of navigation file for each system. */
const TYPES: Record<FileKind, string> = { observation: "O", navigation: "NELJ" };
const KINDS: Readonly<Record<string, string>> = {
  O: "an observation file",
  N: "a navigation file",
  G: "a GLONASS navigation file",
  H: "an SBAS navigation file",
  L: "a Galileo navigation file",
  E: "a Galileo navigation file",
  J: "a QZSS navigation file",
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

export async function readEdition(lines: Lines, kind: FileKind): Promise<Edition> {
  let line = await firstLine(lines);
  const isCompact = HATANAKA_LABEL.test(labelOf(line));
  if (isCompact) line = await afterCompactLines(line, lines);
  if (labelOf(line) !== VERSION_LABEL) {
    throw lines.error(`not a RINEX file: it does not begin with "${VERSION_LABEL}"`);
  }
  const type = line[20].toUpperCase();
  if (!TYPES[kind].includes(type)) {
    const found = KINDS[type] ?? `of type ${quoted(type)}`;
    throw lines.error(`this is ${found}, where ${KINDS[TYPES[kind][0]]} is needed`);
  }
  return { ...editionOf(line, lines), isCompact };
}

export function beginsHeader(line: string): boolean {
  const label = labelOf(line);
  return label === VERSION_LABEL || HATANAKA_LABEL.test(label);
}

export function editionOf(line: string, lines: Lines): Edition {
  const release = Number(line.slice(0, 9));
  const version = Math.floor(release);
  if (!(version >= 2 && version <= 4)) {
    throw lines.error(`RINEX version ${quoted(line.slice(0, 9).trim())} is not 2, 3 or 4`);
  }
  const [type, system] = [line[20].toUpperCase(), line[40].toUpperCase()];
  return { version, release, type, system, isCompact: false };
}

/** Hands over each further line of the header. */
export async function readHeader(lines: Lines, take?: (line: string) => void): Promise<void> {
  for (;;) {
    const line = await lines.within('the header, before "END OF HEADER"');
    if (line.includes("END OF HEADER") && labelOf(line) !== "COMMENT") return;
    take?.(line);
  }
}

/** Compact RINEX puts two lines of its own before the header. */
async function afterCompactLines(first: string, lines: Lines): Promise<string> {
  const version = first.slice(0, 20).trim();
  if (!/^[13]\./.test(version)) {
    throw lines.error(`Compact RINEX version ${quoted(version)} is not 1 or 3`);
  }
  await lines.within("the header");
  return lines.within("the header");
}

async function firstLine(lines: Lines): Promise<string> {
  let line = await lines.next();
  while (line?.trim() === "") line = await lines.next();
  if (line === null) throw new InputError(`${lines.file}: the file is empty`);
  return line;
}
