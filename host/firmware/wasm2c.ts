/** Turns a module into C that fits host/firmware/library/module.c. */
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { InputError } from "../common/errors.js";
import type { ModuleName } from "../link/processor.js";
import { runTool, type Workplace } from "./tools.js";

/** Such as `f64_load(&instance->w2c_memory, (u64)(var_i0)`, which an offset may follow. */
const ACCESS =
  /\b([if](?:32|64)_(?:load|store)(?:\d+(?:_[su])?)?)(?:_default32)?\(&instance->w2c_memory, \(u64\)/g;
const OTHER_ACCESS = /_(?:load|store)\w*\(&instance->/;
/** Such as `var_d0 *= var_d1;`. The modules do no arithmetic on floats. */
const ARITHMETIC = /\b((?:w2c|var)_d\d\w*) ([-+*/])= (\w+);/g;
const OTHER_ARITHMETIC = /\b(?:w2c|var)_[df]\d\w* [-+*/]/;
const RESULTS: Record<string, string> = {
  "+": "sum",
  "-": "difference",
  "*": "product",
  "/": "quotient",
};

/** Its header and its source, as one text. */
export async function translateModule(
  name: ModuleName,
  module: Uint8Array,
  place: Workplace,
): Promise<string> {
  await writeFile(join(place.cwd, `${name}.wasm`), module);
  await runTool("wasm2c", [`${name}.wasm`, `--module-name=${name}`, "-o", `${name}.c`], place);
  const read = (kind: string): Promise<string> =>
    readFile(join(place.cwd, `${name}.${kind}`), "utf8");
  const text = (await read("h")) + (await read("c")).replace(`#include "${name}.h"\n`, "");
  return withOwnOperations(withCurrentNames(name, text));
}

/** wabt 1.0.32 mangled the names that later versions leave plain. */
function withCurrentNames(name: ModuleName, source: string): string {
  return source
    .replaceAll(`Z_${name}_instance_t`, `w2c_${name}`)
    .replaceAll(`Z_${name}_instantiate`, `wasm2c_${name}_instantiate`)
    .replaceAll(`Z_${name}Z_`, `w2c_${name}_`);
}

/** Those of page.h and arithmetic.h. */
function withOwnOperations(source: string): string {
  const rewritten = source
    .replace(ACCESS, "page_$1(")
    .replace(
      ARITHMETIC,
      (_, a: string, sign: string, b: string) => `${a} = rounded_${RESULTS[sign]}(${a}, ${b});`,
    );
  if (OTHER_ACCESS.test(rewritten) || OTHER_ARITHMETIC.test(rewritten)) {
    throw new InputError("This wasm2c writes C in an unknown form; wabt 1.0.32 to 1.0.39 is known");
  }
  return rewritten;
}
