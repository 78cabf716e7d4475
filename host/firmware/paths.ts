/** Where the package keeps its C. */
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const PACKAGE_ROOT = dirname(createRequire(import.meta.url).resolve("igps-ads/package.json"));

export const LIBRARY: string = join(PACKAGE_ROOT, "host", "firmware", "library");
export const BOARDS: string = join(PACKAGE_ROOT, "host", "firmware", "boards");
export const RUNTIME: string = join(BOARDS, "runtime");
