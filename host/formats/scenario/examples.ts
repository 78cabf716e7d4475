/** The manual names the examples as `examples/…`, which must also work where the package is installed. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { isFile } from "../paths.js";

const EXAMPLES = fileURLToPath(new URL("../../../../examples", import.meta.url));
const EXAMPLE = /^(?:\.[/\\])?examples[/\\]([\w-]+\.json)$/;

/** The user's own file comes first. */
export function orExample(file: string): string {
  const name = EXAMPLE.exec(file)?.[1];
  if (name === undefined || existsSync(file)) return file;
  return isFile(join(EXAMPLES, name)) ? join(EXAMPLES, name) : file;
}
