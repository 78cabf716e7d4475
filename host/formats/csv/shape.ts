/** Finds the rows and the header of a table whose column names are not known beforehand. */
import { InputError } from "../../common/errors.js";
import { isComment, MAX_HEADER_LINE, splitLine } from "./layout.js";
import { isMissing, parseNumber } from "./numbers.js";

export interface Heading {
  /** Counted from 1. */
  line: number;
  cells: string[];
}

export interface Shape {
  delimiter: string;
  /** Lines above the rows that have words where the rows have numbers, in file order. */
  headings: Heading[];
  firstRowLine: number;
  /** A typical row. */
  sample: string[];
}

/** In a tie the earlier wins: a comma may be a decimal mark, and a space may be padding. */
const DELIMITERS = ["\t", ";", "|", ",", " "];
const VOTING_LINES = 15;

export function findShape(lines: readonly string[], file: string): Shape {
  const top = lines.slice(0, MAX_HEADER_LINE + VOTING_LINES);
  const rows = top
    .filter((text) => !isComment(text))
    .filter((text) => /\d/.test(text))
    .slice(-VOTING_LINES);
  // "0,5" is one number, unless a header has two names.
  const hasCommaHeader = top.some((text) => /\p{L}.*,.*\p{L}/u.test(text));
  const splits = ({ sample }: { sample: string[] }): number =>
    Number(sample.length > (hasCommaHeader ? 1 : 2));
  const [{ delimiter, sample }] = DELIMITERS.map((delimiter) => typicalRow(rows, delimiter)).sort(
    (a, b) => b.share - a.share || splits(b) - splits(a),
  );
  const numeric = sample.flatMap((cell, position) => (isNumber(cell) ? [position] : []));
  if (numeric.length === 0) {
    throw new InputError(`${file}: no rows of numbers in the first ${MAX_HEADER_LINE} lines`);
  }

  const headings: Heading[] = [];
  for (const [index, text] of top.entries()) {
    const cells = splitLine(text, delimiter).map((cell) => cell.trim());
    const numbers = numeric.filter((position) => isNumber(cells[position] ?? "")).length;
    if (2 * numbers > numeric.length && cells.length >= sample.length && !isComment(text)) {
      return { delimiter, headings, firstRowLine: index + 1, sample };
    }
    const names = delimiter === " " ? spacedNames(text, sample.length) : cells;
    const named = numeric.filter((position) => isName(names[position] ?? "")).length;
    if (2 * named > numeric.length) headings.push({ line: index + 1, cells: names });
  }
  throw new InputError(`${file}: no rows of numbers in the first ${MAX_HEADER_LINE} lines`);
}

/** The median row by its share of numbers, so that neither a title nor a bad row decides. */
function typicalRow(
  rows: readonly string[],
  delimiter: string,
): { delimiter: string; sample: string[]; share: number } {
  const scored = rows.map((text) => {
    const sample = splitLine(text, delimiter).map((cell) => cell.trim());
    const filled = sample.filter((cell) => !isMissing(cell));
    return { delimiter, sample, share: filled.filter(isNumber).length / (filled.length || 1) };
  });
  const withNumbers = scored
    .filter(({ share }) => share > 0)
    .sort((a, b) => a.share - b.share || a.sample.length - b.sample.length);
  const typical = withNumbers.at(withNumbers.length >> 1) ?? { delimiter, sample: [], share: 0 };
  return { ...typical, share: typical.share * withNumbers.length };
}

/** "# t (s) gx (deg/s)" has two names. None, unless there is one for each column. */
function spacedNames(text: string, columns: number): string[] {
  const bare = text.replace(/^\s*(#|%|\/\/)/, "").trim();
  const readings = [bare.split(/ {2,}/), bare.split(/ +(?![ ([])/), splitLine(bare, " ")];
  return readings.find((names) => names.length === columns) ?? [];
}

function isNumber(cell: string): boolean {
  return !Number.isNaN(parseNumber(cell, ".")) || !Number.isNaN(parseNumber(cell, ","));
}

function isName(cell: string): boolean {
  return !isMissing(cell) && !isNumber(cell);
}
