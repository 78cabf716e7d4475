/** What a WebAssembly binary is made of, read from its bytes without running it. */
import binaryen from "binaryen";
import { declaredLocals } from "./declared-locals.js";

export interface MemoryLimits {
  /** In pages of 64 KiB. */
  initial: number;
  /** Null if the memory may grow without limit. */
  maximum: number | null;
}

export interface FunctionFacts {
  /** The functions that it calls directly. */
  callees: ReadonlySet<string>;
  /** How often each instruction is written in its body, by name in the text format. */
  instructions: ReadonlyMap<string, number>;
  /** Its parameters and the locals that it declares. */
  locals: number;
}

/** By function name. A binary without a name section has its functions named by number. */
export type CallGraph = ReadonlyMap<string, FunctionFacts>;

export interface ModuleFacts {
  bytes: number;
  imports: WebAssembly.ModuleImportDescriptor[];
  exports: WebAssembly.ModuleExportDescriptor[];
  /** From an exported function's outer name to its name in `functions`. */
  entryPoints: ReadonlyMap<string, string>;
  memory: MemoryLimits | null;
  functions: CallGraph;
  /** Valid with no feature that came after WebAssembly 1.0. */
  isVersion1: boolean;
}

/** Throws a WebAssembly.CompileError if the bytes are not a module. */
export function readModuleFacts(bytes: Uint8Array): ModuleFacts {
  // The engine goes first: it refuses bad bytes with an error, where Binaryen would end the process.
  const compiled = new WebAssembly.Module(Uint8Array.from(bytes));
  const module = binaryen.readBinary(bytes);
  try {
    module.setFeatures(binaryen.Features.MVP);
    return {
      bytes: bytes.length,
      imports: WebAssembly.Module.imports(compiled),
      exports: WebAssembly.Module.exports(compiled),
      entryPoints: readEntryPoints(module),
      memory: readMemory(module),
      functions: readFunctions(module, declaredLocals(bytes)),
      isVersion1: Boolean(module.validate()),
    };
  } finally {
    module.dispose();
  }
}

/** The functions that contain any of the given instructions. */
export function functionsUsing(graph: CallGraph, instructions: readonly string[]): string[] {
  return [...graph]
    .filter(([, facts]) => instructions.some((name) => facts.instructions.has(name)))
    .map(([name]) => name);
}

/** A chain of direct calls that ends where it began, or null if there is none. */
export function findRecursion(graph: CallGraph): string[] | null {
  const cleared = new Set<string>();
  const follow = (name: string, callers: string[]): string[] | null => {
    if (callers.includes(name)) return [...callers.slice(callers.indexOf(name)), name];
    if (cleared.has(name)) return null;
    for (const callee of graph.get(name)?.callees ?? []) {
      const cycle = follow(callee, [...callers, name]);
      if (cycle) return cycle;
    }
    cleared.add(name);
    return null;
  };
  for (const name of graph.keys()) {
    const cycle = follow(name, []);
    if (cycle) return cycle;
  }
  return null;
}

function readEntryPoints(module: binaryen.Module): Map<string, string> {
  const entryPoints = new Map<string, string>();
  for (let index = 0; index < module.getNumExports(); index++) {
    const { kind, name, value } = binaryen.getExportInfo(module.getExportByIndex(index));
    if (kind === binaryen.ExternalFunction) entryPoints.set(name, value);
  }
  return entryPoints;
}

function readMemory(module: binaryen.Module): MemoryLimits | null {
  if (!module.hasMemory()) return null;
  const { initial, max } = module.getMemoryInfo();
  return { initial, maximum: max ?? null };
}

function readFunctions(module: binaryen.Module, declared: readonly number[]): CallGraph {
  const functions = new Map<string, FunctionFacts>();
  const imported = module.getNumFunctions() - declared.length;
  for (let index = 0; index < module.getNumFunctions(); index++) {
    const { name, body, params } = binaryen.getFunctionInfo(module.getFunctionByIndex(index));
    const locals = binaryen.expandType(params).length + (declared[index - imported] ?? 0);
    functions.set(name, { ...readBody(body ? binaryen.emitText(body) : ""), locals });
  }
  return functions;
}

/** Binaryen prints one instruction to a line, with a call's target after it. */
function readBody(text: string): Omit<FunctionFacts, "locals"> {
  const callees = new Set<string>();
  const instructions = new Map<string, number>();
  for (const [, instruction, target] of text.matchAll(/^ *\(([\w.]+)(?: \$([^\s()]+))?/gm)) {
    instructions.set(instruction, (instructions.get(instruction) ?? 0) + 1);
    if (instruction === "call" || instruction === "return_call") callees.add(target);
  }
  return { callees, instructions };
}
