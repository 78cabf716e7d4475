/** A shipped flight module, made to count. */
import { readFile } from "node:fs/promises";
import { flightModulePath, type ModuleName } from "../link/processor.js";
import { SOURCE_ROOT, TASK_ENTRIES, TASKS } from "./tasks.js";

export interface NamedModule {
  /** The binary as it is shipped. */
  shipped: Uint8Array;
  /** By function index. */
  names: readonly string[];
}

export interface CountedModule extends NamedModule {
  /** A worker thread may be sent this, and is then spared the pass. */
  instrumented: WebAssembly.Module;
}

const loading: Partial<Record<ModuleName, Promise<CountedModule>>> = {};

/** The pass runs once in a process for each module. */
export function countedModule(name: ModuleName = "ads"): Promise<CountedModule> {
  return (loading[name] ??= load(name));
}

export async function namedModule(name: ModuleName): Promise<NamedModule> {
  const path = flightModulePath(name);
  return {
    shipped: await readFile(path),
    names: await readNames(path.replace(/\.wasm$/, ".names")),
  };
}

async function load(name: ModuleName): Promise<CountedModule> {
  const { instrument } = await importPass();
  const { shipped, names } = await namedModule(name);
  const entries = name === "ads" ? taskEntries(names) : undefined;
  return { shipped, names, instrumented: await WebAssembly.compile(instrument(shipped, entries)) };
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
