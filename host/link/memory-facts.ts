/** What the build notes of the flight module's memory, in a file beside the binary. */
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { flightModulePath } from "./processor.js";

export const MEMORY_FILE = "ads.memory.json";

export interface MemoryFacts {
  /** The address after the last byte of static data. */
  data_end_bytes: number;
}

export function readMemoryFacts(): MemoryFacts {
  const file = join(dirname(flightModulePath()), MEMORY_FILE);
  return JSON.parse(readFileSync(file, "utf8")) as MemoryFacts;
}
