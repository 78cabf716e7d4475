import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { ROOT } from "./needs.js";

export const STORED = join(ROOT, "tests", "stored");

/** The bytes of a gzipped file in tests/stored. */
export function stored(name: string): Buffer {
  return gunzipSync(readFileSync(join(STORED, `${name}.gz`)));
}
