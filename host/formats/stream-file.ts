import type { Writable } from "node:stream";
import type { OutputFile } from "./output-folder.js";

/** A stream in the place of a file. It holds what is written until `flush`, and never ends the stream. */
export class StreamFile implements OutputFile {
  private readonly held: Buffer[] = [];

  constructor(private readonly stream: Writable) {}

  write(data: string | Uint8Array): void {
    this.held.push(Buffer.from(data));
  }

  close(): void {}

  /** Waits for a slow reader, and rejects if the reader has gone. */
  async flush(): Promise<void> {
    if (this.held.length === 0) return;
    const data = Buffer.concat(this.held.splice(0));
    await new Promise<void>((resolve, reject) =>
      this.stream.write(data, (error) => (error ? reject(error) : resolve())),
    );
  }
}
