import binaryen from "binaryen";

/** A binary from the text of a module's fields. */
export function assemble(fields: string): Uint8Array {
  const module = binaryen.parseText(`(module ${fields})`);
  try {
    if (!module.validate()) throw new Error("The test's module is not valid");
    return module.emitBinary();
  } finally {
    module.dispose();
  }
}
