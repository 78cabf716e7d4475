/** What a binary takes up, whatever it is given. */
import { createHash } from "node:crypto";
import { readMemoryFacts } from "../../link/memory-facts.js";
import { readModuleFacts } from "../../link/module-facts.js";
import type { ModuleName } from "../../link/processor.js";
import type { NamedModule } from "../../counting/counted-module.js";
import { type StackDepth, stackDepth } from "./stack.js";

export interface Footprint {
  wasm_bytes: number;
  wasm_sha256: string;
  /** The most that the linear memory can be. */
  memory_bytes: number;
  /** The part of it above the static data. */
  memory_free_bytes: number;
  stack: StackDepth;
}

const PAGE_BYTES = 65_536;
const MAX_PAGES = 65_536;

export function footprintOf(name: ModuleName, { shipped, names }: NamedModule): Footprint {
  const { memory, functions, entryPoints } = readModuleFacts(shipped);
  const stack = stackDepth(functions, entryPoints.get("tick") ?? "");
  const memory_bytes = PAGE_BYTES * (memory ? (memory.maximum ?? MAX_PAGES) : 0);
  return {
    wasm_bytes: shipped.length,
    wasm_sha256: createHash("sha256").update(shipped).digest("hex"),
    memory_bytes,
    memory_free_bytes: memory_bytes - readMemoryFacts(name).data_end_bytes,
    stack: { ...stack, chain: stack.chain.map((index) => names[Number(index)]) },
  };
}
