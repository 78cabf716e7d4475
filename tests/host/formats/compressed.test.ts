import { spawnSync } from "node:child_process";
import { buffer, text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../../host/common/errors.js";
import { Random } from "../../../host/common/random.js";
import { expandSync, stopReadingOn, streamBytes } from "../../../host/formats/bytes.js";
import { readCsv } from "../../../host/formats/csv/reader.js";
import { streamText } from "../../../host/formats/text.js";
import { findOnPath, lacks } from "../../support/needs.js";
import { fileWith } from "../../support/scratch-files.js";

const compress = (input: Uint8Array, bits: number): Buffer =>
  spawnSync("compress", ["-cf", `-b${bits}`], { input, maxBuffer: 1e8 }).stdout;

describe.skipIf(lacks("compress, of ncompress", findOnPath("compress")))("a .Z file", () => {
  it.each([10, 12, 16])("of %i-bit codes is read through full and cleared tables", async (bits) => {
    const random = new Random(bits, "compress");
    // A change of alphabet spoils the ratio, and compress then clears its table.
    const stretches = [4, 256, 1, 20].map((letters) =>
      Buffer.alloc(120_000).map(() => Math.floor(random.uniform() * letters)),
    );
    const data = Buffer.concat(stretches);
    const found = await buffer(streamBytes(fileWith("a.Z", compress(data, bits))));
    expect(found.equals(data)).toBe(true);
  });

  it("may be of any length, and gives its start if it is cut", () => {
    const bytes = fc.uint8Array({ max: 3, maxLength: 3000, size: "max" });
    const property = fc.property(bytes, fc.nat(20), (data, cut) => {
      const packed = compress(data, 16);
      expect(expandSync(packed, "a.Z", 1e6).equals(data)).toBe(true);
      const start = expandSync(packed.subarray(0, Math.max(3, packed.length - cut)), "a.Z", 1e6);
      expect(start.equals(data.subarray(0, start.length))).toBe(true);
    });
    fc.assert(property, { numRuns: 15 });
  });
});

it("junk after the mark of a .Z file gives bytes or a refusal", () => {
  const property = fc.property(fc.uint8Array({ maxLength: 200 }), (junk) => {
    try {
      expandSync(Buffer.from([0x1f, 0x9d, 0x90, ...junk]), "a.Z", 1e6);
    } catch (error) {
      expect(error).toEqual(new InputError("a.Z: cannot read: its .Z data is damaged"));
    }
  });
  fc.assert(property, { numRuns: 40 });
});

it("a gzip of blank lines is refused early", async () => {
  const file = fileWith("a.gz", gzipSync(`header\n${" \r\n".repeat(1e6)}`));
  await expect(text(streamText(file))).rejects.toThrow(/a\.gz: holds over a million blank/);
});

it("a reader that finds no row can be stopped", async () => {
  const file = fileWith("a.gz", gzipSync(`a,b\n${"# nothing\n".repeat(2e4)}`));
  const stop = new AbortController();
  const onProgress = (): void => stop.abort(new Error("Ctrl-C"));
  stopReadingOn(stop.signal);
  const first = readCsv(file, { required: ["a"] }, () => 1, onProgress).next();
  await expect(first.finally(() => stopReadingOn(undefined))).rejects.toThrow("Ctrl-C");
});
