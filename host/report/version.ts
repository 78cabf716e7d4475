import { createRequire } from "node:module";
import { flightModuleSha256 } from "../link/processor.js";

export function packageVersion(): string {
  return (createRequire(import.meta.url)("igps-ads/package.json") as { version: string }).version;
}

/** The build is reproducible, so the hash tells which sources a module was made from. */
export function versionLines(): string {
  return [
    `${packageVersion()} (ads.wasm sha256 ${flightModuleSha256()})`,
    `receiver.wasm sha256 ${flightModuleSha256("receiver")}`,
  ].join("\n");
}
