/** The exports and imports that instrumenting adds to a module. */
import type { CountKind } from "./counts.js";

/** Imported from here: `enter(task)` and `leave()`, called as a task's entry begins and ends. */
export const HOOKS_MODULE = "budget";

export function totalCounter(kind: CountKind): string {
  return `total:${kind}`;
}

export function functionCounter(index: number, kind: CountKind | "calls"): string {
  return `function:${index}:${kind}`;
}
