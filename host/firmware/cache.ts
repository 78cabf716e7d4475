/** Keeps what is slow to make or fetch, in the user's cache folder. It may be deleted at any time. */
import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";

function cacheFolder(): string {
  return resolve(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "igps-ads");
}

export function readCached(name: string): Promise<Buffer | null> {
  return readFile(join(cacheFolder(), name)).catch(() => null);
}

/** An entry appears whole or not at all. A cache that cannot be written only costs time. */
export async function writeCached(name: string, data: Uint8Array): Promise<void> {
  const partial = join(cacheFolder(), `.partial-${randomUUID()}`);
  try {
    await mkdir(cacheFolder(), { recursive: true });
    await writeFile(partial, data);
    await rename(partial, join(cacheFolder(), name));
  } catch {
    await rm(partial, { force: true }).catch(() => undefined);
  }
}
