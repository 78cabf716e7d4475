/** The one place where a file's bytes become text: encoding and line ends. */
import { readFileSync, statSync } from "node:fs";
import { InputError } from "../common/errors.js";
import {
  type ByteOptions,
  expandSync,
  type OnProgress,
  sniff,
  SNIFFED_BYTES,
  streamBytes,
} from "./bytes.js";
import { fileError } from "./file-errors.js";

export { type OnProgress, streamBytes } from "./bytes.js";

/** For files that are read whole: scenarios and almanacs. */
const MAX_WHOLE_FILE_CHARACTERS = 1_000_000;
/** For a catalogue of orbits, which is read whole too. */
const MAX_CATALOGUE_BYTES = 32e6;
export const HEAD_CHARACTERS = 65_536;
/** A small gzip file can hold days' worth of blank lines. */
const MAX_BLANK_CHARACTERS = 1_000_000;
const STRAY_ZERO_SHARE = 0.1;
const NOT_TEXT: Readonly<Record<string, string>> = {
  "504b0304": "a zip archive or a workbook",
  d0cf11e0: "a workbook",
  fffe0000: "UTF-32",
  "0000feff": "UTF-32",
};

/** Streams a file as text with `\n` line ends and no byte-order mark. */
export async function* streamText(
  file: string,
  onProgress?: OnProgress,
  options?: ByteOptions,
): AsyncGenerator<string, void> {
  try {
    const [head, bytes] = await sniff(streamBytes(file, onProgress, options));
    const decoder = new TextDecoder(encodingOf(head, file));
    let endedInReturn = false;
    let blanks = 0;
    for await (const chunk of bytes) {
      const text = decoder.decode(chunk, { stream: true });
      if (text === "") continue;
      blanks = text.trim() === "" ? blanks + text.length : 0;
      if (blanks > MAX_BLANK_CHARACTERS) {
        throw new InputError(`${file}: holds over a million blank characters in a row`);
      }
      yield (endedInReturn ? text.replace(/^\n/, "") : text).replace(/\r\n?/g, "\n");
      endedInReturn = text.endsWith("\r");
    }
    yield decoder.decode();
  } catch (error) {
    throw fileError(file, "read", error);
  }
}

export async function readText(file: string): Promise<string> {
  let text = "";
  for await (const chunk of streamText(file)) {
    text += chunk;
    if (text.length > MAX_WHOLE_FILE_CHARACTERS) {
      throw new InputError(`${file}: longer than the limit of a million characters`);
    }
  }
  return text;
}

/** For a file that validation needs, which cannot wait. */
export function readTextSync(file: string): string {
  const tooLong = new InputError(
    `${file}: larger than the limit of ${MAX_CATALOGUE_BYTES / 1e6} MB`,
  );
  try {
    const stats = statSync(file);
    if (!stats.isFile()) throw new InputError(`${file}: not a regular file`);
    if (stats.size > MAX_CATALOGUE_BYTES) throw tooLong;
    const bytes = expandSync(readFileSync(file), file, MAX_CATALOGUE_BYTES);
    const decoder = new TextDecoder(encodingOf(bytes.subarray(0, SNIFFED_BYTES), file));
    return decoder.decode(bytes).replace(/\r\n?/g, "\n");
  } catch (error) {
    throw error instanceof RangeError ? tooLong : fileError(file, "read", error);
  }
}

/** The start of a stream, which can then be read on. */
export async function readHead(chunks: AsyncIterator<string>): Promise<string> {
  let head = "";
  while (head.length < HEAD_CHARACTERS) {
    const next = await chunks.next();
    if (next.done) break;
    head += next.value;
  }
  return head;
}

/** Every name and number is ASCII, so a legacy code page can be read as UTF-8. */
function encodingOf(head: Buffer, file: string): string {
  const magic = head.toString("hex", 0, 4);
  if (magic in NOT_TEXT) {
    throw new InputError(`${file}: this is ${NOT_TEXT[magic]}; save it as UTF-8 text`);
  }
  if (magic.startsWith("fffe")) return "utf-16le";
  if (magic.startsWith("feff")) return "utf-16be";
  // Unmarked UTF-16 shows itself by the zero half of each ASCII character.
  const zeros = head.filter((byte) => byte === 0).length;
  if (zeros <= head.length * STRAY_ZERO_SHARE) return "utf-8";
  return head.indexOf(0) % 2 === 1 ? "utf-16le" : "utf-16be";
}
