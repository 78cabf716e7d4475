/** What the build notes of a flight module's memory, in a file beside the binary. */
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { flightModulePath, type ModuleName } from "./processor.js";

export function memoryFile(name: ModuleName): string {
  return `${name}.memory.json`;
}

export interface MemoryFacts {
  /** The address after the last byte of static data. */
  data_end_bytes: number;
}

export function readMemoryFacts(name: ModuleName = "ads"): MemoryFacts {
  const file = join(dirname(flightModulePath()), memoryFile(name));
  return JSON.parse(readFileSync(file, "utf8")) as MemoryFacts;
}
