/**
 * Builds from scratch, unless the sources and the build are as the last such build left them. npm
 * runs this on install and pack, and before `start` and `test`. It is JavaScript because it runs
 * before the compiler.
 */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";

const STAMP = join("build", ".stamp");
const SOURCES = ["package.json", "package-lock.json", "asconfig.json", "assembly", "host"];
const COMPILERS = ["typescript", "assemblyscript"];
const HOST_BUILD = join("build", "host");

/** @type {(path: string) => string[]} */
function filesUnder(path) {
  if (!existsSync(path)) return [];
  if (statSync(path).isFile()) return [path];
  return readdirSync(path).flatMap((name) => filesUnder(join(path, name)));
}

/** Other files and folders in `build` are the results of runs. */
function products() {
  const names = existsSync("build") ? readdirSync("build") : [];
  const modules = names.filter((name) => /\.(wasm|names|memory\.json|h)$/.test(name));
  return [HOST_BUILD, ...modules.map((name) => join("build", name))];
}

function fingerprint() {
  const hash = createHash("sha256");
  for (const file of [...SOURCES, ...products()].flatMap(filesUnder).sort()) {
    hash.update(`${file}\0`).update(readFileSync(file));
  }
  return hash.digest("hex");
}

/** `npm pack` in a fresh clone runs this with nothing installed. */
function installCompilers() {
  if (COMPILERS.every((name) => existsSync(join("node_modules", name)))) return;
  // The flags undo what the outer npm hands down, and keep this script from running again.
  const flags = "--include=dev --ignore-scripts --no-dry-run --no-global --no-audit --no-fund";
  // What `npm pack` prints on standard output must stay the tarball's name.
  const { status } = spawnSync(`npm ci ${flags}`, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== fingerprint()) {
  installCompilers();
  // The compiler leaves the output of deleted sources behind, and `npm pack` would ship it.
  rmSync(HOST_BUILD, { recursive: true, force: true });
  const { status } = spawnSync("npm run -s build", { shell: true, stdio: "inherit" });
  if (status === 0) writeFileSync(STAMP, fingerprint());
  else process.exitCode = status ?? 1;
}
