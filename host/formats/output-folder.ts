import { createHash } from "node:crypto";
import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../common/errors.js";
import { fileError } from "./file-errors.js";
import { LEDGER, Ledger } from "./output-ledger.js";

export interface OutputFile {
  /** The data is copied, so the caller may reuse it. */
  write(data: string | Uint8Array): void;
  close(): void;
}

const BUFFER_BYTES = 1 << 16;

/**
 * A folder whose new files appear only on `commit`. Until then they lie in a hidden folder inside
 * it, so a run that fails leaves nothing half written and keeps the last run's files.
 */
export class OutputFolder {
  private readonly files = new Map<string, BufferedFile>();
  private readonly outdated = new Set<string>();
  private readonly occasional = new Set<string>();

  private constructor(
    readonly path: string,
    private readonly staging: string,
    /** Innermost first. */
    private readonly createdFolders: readonly string[],
  ) {}

  static create(path: string): OutputFolder {
    return writing(path, () => {
      const missing: string[] = [];
      for (let folder = resolve(path); !existsSync(folder); folder = dirname(folder)) {
        missing.push(folder);
        if (folder === dirname(folder)) break;
      }
      for (const folder of missing.toReversed()) makeFolder(folder);
      return new OutputFolder(path, mkdtempSync(join(resolve(path), ".partial-")), missing);
    });
  }

  open(name: string): OutputFile {
    const target = join(this.path, name);
    if (this.files.has(name)) throw new Error(`${name} was opened twice`);
    return writing(target, () => {
      // Found now, this costs the user nothing; found at the commit, it would cost the run.
      if (statSync(target, { throwIfNoEntry: false })?.isDirectory()) {
        throw new InputError(`${target}: cannot write: a folder has this name`);
      }
      const file = new BufferedFile(openSync(join(this.staging, name), "wx"), target);
      this.files.set(name, file);
      return file;
    });
  }

  writeFile(name: string, data: string | Uint8Array): void {
    const file = this.open(name);
    file.write(data);
    file.close();
  }

  writeJson(name: string, value: unknown): void {
    this.writeFile(name, `${JSON.stringify(value, null, 2)}\n`);
  }

  /** The commit will remove any file of this name, so the caller must know that it is an earlier run's. */
  supersede(name: string): void {
    this.outdated.add(name);
  }

  /**
   * For a file that only some runs write. If this run writes none, the commit removes an earlier
   * run's, which would pass for new. A file that no run wrote, or that was edited since, stays.
   */
  retire(name: string): void {
    this.occasional.add(name);
  }

  /** Closes the files that are open, and gives each file's SHA-256 by its name. */
  digests(): Map<string, string> {
    return new Map([...this.files].map(([name, file]) => [name, file.digest()]));
  }

  commit(): void {
    for (const file of this.files.values()) file.close();
    writing(this.path, () => {
      if (this.occasional.size > 0) this.settleOccasional();
      for (const name of this.outdated) {
        if (!this.files.has(name)) rmSync(join(this.path, name), { force: true });
      }
      for (const name of this.files.keys()) {
        renameSync(join(this.staging, name), join(this.path, name));
      }
      rmdirSync(this.staging);
    });
  }

  /** Does nothing after a commit, so it may stand in a `finally`. */
  abandon(): void {
    if (!existsSync(this.staging)) return;
    for (const file of this.files.values()) file.discard();
    rmSync(this.staging, { recursive: true });
    for (const folder of this.createdFolders) {
      if (readdirSync(folder).length === 0) rmdirSync(folder);
    }
  }

  private settleOccasional(): void {
    const ledger = new Ledger(this.path);
    for (const name of this.occasional) {
      const file = this.files.get(name);
      if (!file && ledger.vouchesFor(name)) this.supersede(name);
      ledger.set(name, file?.digest());
    }
    const text = ledger.text();
    if (text === "") this.supersede(LEDGER);
    else this.writeFile(LEDGER, text);
  }
}

/** Commits what the work wrote if it ends well. Without a path, the work gets no folder. */
export async function withOutputFolder<T>(
  path: string | undefined,
  work: (folder: OutputFolder | undefined) => Promise<T>,
): Promise<T> {
  const folder = path === undefined ? undefined : OutputFolder.create(path);
  try {
    const result = await work(folder);
    folder?.commit();
    return result;
  } finally {
    folder?.abandon();
  }
}

class BufferedFile implements OutputFile {
  private readonly buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  private readonly hash = createHash("sha256");
  private used: number = 0;

  constructor(
    private descriptor: number | null,
    private readonly target: string,
  ) {}

  write(data: string | Uint8Array): void {
    if (this.descriptor === null) throw new Error(`${this.target} is closed`);
    const mostBytes = typeof data === "string" ? 3 * data.length : data.length;
    if (this.used + mostBytes > BUFFER_BYTES) this.flush();
    if (mostBytes > BUFFER_BYTES) {
      this.writeThrough(data);
    } else if (typeof data === "string") {
      this.used += this.buffer.write(data, this.used);
    } else {
      this.buffer.set(data, this.used);
      this.used += data.length;
    }
  }

  close(): void {
    this.flush();
    this.discard();
  }

  digest(): string {
    this.close();
    return this.hash.copy().digest("hex");
  }

  discard(): void {
    if (this.descriptor !== null) closeSync(this.descriptor);
    this.descriptor = null;
  }

  private flush(): void {
    this.writeThrough(this.buffer.subarray(0, this.used));
    this.used = 0;
  }

  private writeThrough(data: string | Uint8Array): void {
    const descriptor = this.descriptor;
    if (descriptor === null) return;
    this.hash.update(data);
    writing(this.target, () => writeFileSync(descriptor, data));
  }
}

/** Another run may be making the same parents. */
function makeFolder(folder: string): void {
  try {
    mkdirSync(folder);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
  }
}

function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw fileError(path, "write", error);
  }
}
