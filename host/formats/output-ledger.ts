/** Remembers which of a folder's occasional files a run wrote, so that a rerun removes only those. */
import { createHash } from "node:crypto";
import { closeSync, openSync, readFileSync, readSync } from "node:fs";
import { join } from "node:path";
import { isFile } from "./paths.js";

/** In the format of `sha256sum`. */
export const LEDGER = ".igps-ads.sha256";
const ENTRY = /^([\da-f]{64}) {2}(.+)$/gm;
const BLOCK_BYTES = 1 << 20;

export class Ledger {
  private readonly digests = new Map<string, string>();

  constructor(private readonly folder: string) {
    const file = join(folder, LEDGER);
    const text = isFile(file) ? readFileSync(file, "utf8") : "";
    for (const [, digest, name] of text.matchAll(ENTRY)) this.digests.set(name, digest);
  }

  /** Whether the file is there as a run wrote it. */
  vouchesFor(name: string): boolean {
    const file = join(this.folder, name);
    return this.digests.has(name) && isFile(file) && digestOf(file) === this.digests.get(name);
  }

  /** Without a digest, the name is forgotten. */
  set(name: string, digest: string | undefined): void {
    if (digest === undefined) this.digests.delete(name);
    else this.digests.set(name, digest);
  }

  text(): string {
    return [...this.digests].map(([name, digest]) => `${digest}  ${name}\n`).join("");
  }
}

/** In blocks, since a packet log can be larger than memory. */
function digestOf(file: string): string {
  const hash = createHash("sha256");
  const block = Buffer.allocUnsafe(BLOCK_BYTES);
  const descriptor = openSync(file, "r");
  try {
    for (let size; (size = readSync(descriptor, block)) > 0;) hash.update(block.subarray(0, size));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest("hex");
}
