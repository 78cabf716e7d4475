/** Builds a bare-metal image around the flight modules, in a temporary folder. */
import { createHash } from "node:crypto";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../common/errors.js";
import { sumOf } from "../common/numbers.js";
import { fileError } from "../formats/file-errors.js";
import { FRAME, PROTOCOL_VERSION } from "../link/frames.js";
import { flightModulePath, type ModuleName } from "../link/processor.js";
import { C_HEADER_NAME, cHeader } from "./c-header.js";
import { compileAll, type CompiledFile, GCC } from "./compiler.js";
import { stackBound_bytes } from "./stack-bound.js";
import { type Target, type TargetName, targetNamed } from "./targets.js";
import { requireNewlib, requireTools, runTool, type Tool, type Workplace } from "./tools.js";
import { translateModule } from "./wasm2c.js";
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

export interface Footprint {
  flash_bytes: number;
  /** Variables, each module's page and the reserved stack. */
  ram_bytes: number;
  stack_reserved_bytes: number;
  /** The worst case, from the compiler's call graph; null for an interpreter, which has none. */
  stack_bound_bytes: number | null;
}

export interface Contents {
  modules: ModuleName[];
  /** By how much the board fell short of holding receiver.wasm too; null unless it did. */
  receiver_shortfall: Shortfall | null;
}

export interface Shortfall {
  flash_bytes: number;
  ram_bytes: number;
}

export interface Image {
  elf: Buffer;
  /** The flash's content, from its first address. */
  bin: Buffer;
  footprint: Footprint;
}

type Binaries = ReadonlyMap<ModuleName, Uint8Array>;

const PACKAGE_ROOT = dirname(createRequire(import.meta.url).resolve("igps-ads/package.json"));
const BOARDS = join(PACKAGE_ROOT, "host", "firmware", "boards");
const RUNTIME = join(BOARDS, "runtime");
const MEMORY_MAP = ["FLASH_ORIGIN", "FLASH_BYTES", "RAM_ORIGIN", "RAM_BYTES"];
const ID_MACROS: Record<ModuleName, string> = { ads: "MODULE_ID", receiver: "RECEIVER_MODULE_ID" };

const KIB = 1024;
/** Room for an exception's frame and its report, on top of the bound. */
const STACK_MARGIN_BYTES = KIB;
const UNBOUNDED_STACK_BYTES = 16 * KIB;
/** For each module: wasm3's runtime, the page, and threaded code, which grows with the module. */
const ARENA_FIXED_BYTES = 112 * KIB;
const ARENA_PER_MODULE_BYTE = 5;

export function toolsFor(target: TargetName): Tool[] {
  const translator: Tool[] = targetNamed(target).engine === "wasm2c" ? ["wasm2c"] : [];
  return [GCC, "arm-none-eabi-objcopy", "arm-none-eabi-size", ...translator];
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
  const place = { cwd: await mkdtemp(join(tmpdir(), "igps-ads-")), signal: options.signal };
  try {
    await requireNewlib(place);
    await requireMemoryMap(target, board, place);
    const binaries = await binariesFor(options);
    const build = async (receiver_shortfall: Shortfall | null): Promise<Image & Contents> => {
      const files = await compile(target, board, binaries, options, place);
      const image = await link(target, board, files, place);
      return { ...image, modules: [...binaries.keys()], receiver_shortfall };
    };
    return await build(null).catch((error: unknown) => {
      const shortfall = shortfallIn(error);
      if (!shortfall || !binaries.delete("receiver")) throw error;
      return build(shortfall);
    });
  } finally {
    await rm(place.cwd, { recursive: true, force: true, maxRetries: 3 });
  }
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

/** Null unless the linker failed for lack of room. */
function shortfallIn(error: unknown): Shortfall | null {
  if (!(error instanceof InputError)) return null;
  const [flash_bytes, ram_bytes] = ["FLASH", "RAM"].map((region) =>
    Number(new RegExp(`region .${region}. overflowed by (\\d+)`).exec(error.message)?.[1] ?? 0),
  );
  return flash_bytes + ram_bytes > 0 ? { flash_bytes, ram_bytes } : null;
}

/** The linker's own complaint would be about a script that the user has never seen. */
async function requireMemoryMap(target: Target, board: string, place: Workplace): Promise<void> {
  const macros = await runTool(
    GCC,
    [...target.cpuFlags, "-I", RUNTIME, "-E", "-dM", "-xc", board],
    place,
  );
  const missing = MEMORY_MAP.map((name) => `BOARD_${name}`).filter(
    (name) => !macros.includes(`#define ${name} `),
  );
  if (missing.length > 0) throw new InputError(`${board}: does not define ${missing.join(", ")}`);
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
  if (target.softDouble) own.push("soft-add.c", "soft-sqrt.c");
  const others = [board];
  const flags = ["-DNDEBUG", `-DENGINE_SOURCE="${engine}"`, "-I", RUNTIME, "-I", ".", "-xc"];
  if (target.engine === "wasm2c") {
    for (const [name, binary] of binaries) await translateModule(name, binary, place);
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
  const arenas_bytes = [...binaries.values()].map(
    ({ length }) => ARENA_FIXED_BYTES + ARENA_PER_MODULE_BYTE * length,
  );
  const values = {
    ...Object.fromEntries(ids),
    ARENA_BYTES: wholeKib(sumOf(arenas_bytes)),
    FRAME_PROTOCOL_VERSION: PROTOCOL_VERSION,
    ...Object.fromEntries(Object.entries(FRAME).map(([name, kind]) => [`FRAME_${name}`, kind])),
  };
  return Object.entries(values)
    .map(([name, value]) => `#define ${name} ${value}u\n`)
    .join("");
}

async function link(
  target: Target,
  board: string,
  files: CompiledFile[],
  place: Workplace,
): Promise<Image> {
  const callGraphs = files.map(({ callGraph }) => callGraph);
  const stack_bound_bytes = stackBound_bytes(callGraphs, "start");
  const stack_reserved_bytes =
    stack_bound_bytes === null
      ? UNBOUNDED_STACK_BYTES
      : wholeKib(stack_bound_bytes + STACK_MARGIN_BYTES);

  const gcc = (...args: string[]): Promise<string> =>
    runTool(GCC, [...target.cpuFlags, ...args], place);
  const macros = ["-I", RUNTIME, "-imacros", board, `-DSTACK_BYTES=${stack_reserved_bytes}`];
  await gcc(...macros, "-E", "-P", "-xc", join(RUNTIME, "image.ld"), "-o", "image.ld");
  await gcc(
    ...["-nostartfiles", "--specs=nano.specs", "-Timage.ld", "-Wl,--gc-sections"],
    ...(target.softDouble ? ["-Wl,--wrap=__aeabi_dadd,--wrap=__aeabi_dsub"] : []),
    ...files.map(({ object }) => object),
    ...["-lm", "-o", "image.elf"],
  );
  await runTool("arm-none-eabi-objcopy", ["-O", "binary", "image.elf", "image.bin"], place);

  const sizes = await runTool("arm-none-eabi-size", ["image.elf"], place);
  const [, data_bytes, bss_bytes] = sizes.split("\n")[1].trim().split(/\s+/).map(Number);
  const bin = await readFile(join(place.cwd, "image.bin"));
  const ram_bytes = data_bytes + bss_bytes;
  return {
    elf: await readFile(join(place.cwd, "image.elf")),
    bin,
    footprint: { flash_bytes: bin.length, ram_bytes, stack_reserved_bytes, stack_bound_bytes },
  };
}

function wholeKib(bytes: number): number {
  return Math.ceil(bytes / KIB) * KIB;
}
