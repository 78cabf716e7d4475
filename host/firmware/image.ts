/** Builds a bare-metal image around the flight modules, in a temporary folder. */
import { createHash } from "node:crypto";
import { readFile, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { fileError } from "../formats/file-errors.js";
import { FRAME, PROTOCOL_VERSION } from "../link/frames.js";
import { flightModulePath, type ModuleName } from "../link/processor.js";
import { C_HEADER_NAME, cHeader } from "./c-header.js";
import { compileAll, type CompiledFile, GCC } from "./compiler.js";
import { NoRoomError, type Shortfall } from "./layout.js";
import { type Binaries, moduleSources } from "./library-sources.js";
import { type Image, link } from "./linker.js";
import { MAX_RAM_REGIONS, readMemoryMap } from "./memory-map.js";
import { BOARDS, RUNTIME } from "./paths.js";
import { type Target, type TargetName, targetNamed } from "./targets.js";
import { requireNewlib, requireTools, type Tool, withWorkplace, type Workplace } from "./tools.js";
import { findWasm3, WASM3_FLAGS, WASM3_SOURCES } from "./wasm3.js";

export interface ImageOptions {
  target: TargetName;
  /** A board's C file, in place of the one that QEMU emulates. */
  board?: string;
  /** A folder with wasm3's source, in place of the pinned tarball. */
  wasm3?: string;
  /** Another build of ads.wasm, with the same exports and one page. */
  module?: Uint8Array;
  /** The same for receiver.wasm, or false to leave it out. */
  receiver?: Uint8Array | false;
  /** Semihosting needs an emulator or a debugger. The default is the board's UART. */
  wire?: "uart" | "semihosting";
  signal?: AbortSignal;
}

export interface Contents {
  modules: ModuleName[];
  /** By how much the board fell short of holding receiver.wasm too; null unless it did. */
  receiver_shortfall: Shortfall | null;
}

const ID_MACROS: Record<ModuleName, string> = { ads: "MODULE_ID", receiver: "RECEIVER_MODULE_ID" };

export function toolsFor(target: TargetName): Tool[] {
  const translator: Tool[] = targetNamed(target).engine === "wasm2c" ? ["wasm2c"] : [];
  return [GCC, "arm-none-eabi-objcopy", "arm-none-eabi-nm", ...translator];
}

/** What an image reports as its `module_id`. */
export function moduleId(module: Uint8Array): number {
  return createHash("sha256").update(module).digest().readUInt32BE();
}

/** A board with no room for both modules gets ads.wasm alone, which flies on GPS by itself. */
export async function buildImage(options: ImageOptions): Promise<Image & Contents> {
  const target = targetNamed(options.target);
  requireTools(...toolsFor(options.target));
  const board = resolve(options.board ?? join(BOARDS, target.board));
  await readFile(board).catch((error: unknown) => {
    throw fileError(options.board ?? board, "read", error);
  });
  return withWorkplace(options.signal, async (place) => {
    await requireNewlib(place);
    const map = await readMemoryMap(target, board, place);
    const binaries = await binariesFor(options);
    const build = async (receiver_shortfall: Shortfall | null): Promise<Image & Contents> => {
      const files = await compile(target, board, binaries, options, place);
      const image = await link(target, map, binaries, files, place);
      return { ...image, modules: [...binaries.keys()], receiver_shortfall };
    };
    return build(null).catch((error: unknown) => {
      if (!(error instanceof NoRoomError) || !binaries.delete("receiver")) throw error;
      return build(error.shortfall);
    });
  });
}

async function binariesFor({
  module,
  receiver,
}: ImageOptions): Promise<Map<ModuleName, Uint8Array>> {
  const binaries = new Map<ModuleName, Uint8Array>();
  binaries.set("ads", module ?? (await readFile(flightModulePath())));
  if (receiver !== false) {
    binaries.set("receiver", receiver ?? (await readFile(flightModulePath("receiver"))));
  }
  return binaries;
}

async function compile(
  target: Target,
  board: string,
  binaries: Binaries,
  options: ImageOptions,
  place: Workplace,
): Promise<CompiledFile[]> {
  await writeFile(join(place.cwd, C_HEADER_NAME), cHeader());
  await writeFile(join(place.cwd, "image.h"), imageHeader(binaries));

  const own = [target.cpuSource, "startup.c", "serve.c", "frames.c"];
  const engine = `engine-${target.engine}.c`;
  own.push(`wire-${options.wire ?? "uart"}.c`, engine);
  if (binaries.has("receiver")) own.push("receiver-engine.c");
  const others = [board];
  const flags = ["-DNDEBUG", `-DENGINE_SOURCE="${engine}"`, "-I", RUNTIME, "-I", ".", "-xc"];
  if (target.engine === "wasm2c") {
    for (const [name, text] of await moduleSources(binaries, place)) {
      await writeFile(join(place.cwd, name), text);
      others.push(name);
    }
  } else {
    const wasm3 = await findWasm3(options.wasm3, place);
    for (const [name, binary] of binaries) {
      await writeFile(join(place.cwd, `${name}.inc`), `${binary.join(",")}\n`);
    }
    own.push("arena.c");
    others.push(...WASM3_SOURCES.map((name) => join(wasm3, name)));
    flags.push("-I", wasm3, ...WASM3_FLAGS);
  }
  const sources = [...others, ...own.map((name) => join(RUNTIME, name))];
  return compileAll(sources, target.cpuFlags, flags, place);
}

function imageHeader(binaries: Binaries): string {
  const ids = [...binaries].map(([name, binary]) => [ID_MACROS[name], moduleId(binary)] as const);
  const values = {
    ...Object.fromEntries(ids),
    MAX_ARENA_POOLS: MAX_RAM_REGIONS + 1,
    FRAME_PROTOCOL_VERSION: PROTOCOL_VERSION,
    ...Object.fromEntries(Object.entries(FRAME).map(([name, kind]) => [`FRAME_${name}`, kind])),
  };
  return Object.entries(values)
    .map(([name, value]) => `#define ${name} ${value}u\n`)
    .join("");
}
