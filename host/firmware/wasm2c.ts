/** Turns a module into C that fits host/firmware/boards/runtime/engine-wasm2c.c. */
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../common/errors.js";
import type { ModuleName } from "../link/processor.js";
import { runTool, type Workplace } from "./tools.js";

/** Such as `f64_load(&instance->w2c_memory, (u64)(var_i0)`, which an offset may follow. */
const ACCESS =
  /\b([if](?:32|64)_(?:load|store)(?:\d+(?:_[su])?)?)(?:_default32)?\(&instance->w2c_memory, \(u64\)/g;
const OTHER_ACCESS = /_(?:load|store)\w*\(&instance->/;

/** Writes NAME.c and NAME.h. */
export async function translateModule(
  name: ModuleName,
  module: Uint8Array,
  place: Workplace,
): Promise<void> {
  await writeFile(join(place.cwd, `${name}.wasm`), module);
  await runTool("wasm2c", [`${name}.wasm`, `--module-name=${name}`, "-o", `${name}.c`], place);
  for (const file of [`${name}.c`, `${name}.h`]) {
    const path = join(place.cwd, file);
    await writeFile(path, withPageAccess(withCurrentNames(name, await readFile(path, "utf8"))));
  }
}

/** wabt 1.0.32 mangled the names that later versions leave plain. */
function withCurrentNames(name: ModuleName, source: string): string {
  return source
    .replaceAll(`Z_${name}_instance_t`, `w2c_${name}`)
    .replaceAll(`Z_${name}_instantiate`, `wasm2c_${name}_instantiate`)
    .replaceAll(`Z_${name}Z_`, `w2c_${name}_`);
}

function withPageAccess(source: string): string {
  const rewritten = source.replace(ACCESS, "page_$1(");
  if (OTHER_ACCESS.test(rewritten)) {
    throw new InputError("This wasm2c writes C in an unknown form; wabt 1.0.32 to 1.0.39 is known");
  }
  return rewritten;
}
