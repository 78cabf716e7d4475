/** The keys and values of CCSDS Orbit Mean-Elements Messages, from CSV, JSON, XML or KVN. */
import { createRequire } from "node:module";
import type * as Xml from "@xmldom/xmldom";
import { InputError } from "../../common/errors.js";
import { findLayout, isComment, keyOf, MAX_HEADER_LINE, splitLine } from "../csv/layout.js";
import { lineError } from "../file-errors.js";
import { parseJson } from "../json.js";

export interface OmmRecord {
  /** The file, and the line or the record in it. */
  place: string;
  /** By `keyOf` the standard's keywords. */
  values: Map<string, string>;
}

const MEAN_MOTION = /mean[_ -]?motion/i;
const KVN_PAIR = /^\s*([A-Z_][A-Z_\d]*)\s*=\s*(.*?)\s*$/i;

/** Null if the text is no OMM. */
export function ommRecords(text: string, file: string): OmmRecord[] | null {
  const lines = text.split("\n");
  const said = lines.filter((line) => line.trim() !== "" && !isComment(line));
  if (!said.some((line) => MEAN_MOTION.test(line))) return null;
  const bare = text.replace(/^```.*$/gm, "");
  if (/^\s*</.test(bare)) return fromXml(bare.trimStart(), file);
  if (/^\s*(\[\s*\{|\{|\/[/*])/.test(bare)) return fromJson(parseJson(bare, file), file);
  if (said.some((line) => /^\s*MEAN_MOTION\s*=/i.test(line))) return fromKvn(lines, file);
  return said.slice(0, MAX_HEADER_LINE).some((line) => MEAN_MOTION.test(line))
    ? fromCsv(lines, file)
    : null;
}

function recordOf(place: string, pairs: Iterable<readonly [string, string]>): OmmRecord {
  return { place, values: new Map([...pairs].map(([key, value]) => [keyOf(key), value.trim()])) };
}

function fromCsv(lines: readonly string[], file: string): OmmRecord[] {
  const { headerLine, delimiter, header } = findLayout(
    lines,
    { required: ["EPOCH", "MEAN_MOTION"] },
    file,
  );
  const named = header.findLastIndex((name) => name.trim() !== "") + 1;
  return lines.slice(headerLine).flatMap((text, index) => {
    const line = headerLine + index + 1;
    // Most catalogues quote nothing, and have tens of thousands of rows.
    const cells = text.includes('"') ? splitLine(text, delimiter) : text.split(delimiter);
    const filled = cells.findLastIndex((cell) => cell.trim() !== "") + 1;
    const isHeader = cells.every((cell, at) => cell === header.at(at));
    if (text.trim() === "" || isComment(text) || (cells.length > 0 && (isHeader || filled === 0))) {
      return [];
    }
    if (cells.length === 0) throw lineError(file, line, "a quote is not closed on its line");
    if (cells.length < named || filled > header.length) {
      throw lineError(file, line, `${cells.length} cells, but the header has ${named}`);
    }
    return recordOf(
      `${file}, line ${line}`,
      header.map((name, at) => [name, cells.at(at) ?? ""]),
    );
  });
}

/** Each object that has a mean motion, wherever a service has put its list. */
function fromJson(root: unknown, file: string): OmmRecord[] {
  const find = (node: unknown): object[] => {
    if (typeof node !== "object" || node === null) return [];
    const isRecord = Object.keys(node).some((key) => keyOf(key) === keyOf("MEAN_MOTION"));
    return isRecord ? [node] : Object.values(node).flatMap(find);
  };
  const textOf = (value: unknown): string =>
    typeof value === "string" ? value : value === null ? "" : JSON.stringify(value);
  return find(root).map((record, index) =>
    recordOf(
      `${file}, record ${index + 1}`,
      Object.entries(record).map(([key, value]) => [key, textOf(value)]),
    ),
  );
}

function fromKvn(lines: readonly string[], file: string): OmmRecord[] {
  const records: OmmRecord[] = [];
  for (const [index, line] of lines.entries()) {
    const match = KVN_PAIR.exec(line);
    if (!match) continue;
    const key = keyOf(match[1]);
    // A key that comes again begins the next message.
    if (records.at(-1)?.values.has(key) ?? true) {
      records.push(recordOf(`${file}, line ${index + 1}`, []));
    }
    const value = match[2].replace(/(?<=[\d.])\s*\[[^\]]*\]$/, "");
    records[records.length - 1].values.set(key, value);
  }
  return records;
}

function fromXml(text: string, file: string): OmmRecord[] {
  const document = parseXml(text, file);
  return [...document.getElementsByTagNameNS("*", "segment")].map((segment) =>
    recordOf(
      `${file}, line ${segment.lineNumber}`,
      [...segment.getElementsByTagName("*")].map((element) => [
        element.localName ?? "",
        element.textContent ?? "",
      ]),
    ),
  );
}

function parseXml(text: string, file: string): Xml.Document {
  // Loaded only now, since every command reads a scenario and few read XML.
  const { DOMParser } = createRequire(import.meta.url)("@xmldom/xmldom") as typeof Xml;
  let problem = "";
  const onError = (level: string, message: string): void => {
    if (level === "warning") return;
    problem ||= message.split("\n")[0].slice(0, 120);
    throw new Error(message);
  };
  try {
    return new DOMParser({ onError }).parseFromString(text, "text/xml");
  } catch (error) {
    throw new InputError(`${file}: not valid XML: ${problem}`, { cause: error });
  }
}
