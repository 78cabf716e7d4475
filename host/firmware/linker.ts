/** Links an image: once to measure it, and again into the board's memory. */
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { sumOf } from "../common/numbers.js";
import { type CompiledFile, GCC } from "./compiler.js";
import { type Layout, type Needs, planLayout } from "./layout.js";
import type { Binaries } from "./library-sources.js";
import { linkerScript } from "./linker-script.js";
import type { MemoryMap } from "./memory-map.js";
import { stackBound_bytes } from "./stack-bound.js";
import type { Target } from "./targets.js";
import { runTool, type Workplace } from "./tools.js";

export interface Footprint {
  flash_bytes: number;
  /** Variables, each module's page and the reserved stack. */
  ram_bytes: number;
  stack_reserved_bytes: number;
  /** The worst case, from the compiler's call graph; null for an interpreter, which has none. */
  stack_bound_bytes: number | null;
}

export interface Image {
  elf: Buffer;
  /** The flash's content, from its first address. */
  bin: Buffer;
  footprint: Footprint;
}

const KIB = 1024;
const PAGE_BYTES = 64 * KIB;
const PAGE_SECTIONS = { ads: ".bss.ads_page", receiver: ".bss.ads_receiver_page" };
/** Room for an exception's frame and its report, on top of the bound. */
const STACK_MARGIN_BYTES = KIB;
const UNBOUNDED_STACK_BYTES = 16 * KIB;
/** For each module: wasm3's runtime with the page, and threaded code, which grows with the module. */
const ARENA_FIXED_BYTES = 112 * KIB;
const ARENA_PER_MODULE_BYTE = 3.5;
/** Wherever flash lies on the board, none of these is near it in the link that measures. */
const TRIAL = { flash_origin: 0, variables_origin: 0x40000000, blocks_origin: 0x80000000 };

export async function link(
  target: Target,
  map: MemoryMap,
  binaries: Binaries,
  files: readonly CompiledFile[],
  place: Workplace,
): Promise<Image> {
  const callGraphs = files.map(({ callGraph }) => callGraph);
  const stack_bound_bytes = stackBound_bytes(callGraphs, "start");
  const stack_reserved_bytes =
    stack_bound_bytes === null
      ? UNBOUNDED_STACK_BYTES
      : wholeKib(stack_bound_bytes + STACK_MARGIN_BYTES);

  const linkAs = async (layout: Layout): Promise<Buffer> => {
    await writeFile(join(place.cwd, "image.ld"), linkerScript(layout, stack_reserved_bytes));
    const flags = ["-nostartfiles", "--specs=nano.specs", "-Timage.ld", "-Wl,--gc-sections"];
    const objects = files.map(({ object }) => object);
    await runTool(GCC, [...target.cpuFlags, ...flags, ...objects, "-lm", "-o", "image.elf"], place);
    await runTool("arm-none-eabi-objcopy", ["-O", "binary", "image.elf", "image.bin"], place);
    return readFile(join(place.cwd, "image.bin"));
  };
  const { blocks, scattered_bytes } = modulesNeeds(target, binaries);
  // With as many pieces as the real arena can have, its table takes as much flash.
  const pieces = scattered_bytes > 0 ? map.ram.map(() => ({ what: "", bytes: 0 })) : [];
  const apart = [...blocks, ...pieces].map((block, index) => ({
    ...block,
    origin: TRIAL.blocks_origin + index * PAGE_BYTES,
  }));
  const flash_bytes = (await linkAs({ ...TRIAL, blocks: apart })).length;
  const variables_bytes = (await addressOf("bss_end", place)) - TRIAL.variables_origin;

  const layout = planLayout({ flash_bytes, variables_bytes, blocks, scattered_bytes }, map);
  const bin = await linkAs(layout);
  const ram_bytes = variables_bytes + sumOf(layout.blocks.map(({ bytes }) => bytes));
  return {
    elf: await readFile(join(place.cwd, "image.elf")),
    bin,
    footprint: { flash_bytes: bin.length, ram_bytes, stack_reserved_bytes, stack_bound_bytes },
  };
}

function modulesNeeds(
  target: Target,
  binaries: Binaries,
): Pick<Needs, "blocks" | "scattered_bytes"> {
  if (target.engine === "wasm2c") {
    const blocks = [...binaries.keys()].map((name) => ({
      what: `the page of ${name}.wasm`,
      bytes: PAGE_BYTES,
      section: PAGE_SECTIONS[name],
    }));
    return { blocks, scattered_bytes: 0 };
  }
  const module_bytes = sumOf([...binaries.values()].map(({ length }) => length));
  return {
    blocks: [{ what: "wasm3's runtime and pages", bytes: binaries.size * ARENA_FIXED_BYTES }],
    scattered_bytes: wholeKib(ARENA_PER_MODULE_BYTE * module_bytes),
  };
}

async function addressOf(symbol: string, place: Workplace): Promise<number> {
  const symbols = await runTool("arm-none-eabi-nm", ["image.elf"], place);
  return Number(`0x${new RegExp(`^(\\w+) . ${symbol}$`, "m").exec(symbols)?.[1]}`);
}

function wholeKib(bytes: number): number {
  return Math.ceil(bytes / KIB) * KIB;
}
