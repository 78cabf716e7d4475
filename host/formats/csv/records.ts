/** Splits a stream of text into rows of cells, each with its line. */
import { pipeline } from "node:stream";
import { CsvError, parse } from "csv-parse";
import { lineError } from "../file-errors.js";
import { type Layout, withoutPadding } from "./layout.js";

const MAX_ROW_CHARACTERS = 65_536;

export interface CsvRecord {
  cells: string[];
  line: number;
  /** False for a last row that no line break follows. */
  terminated: boolean;
}

/** `start` is the text after the header that has been read already. */
export async function* readRecords(
  start: string,
  rest: AsyncIterable<string>,
  { delimiter, headerLine }: Layout<string>,
  file: string,
): AsyncGenerator<CsvRecord, void> {
  let lastLine = headerLine + 1;
  async function* text(): AsyncGenerator<string, void> {
    lastLine += countLineBreaks(start);
    yield start;
    for await (const chunk of rest) {
      lastLine += countLineBreaks(chunk);
      yield chunk;
    }
  }
  const parser = parse({
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: MAX_ROW_CHARACTERS,
  });
  // The pipeline's errors surface where its last stream is read.
  const records: AsyncIterable<string[]> = pipeline(text, parser, () => {});

  let line = headerLine + 1;
  try {
    for await (const cells of records) {
      const nextLine = cells.reduce((sum, cell) => sum + countLineBreaks(cell), line + 1);
      yield { cells: withoutPadding(cells, delimiter), line, terminated: nextLine <= lastLine };
      line = nextLine;
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw lineError(
      file,
      headerLine + parser.info.records + 1,
      error.code === "CSV_QUOTE_NOT_CLOSED"
        ? "a quote is never closed; is the file cut short?"
        : `the row is over the limit of ${MAX_ROW_CHARACTERS} characters, or a quote is never closed`,
    );
  }
}

function countLineBreaks(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}
