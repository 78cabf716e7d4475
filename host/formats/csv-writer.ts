import { stringify } from "csv-stringify/sync";
import type { OutputFile } from "./output-folder.js";

/** Null is an empty cell. */
export type Cell = number | string | null;

const BATCH_CHARACTERS = 8192;

/** Streams rows to a file. A number gets the fewest digits that read back as the same double. */
export class CsvWriter {
  private batch: string = "";

  constructor(
    private readonly file: OutputFile,
    columns: readonly string[],
  ) {
    this.write(columns);
  }

  write(row: readonly Cell[]): void {
    let line = format(row[0]);
    for (let index = 1; index < row.length; index++) line += "," + format(row[index]);
    this.batch += line + "\n";
    if (this.batch.length >= BATCH_CHARACTERS) this.flush();
  }

  close(): void {
    this.flush();
    this.file.close();
  }

  private flush(): void {
    if (this.batch !== "") this.file.write(this.batch);
    this.batch = "";
  }
}

/** The library costs more per row than simulating it, so it gets only the cells that need quotes. */
function format(cell: Cell): string {
  if (typeof cell !== "string") return cell === null ? "" : String(cell);
  return /[",\r\n]/.test(cell) ? stringify([[cell]], { eof: false }) : cell;
}
