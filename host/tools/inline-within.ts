/** Inlining in chosen callers. Binaryen by itself decides by the callee, for all its callers at once. */
import binaryen from "binaryen";

/** In expressions before optimisation, which are about twice as many as after. */
const LARGEST_INLINED = 200;

interface Untyped {
  Function: { setBody: (func: binaryen.FunctionRef, body: binaryen.ExpressionRef) => void };
}

/** Binaryen's typings leave this out. */
const { setBody } = (binaryen as unknown as Untyped).Function;

export function functionsOf(module: binaryen.Module): binaryen.FunctionInfo[] {
  return Array.from({ length: module.getNumFunctions() }, (_, index) =>
    binaryen.getFunctionInfo(module.getFunctionByIndex(index)),
  );
}

/** Inlines the small functions among those chosen into each other, and changes no other function. */
export function inlineWithin(module: binaryen.Module, isChosen: (name: string) => boolean): void {
  const all = functionsOf(module);
  const others = all.filter(({ name }) => !isChosen(name));
  // For the time of the pass, the others are empty loops: it finds no call in them, and inlines no loop.
  for (const { name } of others)
    setBody(module.getFunction(name), module.loop("hidden", module.br("hidden")));
  // Were it not exported, the pass would drop a function that only the others still call.
  for (const { name } of all) module.addFunctionExport(name, name);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(0);
  binaryen.setFlexibleInlineMaxSize(LARGEST_INLINED);
  binaryen.setAllowInliningFunctionsWithLoops(false);
  module.runPasses(["inlining"]);
  for (const { name } of all) module.removeExport(name);
  for (const { name, body } of others) setBody(module.getFunction(name), body);
}
