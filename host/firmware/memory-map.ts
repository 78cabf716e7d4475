/** Reads a board file's memory map. The compiler works it out, so it may use a device header's macros. */
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../common/errors.js";
import { GCC } from "./compiler.js";
import { RUNTIME } from "./paths.js";
import type { Target } from "./targets.js";
import { runTool, type Workplace } from "./tools.js";

export interface Region {
  /** As in its macros, such as RAM2. */
  name: string;
  origin: number;
  bytes: number;
}

export interface MemoryMap {
  flash: Region;
  /** The first holds the stack and the variables. */
  ram: Region[];
}

export const MAX_RAM_REGIONS = 8;
const FURTHER_RAM = Array.from({ length: MAX_RAM_REGIONS - 1 }, (_, index) => `RAM${index + 2}`);

export async function readMemoryMap(
  target: Target,
  board: string,
  place: Workplace,
): Promise<MemoryMap> {
  const gcc = (...args: string[]): Promise<string> =>
    runTool(GCC, [...target.cpuFlags, "-I", RUNTIME, ...args], place);
  const macros = await gcc("-E", "-dM", "-xc", board);
  const isDefined = (name: string): boolean => macros.includes(`#define ${name} `);
  const names = ["FLASH", "RAM", ...FURTHER_RAM.filter((name) => macrosOf(name).some(isDefined))];
  const wanted = names.flatMap(macrosOf);
  const missing = wanted.filter((name) => !isDefined(name));
  if (missing.length > 0) throw new InputError(`${board}: does not define ${missing.join(", ")}`);

  const table = `__attribute__((section(".map"))) const unsigned board_memory_map[] = {${wanted.join(", ")}};\n`;
  await writeFile(join(place.cwd, "memory-map.c"), table);
  await gcc("-include", board, "-c", "memory-map.c");
  const copy = ["-O", "binary", "-j", ".map", "memory-map.o", "memory-map.bin"];
  await runTool("arm-none-eabi-objcopy", copy, place);
  const words = await readFile(join(place.cwd, "memory-map.bin"));
  const regions = names.map((name, index) => ({
    name,
    origin: words.readUInt32LE(8 * index),
    bytes: words.readUInt32LE(8 * index + 4),
  }));
  requireSound(board, regions);
  return { flash: regions[0], ram: regions.slice(1) };
}

function macrosOf(region: string): string[] {
  return [`BOARD_${region}_ORIGIN`, `BOARD_${region}_BYTES`];
}

function requireSound(board: string, regions: readonly Region[]): void {
  for (const [index, { name, origin, bytes }] of regions.entries()) {
    if (origin % 8 !== 0) {
      throw new InputError(`${board}: BOARD_${name}_ORIGIN is not a multiple of 8`);
    }
    const other = regions
      .slice(0, index)
      .find((one) => one.origin < origin + bytes && origin < one.origin + one.bytes);
    if (other) throw new InputError(`${board}: BOARD_${name} overlaps BOARD_${other.name}`);
  }
}
