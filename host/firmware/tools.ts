/** The outside programs that build and run images. */
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { InputError } from "../common/errors.js";

/** With the Debian packages that hold them. */
const TOOLS = {
  "arm-none-eabi-gcc": "gcc-arm-none-eabi libnewlib-arm-none-eabi",
  "arm-none-eabi-objcopy": "binutils-arm-none-eabi",
  "arm-none-eabi-nm": "binutils-arm-none-eabi",
  "arm-none-eabi-ar": "binutils-arm-none-eabi",
  wasm2c: "wabt",
  "qemu-system-arm": "qemu-system-arm",
  npm: "npm",
  tar: "tar",
} as const;
export type Tool = keyof typeof TOOLS;

const MAX_OUTPUT_BYTES = 1 << 26;
const MAX_LINES_SHOWN = 20;

/** Where a build's programs run, and what stops them. */
export interface Workplace {
  cwd: string;
  signal?: AbortSignal;
}

/** In a temporary folder, which is removed afterwards. */
export async function withWorkplace<T>(
  signal: AbortSignal | undefined,
  work: (place: Workplace) => Promise<T>,
): Promise<T> {
  const place = { cwd: await mkdtemp(join(tmpdir(), "igps-ads-")), signal };
  try {
    return await work(place);
  } finally {
    await rm(place.cwd, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** Names all that are missing at once. */
export function requireTools(...tools: Tool[]): void {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const missing = tools.filter((tool) => !folders.some((folder) => existsSync(join(folder, tool))));
  if (missing.length === 0) return;
  const packages = [...new Set(missing.map((tool) => TOOLS[tool]))].join(" ");
  throw missingError(`not found on the PATH: ${missing.join(", ")}`, packages);
}

/** Debian's compiler only recommends its C library. Without it, the compiler echoes the name. */
export async function requireNewlib(place: Workplace): Promise<void> {
  const specs = await runTool("arm-none-eabi-gcc", ["-print-file-name=nano.specs"], place);
  if (specs.trim() !== "nano.specs") return;
  throw missingError("arm-none-eabi-gcc has no C library", "libnewlib-arm-none-eabi");
}

function missingError(problem: string, packages: string): InputError {
  const install = `sudo apt-get install --no-install-recommends ${packages}`;
  return new InputError(`${problem}\nOn Debian or Ubuntu: ${install}`);
}

/** Resolves to its standard output. A failure is put down to the user's board or installation. */
export async function runTool(tool: Tool, args: string[], place: Workplace): Promise<string> {
  try {
    // Their output is read, so it must not be translated.
    const env = { ...process.env, LC_ALL: "C" };
    const options = { ...place, env, maxBuffer: MAX_OUTPUT_BYTES };
    return (await promisify(execFile)(tool, args, options)).stdout;
  } catch (error) {
    place.signal?.throwIfAborted();
    const { stderr, message } = error as Error & { stderr?: string };
    const lines = (stderr || message).trim().split("\n").slice(0, MAX_LINES_SHOWN);
    throw new InputError([`${tool} failed:`, ...lines].join("\n"), { cause: error });
  }
}
