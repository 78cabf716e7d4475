import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";

/** False for a pipe or a device, too. */
export function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/** Also through a link. */
export function isSameFile(a: string, b: string | undefined): boolean {
  return b !== undefined && isFile(a) && isFile(b) && realpathSync(a) === realpathSync(b);
}

/** The name of a neighbour that differs from this path's only in its case. */
export function otherCaseOf(path: string): string | undefined {
  const wanted = basename(path);
  try {
    return readdirSync(dirname(path)).find(
      (name) => name !== wanted && name.toLowerCase() === wanted.toLowerCase(),
    );
  } catch {
    // It is only a hint, and a folder that cannot be listed gives none.
    return undefined;
  }
}
