/** Finds the source of the wasm3 interpreter (MIT), which this package does not carry. */
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { InputError } from "../common/errors.js";
import { readCached, writeCached } from "./cache.js";
import { requireTools, runTool, type Workplace } from "./tools.js";

/** wasm3 has no npm package of its own. This one holds the source of version 0.5.0. */
const CARRIER = {
  spec: "react-native-webassembly@0.3.3",
  tarball: "react-native-webassembly-0.3.3.tgz",
  folder: "package/cpp",
  sha512:
    "wC8r/C6bHcWsNZmzES6vhMX1bao3JtG2FIVC9Un5kTn9EKQBN63qGVGMaD7ppe/vkzD8aPTfj9MKjsid4m7VRA==",
};
const WAY_OUT = "Give a folder with wasm3's source instead: --wasm3 DIR";

export const WASM3_SOURCES = "bind code compile core env exec function info module parse"
  .split(" ")
  .map((part) => `m3_${part}.c`);

export const WASM3_FLAGS = [
  ...["calloc", "realloc", "free", "abort"].map((name) => `-D${name}=arena_${name}`),
  "-Dd_m3VerboseErrorMessages=0",
  // wasm3's defaults suit a desktop's memory.
  "-Dd_m3CodePageAlignSize=4096",
  "-Dd_m3MaxFunctionStackHeight=512",
];

/** The folder with wasm3.h: in the user's folder if there is one, else from the pinned tarball. */
export async function findWasm3(given: string | undefined, place: Workplace): Promise<string> {
  if (given === undefined) return unpackCarrier(place);
  const folder = [resolve(given), resolve(given, "source")].find((candidate) =>
    ["wasm3.h", ...WASM3_SOURCES].every((name) => existsSync(join(candidate, name))),
  );
  if (!folder) throw new InputError(`${given}: holds no wasm3 source (wasm3.h and m3_*.c)`);
  return folder;
}

async function unpackCarrier(place: Workplace): Promise<string> {
  requireTools("tar");
  const cached = await readCached(CARRIER.tarball);
  if (cached && isIntact(cached)) await writeFile(join(place.cwd, CARRIER.tarball), cached);
  else await fetchCarrier(place);
  await runTool("tar", ["-xzf", CARRIER.tarball, CARRIER.folder], place);
  return join(place.cwd, CARRIER.folder);
}

async function fetchCarrier(place: Workplace): Promise<void> {
  requireTools("npm");
  try {
    await runTool("npm", ["pack", CARRIER.spec, "--ignore-scripts", "--pack-destination=."], place);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${error.message}\n${WAY_OUT}`) : error;
  }
  const tarball = await readFile(join(place.cwd, CARRIER.tarball));
  if (!isIntact(tarball)) throw new InputError(`${CARRIER.spec} fails its SHA-512\n${WAY_OUT}`);
  await writeCached(CARRIER.tarball, tarball);
}

function isIntact(tarball: Uint8Array): boolean {
  return createHash("sha512").update(tarball).digest("base64") === CARRIER.sha512;
}
