import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";

/** False for a pipe or a device, too. */
export function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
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
