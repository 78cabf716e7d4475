/** The shipped flight module, made to count. */
import { readFile } from "node:fs/promises";
import { flightModulePath } from "../link/processor.js";
import { SOURCE_ROOT, TASK_ENTRIES, TASKS } from "./tasks.js";

export interface CountedModule {
  /** The binary as it is shipped. */
  shipped: Uint8Array;
  /** By function index. */
  names: readonly string[];
  /** A worker thread may be sent this, and is then spared the pass. */
  instrumented: WebAssembly.Module;
}

let loading: Promise<CountedModule> | undefined;

/** The pass runs once in a process. */
export function countedModule(): Promise<CountedModule> {
  return (loading ??= load());
}

async function load(): Promise<CountedModule> {
  const { instrument } = await importPass();
  const shipped = await readFile(flightModulePath());
  const names = await readNames(flightModulePath().replace(/\.wasm$/, ".names"));
  const instrumented = await WebAssembly.compile(instrument(shipped, taskEntries(names)));
  return { shipped, names, instrumented };
}

/** Binaryen takes a second to load, which a run that counts nothing should not pay. */
async function importPass(): Promise<typeof import("./instrument.js")> {
  const known = process.listeners("uncaughtException");
  const pass = await import("./instrument.js");
  // It also installs a handler that would answer any crash with megabytes of its own source.
  for (const listener of process.listeners("uncaughtException")) {
    if (!known.includes(listener)) process.off("uncaughtException", listener);
  }
  return pass;
}

/** The compiler lists `index:name` on a line for each function, as it writes the binary. */
async function readNames(file: string): Promise<string[]> {
  const lines = (await readFile(file, "utf8")).matchAll(/^\d+:(.+)$/gm);
  return Array.from(lines, ([, name]) => name.replaceAll(SOURCE_ROOT, ""));
}

function taskEntries(names: readonly string[]): Map<number, number> {
  const entries = new Map<number, number>();
  TASKS.forEach((task, number) => {
    for (const entry of TASK_ENTRIES[task]) {
      if (!names.includes(entry)) throw new Error(`${entry} is not a function of the binary`);
      entries.set(names.indexOf(entry), number);
    }
  });
  return entries;
}
