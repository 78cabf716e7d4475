/** A file's bytes, with gzip or Unix compress undone. Both are told by their first bytes. */
import { createReadStream, statSync } from "node:fs";
import { pipeline } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { constants, createGunzip, gunzipSync } from "node:zlib";
import { UNIX_COMPRESS_MAGIC, UnixDecompressor } from "./unix-compress.js";

export const SNIFFED_BYTES = 64;
const CHUNK_BYTES = 16_384;
const GZIP_MAGIC = "1f8b";

/** Told the share of the file, from 0 to 1, that has been read from the disk. */
export type OnProgress = (share: number) => void;

export interface ByteOptions {
  /** A gzip file that stops short then just ends there, for a reader that can tell a cut itself. */
  mayBeCut?: boolean;
}

let interruption: AbortSignal | undefined;

/** A reader that finds nothing to deliver never returns to its caller's own check for Ctrl-C. */
export function stopReadingOn(signal: AbortSignal | undefined): void {
  interruption = signal;
}

/** Failures come as the system reports them. */
export async function* streamBytes(
  file: string,
  onProgress?: OnProgress,
  { mayBeCut = false }: ByteOptions = {},
): AsyncGenerator<Buffer, void> {
  const { size } = statSync(file);
  const stream = createReadStream(file, { highWaterMark: CHUNK_BYTES });
  try {
    const [head, bytes] = await sniff(stream[Symbol.asyncIterator]());
    const magic = head.toString("hex", 0, 2);
    let plain = magic === UNIX_COMPRESS_MAGIC ? uncompress(bytes, file) : bytes;
    if (magic === GZIP_MAGIC) {
      const finishFlush = mayBeCut ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
      // The pipeline's errors surface where its last stream is read.
      plain = pipeline(bytes, createGunzip({ finishFlush }), () => {});
    }
    for await (const chunk of plain) {
      interruption?.throwIfAborted();
      // A pipe has no size.
      if (size > 0) onProgress?.(Math.min(stream.bytesRead / size, 1));
      yield chunk;
    }
  } finally {
    stream.destroy();
  }
}

/** For a whole file. Throws a RangeError if it expands to more than `maxBytes`. */
export function expandSync(bytes: Buffer, file: string, maxBytes: number): Buffer {
  const magic = bytes.toString("hex", 0, 2);
  if (magic === GZIP_MAGIC) return gunzipSync(bytes, { maxOutputLength: maxBytes });
  if (magic !== UNIX_COMPRESS_MAGIC) return bytes;
  const decompressor = new UnixDecompressor(file);
  const blocks: Buffer[] = [];
  let length = 0;
  for (const input of [bytes, null]) {
    for (const block of decompressor.expand(input)) {
      if ((length += block.length) > maxBytes) throw new RangeError("expands too far");
      blocks.push(block);
    }
  }
  return Buffer.concat(blocks);
}

/** The first bytes, and the whole stream with them put back. A pipe cannot be read twice. */
export async function sniff(
  chunks: AsyncIterator<Buffer>,
): Promise<[Buffer, AsyncIterable<Buffer>]> {
  let head = Buffer.alloc(0);
  while (head.length < SNIFFED_BYTES) {
    const next = await chunks.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* whole(): AsyncGenerator<Buffer, void> {
    try {
      yield head;
      yield* { [Symbol.asyncIterator]: () => chunks };
    } finally {
      await chunks.return?.();
    }
  }
  return [head.subarray(0, SNIFFED_BYTES), whole()];
}

async function* uncompress(bytes: AsyncIterable<Buffer>, file: string): AsyncIterable<Buffer> {
  const decompressor = new UnixDecompressor(file);
  for await (const chunk of bytes) {
    // The pause lets a Ctrl-C be heard.
    for (const block of decompressor.expand(chunk)) yield await setImmediate(block);
  }
  yield* decompressor.expand(null);
}
