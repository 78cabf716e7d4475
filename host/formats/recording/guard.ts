/** A simulation may replace its own earlier recording, and nothing else: a user's files are not copies. */
import { createHash } from "node:crypto";
import { createReadStream, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../common/errors.js";
import { fileError } from "../file-errors.js";
import type { OutputFolder } from "../output-folder.js";
import { isFile } from "../paths.js";
import { RECORDING_FILES, spellingsOf } from "./files.js";

/** In the format of `sha256sum`. */
const MANIFEST = "recording.sha256";
const NAMES: readonly string[] = Object.values(RECORDING_FILES);

/** Lists the recording that is about to be committed, so that a later run can recognise it. */
export function writeManifest(folder: OutputFolder): void {
  const lines = [...folder.digests()]
    .filter(([name]) => NAMES.includes(name))
    .map(([name, digest]) => `${lineFor(name, digest)}\n`);
  folder.writeFile(MANIFEST, lines.join(""));
}

/** Refuses a folder with a recording's file that no simulation wrote, or that was edited since. */
export async function requireOwnRecording(path: string): Promise<void> {
  const manifest = join(path, MANIFEST);
  const listed = isFile(manifest) ? readFileSync(manifest, "utf8").split(/\r?\n/) : [];
  const foreign: string[] = [];
  for (const name of NAMES.flatMap(spellingsOf)) {
    const file = join(path, name);
    if (isFile(file) && !listed.includes(lineFor(name, await digestOf(file)))) foreign.push(name);
  }
  if (foreign.length > 0) {
    throw new InputError(
      `${path}: holds files that simulate did not write, or that were changed since: ` +
        `${foreign.join(", ")}. A new recording would displace them; choose another --out`,
    );
  }
}

/** Refuses to replace the very file that a run's scenario was read from with other text. */
export function requireInputKept(path: string, scenarioFile: string, newText: string): void {
  const target = join(path, RECORDING_FILES.scenario);
  if (!isFile(target) || !isFile(scenarioFile)) return;
  if (realpathSync(target) !== realpathSync(scenarioFile)) return;
  if (readFileSync(target, "utf8") === newText) return;
  throw new InputError(
    `${scenarioFile}: the recording's scenario.json would replace it; choose another --out`,
  );
}

function lineFor(name: string, digest: string): string {
  return `${digest}  ${name}`;
}

/** The file's SHA-256. */
export async function digestOf(file: string): Promise<string> {
  const hash = createHash("sha256");
  try {
    for await (const chunk of createReadStream(file)) hash.update(chunk as Buffer);
  } catch (error) {
    throw fileError(file, "read", error);
  }
  return hash.digest("hex");
}
