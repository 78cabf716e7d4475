/** Finds a table's header, delimiter and columns from its first lines. */
import { parse } from "csv-parse/sync";
import { InputError } from "../../common/errors.js";
import { lineError } from "../file-errors.js";

export interface Columns<Name extends string> {
  required: readonly Name[];
  optional?: readonly Name[];
  /** A file without even a header then has no rows, instead of being refused. */
  mayBeBlank?: boolean;
}

export interface Layout<Name extends string> {
  /** Counted from 1. In a table with no header, the line before its first row. */
  headerLine: number;
  /** A space stands for any run of spaces. */
  delimiter: string;
  header: string[];
  /** Position of each wanted column that the file has. */
  positions: Map<Name, number>;
  /** What a message calls each, if not by its name. */
  labels?: Map<Name, string>;
}

/** For a table whose columns have no fixed names: works the layout out from the first lines. */
export type LayoutFinder<Name extends string> = (lines: readonly string[]) => Layout<Name>;

const DELIMITERS = [",", ";", "\t", "|"];
export const MAX_HEADER_LINE = 100;

/** The header is the first line that names every required column. */
export function findLayout<Name extends string>(
  lines: readonly string[],
  columns: Columns<Name>,
  file: string,
): Layout<Name> {
  let nearest = { line: 0, missing: columns.required };
  for (const [index, text] of lines.slice(0, MAX_HEADER_LINE).entries()) {
    const line = index + 1;
    for (const delimiter of DELIMITERS) {
      const header = splitLine(text, delimiter);
      const keys = header.map(keyOf);
      const missing = columns.required.filter((name) => !keys.includes(keyOf(name)));
      if (missing.length === 0) {
        return {
          headerLine: line,
          delimiter,
          header,
          positions: locate(keys, columns, file, line),
        };
      }
      if (missing.length < nearest.missing.length) nearest = { line, missing };
    }
  }
  const names = nearest.missing.join(", ");
  if (nearest.line > 0) throw lineError(file, nearest.line, `the header lacks ${names}`);
  throw new InputError(`${file}: no header in the first ${MAX_HEADER_LINE} lines names ${names}`);
}

/** No cells, if the line is not CSV on its own. */
export function splitLine(text: string, delimiter: string): string[] {
  try {
    return withoutPadding(parse(text, { delimiter, relax_quotes: true })[0] ?? [], delimiter);
  } catch {
    return [];
  }
}

/** Judged by a line's start. "#N/A" and "#DIV/0!" are cells; a fence is left over from pasted text. */
export function isComment(start: string): boolean {
  return /^(#(?!N\/?A\b|[A-Z][A-Z/0]+[!?])|```)/.test(start);
}

/** Columns that are lined up with spaces have no empty cells. */
export function withoutPadding(cells: string[], delimiter: string): string[] {
  return delimiter === " " ? cells.filter((cell) => cell !== "") : cells;
}

function locate<Name extends string>(
  keys: readonly string[],
  { required, optional = [] }: Columns<Name>,
  file: string,
  line: number,
): Map<Name, number> {
  const positions = new Map<Name, number>();
  for (const name of [...required, ...optional]) {
    const position = keys.indexOf(keyOf(name));
    if (position !== keys.lastIndexOf(keyOf(name))) {
      throw lineError(file, line, `two columns are named ${name}`);
    }
    if (position >= 0) positions.set(name, position);
  }
  return positions;
}

/** "GPS Time (s)" and "gps_time_s" name the same column. */
export function keyOf(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, "");
}
