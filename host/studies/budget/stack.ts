/** The deepest that the call stack can get, from the call graph alone. */
import { type CallGraph, findRecursion, functionsUsing } from "../../link/module-facts.js";

export interface StackDepth {
  /** The longest chain of calls. Exact, although no input may take that chain. */
  frames: number;
  /** The heaviest chain, by the model below. */
  bytes: number;
  /** The heaviest chain's functions, outermost first. */
  chain: string[];
}

/** The model keeps every parameter and local on the stack, each as wide as the widest type. */
const BYTES_PER_LOCAL = 8;
/** For the return address, saved registers and spilled operands. */
const BYTES_PER_FRAME = 32;

export function stackDepth(graph: CallGraph, entry: string): StackDepth {
  if (findRecursion(graph) || functionsUsing(graph, ["call_indirect"]).length > 0) {
    throw new Error("Recursion or an indirect call leaves the stack without a static bound");
  }
  const known = new Map<string, StackDepth>();
  const depthOf = (name: string): StackDepth => {
    const { callees = [], locals = 0 } = graph.get(name) ?? {};
    const below = [...callees].map((callee) => known.get(callee) ?? depthOf(callee));
    const heaviest = below.toSorted((a, b) => b.bytes - a.bytes).at(0);
    const depth = {
      frames: 1 + Math.max(0, ...below.map(({ frames }) => frames)),
      bytes: BYTES_PER_FRAME + BYTES_PER_LOCAL * locals + (heaviest?.bytes ?? 0),
      chain: [name, ...(heaviest?.chain ?? [])],
    };
    known.set(name, depth);
    return depth;
  };
  return depthOf(entry);
}
