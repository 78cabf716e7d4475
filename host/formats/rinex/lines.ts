/** A RINEX file as a stream of numbered lines. */
import { InputError } from "../../common/errors.js";
import type { ByteOptions } from "../bytes.js";
import { lineError } from "../file-errors.js";
import { streamText } from "../text.js";

/** A satellite's line holds 16 characters for each of at most 999 observation types. */
const MAX_LINE_CHARACTERS = 16_000;

export class Lines {
  /** Of the line that was read last, from 1. */
  number: number = 0;
  /** That line ended with the file and not with a line end, so it may have been cut. */
  unfinished: boolean = false;
  /** The share of the file that has been read. */
  share: number = 0;
  /** The file itself could not be read on, so there is nothing to resume. */
  hasFailed: boolean = false;
  /** Once a file is known to be RINEX, a line that is too long is damage, and its start will do. */
  clipsLongLines: boolean = false;
  private readonly chunks: AsyncGenerator<string, void>;
  private batch: string[] = [];
  private head: number = 0;
  private rest: string = "";

  constructor(
    readonly file: string,
    options?: ByteOptions,
  ) {
    this.chunks = streamText(file, (share) => (this.share = share), options);
  }

  /** Null at the end of the file. */
  async next(): Promise<string | null> {
    while (this.head === this.batch.length) {
      if (!(await this.refill())) return null;
    }
    this.number++;
    return this.batch[this.head++];
  }

  /** The line that was just read will come again. */
  putBack(): void {
    this.head--;
    this.number--;
  }

  /** A line that must be there, because `whole` is not complete without it. */
  async within(whole: string): Promise<string> {
    const line = await this.next();
    if (line === null) throw this.error(`the file ends inside ${whole}; is it cut short?`);
    return line;
  }

  error(cause: string): InputError {
    return lineError(this.file, Math.max(this.number, 1), cause);
  }

  async close(): Promise<void> {
    await this.chunks.return();
  }

  private async refill(): Promise<boolean> {
    const chunk = await this.chunks.next().catch((error: unknown) => {
      this.hasFailed = true;
      if (!(error instanceof InputError) || this.number === 0) throw error;
      throw new InputError(`${error.message}, after line ${this.number}`, { cause: error });
    });
    this.head = 0;
    if (chunk.done) {
      // DOS editors end a file with Ctrl-Z.
      const last = this.rest.replace("\x1a", "");
      this.batch = last === "" ? [] : [last];
      this.rest = "";
      return (this.unfinished = last !== "");
    }
    this.batch = (this.rest + chunk.value).split("\n");
    this.rest = this.batch.pop() ?? "";
    if (this.clipsLongLines) this.rest = this.rest.slice(0, MAX_LINE_CHARACTERS);
    if (this.rest.length > MAX_LINE_CHARACTERS) {
      throw lineError(this.file, this.number + this.batch.length + 1, "too long for RINEX");
    }
    return true;
  }
}
