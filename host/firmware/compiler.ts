/** Compiles C files, and remembers the objects by their preprocessed text. */
import { createHash } from "node:crypto";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { readCached, writeCached } from "./cache.js";
import { runTool, type Workplace } from "./tools.js";

export interface CompiledFile {
  object: string;
  /** Its functions' frame sizes and calls, as -fcallgraph-info writes them. */
  callGraph: string;
}

export const GCC = "arm-none-eabi-gcc";

const CODE_FLAGS = [
  "-std=gnu11",
  "-O2",
  // A fused multiply-add rounds once where WebAssembly rounds twice.
  "-ffp-contract=off",
  // The library's own guard against that costs a Cortex-M7 5% more instructions.
  "-DADS_CONTRACTION_IS_OFF",
  "-fno-math-errno",
  "-ffunction-sections",
  "-fdata-sections",
  "-fcallgraph-info=su",
];

export async function compileAll(
  sources: readonly string[],
  cpuFlags: readonly string[],
  preprocessorFlags: readonly string[],
  place: Workplace,
): Promise<CompiledFile[]> {
  const flags = [...cpuFlags, ...CODE_FLAGS, "--specs=nano.specs"];
  const version = await runTool(GCC, ["--version"], place);
  const files: CompiledFile[] = [];
  for (const source of sources) {
    const args = [...flags, ...preprocessorFlags, source];
    const text = await runTool(GCC, [...args, "-E", "-P"], place);
    const key = createHash("sha256")
      .update([version, ...flags, text].join("\0"))
      .digest("hex");
    const [object, graph] = [`${key}.o`, `${key}.ci`];
    if (!(await restore([object, graph], place))) {
      await runTool(GCC, [...args, "-c", "-o", object], place);
      for (const name of [object, graph]) {
        await writeCached(name, await readFile(join(place.cwd, name)));
      }
    }
    files.push({ object, callGraph: await readFile(join(place.cwd, graph), "utf8") });
  }
  return files;
}

async function restore(names: readonly string[], { cwd }: Workplace): Promise<boolean> {
  for (const name of names) {
    const data = await readCached(name);
    if (!data) return false;
    await writeFile(join(cwd, name), data);
  }
  return true;
}
