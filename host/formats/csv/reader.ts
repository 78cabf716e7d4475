/** Streams a table of numbers, as people save them, in constant memory. */
import { InputError } from "../../common/errors.js";
import { lineError, quoted } from "../file-errors.js";
import { HEAD_CHARACTERS, type OnProgress, readHead, streamText } from "../text.js";
import {
  type Columns,
  findLayout,
  isComment,
  type Layout,
  type LayoutFinder,
  splitLine,
} from "./layout.js";
import { DecimalMarks, isAmbiguous, isMissing, markShownBy, parseNumber } from "./numbers.js";
import { type CsvRecord, readRecords } from "./records.js";

const ROWS_TO_SHOW_MARK = 500;
/** This many rows with equal decimals in their last cell show that the format is fixed. */
const ROWS_TO_SHOW_FORMAT = 3;

/** The row that was just read. It is reused, so take its values at once. */
export interface CsvRow<Name extends string> {
  readonly line: number;
  /** Trimmed. Empty for a column that the file does not have. */
  text(column: Name): string;
  /** Null for an empty cell, NaN or NA. */
  number(column: Name): number | null;
  error(cause: string): InputError;
}

/** Yields what `convert` makes of each row, unless that is null. */
export async function* readCsv<Name extends string, Item>(
  file: string,
  columns: Columns<Name> | LayoutFinder<Name>,
  convert: (row: CsvRow<Name>) => Item | null,
  onProgress?: OnProgress,
): AsyncGenerator<Item, void> {
  const chunks = streamText(file, onProgress);
  try {
    const head = await readHead(chunks);
    if (head.trim() === "" && head.length < HEAD_CHARACTERS) {
      if ("mayBeBlank" in columns && columns.mayBeBlank) return;
      throw new InputError(`${file}: the file is empty`);
    }
    const lines = head.split("\n");
    const layout =
      typeof columns === "function" ? columns(lines) : findLayout(lines, columns, file);
    const body = lines.slice(layout.headerLine);
    const row = new Cursor(file, layout, findMarks(body.slice(0, -1), layout));

    for await (const record of readRecords(body.join("\n"), chunks, layout, file)) {
      const item = row.moveTo(record) ? convert(row) : null;
      if (item !== null) yield item;
    }
  } finally {
    await chunks.return();
  }
}

/** Looks ahead, because the first number of a file may well be one that reads both ways. */
function findMarks(lines: string[], { delimiter, positions }: Layout<string>): DecimalMarks {
  const marks = new DecimalMarks();
  for (const line of lines.slice(0, ROWS_TO_SHOW_MARK)) {
    const cells = splitLine(line, delimiter);
    if (holdsNoData(cells)) continue;
    for (const position of positions.values())
      marks.learn(position, cells.at(position)?.trim() ?? "");
    if ([...positions.values()].every((position) => marks.isShown(position))) break;
  }
  return marks;
}

class Cursor<Name extends string> implements CsvRow<Name> {
  line: number = 0;
  private cells: string[] = [];
  private readonly cellsNeeded: number;
  private rows: number = 0;
  /** Decimals of the last wanted cell while every row has had the same number; else zero. */
  private fixedDecimals: number = 0;

  constructor(
    private readonly file: string,
    private readonly layout: Layout<Name>,
    private readonly marks: DecimalMarks,
  ) {
    this.cellsNeeded = Math.max(...layout.positions.values()) + 1;
  }

  /** False for a row that holds no data: blank, a comment, or the header again. */
  moveTo({ cells, line, terminated }: CsvRecord): boolean {
    const { header } = this.layout;
    if (holdsNoData(cells)) return false;
    if (cells.every((cell, index) => cell.trim() === header.at(index)?.trim())) return false;
    this.cells = cells;
    this.line = line;

    if (cells.length < this.cellsNeeded) {
      throw this.error(`only ${cells.length} of ${header.length} cells; is the row cut short?`);
    }
    if (cells.length > header.length && !cells.slice(header.length).every(isBlank)) {
      throw this.error(`${cells.length} cells, but the header has ${header.length}`);
    }
    this.checkLastCell(terminated || cells.length > this.cellsNeeded);
    return true;
  }

  text(column: Name): string {
    const position = this.layout.positions.get(column);
    return position === undefined ? "" : this.cells[position].trim();
  }

  number(column: Name): number | null {
    const position = this.layout.positions.get(column);
    if (position === undefined) return null;
    const text = this.cells[position].trim();
    this.marks.learn(position, text);
    const mark = this.marks.of(position);
    const isPlainCsv = this.layout.delimiter === "," && !text.includes(",");
    if (mark === undefined && !isPlainCsv && isAmbiguous(text)) {
      throw this.error(
        `${this.labelOf(column)}: ${quoted(text)} may be a fraction or thousands; add a decimal`,
      );
    }
    const value = parseNumber(text, mark ?? ".");
    if (Number.isFinite(value)) return value;
    if (isMissing(text)) return null;
    const hint = markShownBy(text) ? `; this column's decimal mark is "${mark}"` : "";
    throw this.error(`${this.labelOf(column)}: ${quoted(text)} is not a finite number${hint}`);
  }

  error(cause: string): InputError {
    return lineError(this.file, this.line, cause);
  }

  private labelOf(column: Name): string {
    return this.layout.labels?.get(column) ?? column;
  }

  /** A file that stops in the middle of a number still parses, so look for the lost digits. */
  private checkLastCell(isWhole: boolean): void {
    const cell = this.cells[this.cellsNeeded - 1].trim();
    const markAt = cell.indexOf(this.marks.of(this.cellsNeeded - 1) ?? ".");
    const decimals = markAt < 0 ? 0 : cell.length - markAt - 1;
    if (!isWhole && this.rows >= ROWS_TO_SHOW_FORMAT && decimals < this.fixedDecimals) {
      throw this.error(`the file is cut short at ${quoted(cell)}; if not, add a line break`);
    }
    this.fixedDecimals = this.rows++ === 0 || decimals === this.fixedDecimals ? decimals : 0;
  }
}

function holdsNoData(cells: readonly string[]): boolean {
  return cells.every(isBlank) || isComment(cells[0]);
}

function isBlank(cell: string): boolean {
  return cell.trim() === "";
}
