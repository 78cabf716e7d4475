import { stringify } from "csv-stringify/sync";
import { MAX_DECIMAL_BYTES, writeDecimal } from "../decimal.js";
import type { OutputFile } from "../output-folder.js";

/** Null is an empty cell. */
export type Cell = number | string | null;

const BUFFER_BYTES = 32_768;
const COMMA = ",".charCodeAt(0);
const LINE_FEED = "\n".charCodeAt(0);
/** A spreadsheet may split at a semicolon or a tab as well. */
const NEEDS_QUOTES = /[",;\t\r\n]/;
const FORMULA = /^\s*[=+\-@＝＋－＠]/;

/**
 * Streams rows to a file; every number reads back as the same double. Building each row as a string
 * would cost more than simulating it, so numbers go straight into bytes.
 */
export class CsvWriter {
  private readonly buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private used: number = 0;

  constructor(
    private readonly file: OutputFile,
    columns: readonly string[],
  ) {
    this.write(columns);
  }

  write(row: readonly Cell[]): void {
    for (let index = 0; index < row.length; index++) {
      const cell = row[index];
      if (typeof cell === "number") {
        this.reserve(MAX_DECIMAL_BYTES);
        this.used = writeDecimal(this.buffer, this.used, cell);
      } else if (cell !== null) {
        this.writeText(textCell(cell));
      }
      this.reserve(1);
      this.buffer[this.used++] = index < row.length - 1 ? COMMA : LINE_FEED;
    }
  }

  close(): void {
    this.flush();
    this.file.close();
  }

  private writeText(text: string): void {
    const bytes = Buffer.byteLength(text);
    this.reserve(bytes);
    if (bytes > BUFFER_BYTES) this.file.write(text);
    else this.used += this.buffer.write(text, this.used);
  }

  private reserve(bytes: number): void {
    if (this.used + bytes > BUFFER_BYTES) this.flush();
  }

  private flush(): void {
    if (this.used > 0) this.file.write(this.buffer.subarray(0, this.used));
    this.used = 0;
  }
}

/** The apostrophe keeps a spreadsheet from running the text as a formula. */
function textCell(cell: string): string {
  const text = FORMULA.test(cell) && Number.isNaN(Number(cell)) ? `'${cell}` : cell;
  return NEEDS_QUOTES.test(text) ? stringify([[text]], { eof: false, quoted: true }) : text;
}
