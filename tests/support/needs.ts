import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const SHARED = join(ROOT, "..", "shared");

/** For `describe.skipIf`. Says what is missing, and fails instead where skips are forbidden. */
export function lacks(what, found) {
  if (found) return false;
  if (process.env.IGPS_ADS_NO_SKIP) throw new Error(`${what} is missing, and skips are forbidden`);
  console.warn(`Skipping tests that need ${what}.`);
  return true;
}

export function findOnPath(...names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

export const lacksShared = () => lacks("the ../shared folder", existsSync(SHARED));
