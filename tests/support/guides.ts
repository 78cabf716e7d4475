/** Runs a guide's `sh` blocks in order, as a reader would paste them into one shell. */
import { execFile } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { ROOT } from "./needs.js";
import { folderWith } from "./scratch-files.js";

/** Resolves to what the commands printed, and rejects if one of them fails. */
export async function followGuide(name, cwd) {
  const text = readFileSync(join(ROOT, "docs", "guides", `${name}.md`), "utf8");
  const blocks = Array.from(text.matchAll(/^```sh\n(.*?)^```$/gms), ([, block]) => block);
  if (blocks.length === 0) throw new Error(`The guide ${name} has no commands`);
  const main = join(ROOT, "build", "host", "cli", "main.js");
  const bin = folderWith({ "igps-ads": `#!/bin/sh\nexec "${process.execPath}" "${main}" "$@"\n` });
  chmodSync(join(bin, "igps-ads"), 0o755);
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };
  const script = `set -euo pipefail\n${blocks.join("")}`;
  return (await promisify(execFile)("bash", ["-c", script], { cwd, env })).stdout;
}
