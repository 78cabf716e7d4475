/** Turns the module into C that fits host/firmware/boards/runtime/engine-wasm2c.c. */
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../common/errors.js";
import { runTool, type Workplace } from "./tools.js";

/** Such as `f64_load(&instance->w2c_memory, (u64)(var_i0)`, which an offset may follow. */
const ACCESS =
  /\b([if](?:32|64)_(?:load|store)(?:\d+(?:_[su])?)?)(?:_default32)?\(&instance->w2c_memory, \(u64\)/g;
const OTHER_ACCESS = /_(?:load|store)\w*\(&instance->/;

/** Writes ads.c and ads.h. */
export async function translateModule(module: Uint8Array, place: Workplace): Promise<void> {
  await writeFile(join(place.cwd, "ads.wasm"), module);
  await runTool("wasm2c", ["ads.wasm", "--module-name=ads", "-o", "ads.c"], place);
  for (const name of ["ads.c", "ads.h"]) {
    const path = join(place.cwd, name);
    await writeFile(path, withPageAccess(withCurrentNames(await readFile(path, "utf8"))));
  }
}

/** wabt 1.0.32 mangled the names that later versions leave plain. */
function withCurrentNames(source: string): string {
  return source
    .replaceAll("Z_ads_instance_t", "w2c_ads")
    .replaceAll("Z_ads_instantiate", "wasm2c_ads_instantiate")
    .replaceAll("Z_adsZ_", "w2c_ads_");
}

function withPageAccess(source: string): string {
  const rewritten = source.replace(ACCESS, "page_$1(");
  if (OTHER_ACCESS.test(rewritten)) {
    throw new InputError("This wasm2c writes C in an unknown form; wabt 1.0.32 to 1.0.39 is known");
  }
  return rewritten;
}
