import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { flightModulePath } from "../link/processor.js";

export function packageVersion(): string {
  return (createRequire(import.meta.url)("igps-ads/package.json") as { version: string }).version;
}

/** The build is reproducible, so the hash tells which sources a module was made from. */
export function versionLine(): string {
  const hash = createHash("sha256").update(readFileSync(flightModulePath())).digest("hex");
  return `${packageVersion()} (ads.wasm sha256 ${hash})`;
}
