import { readFileSync } from "node:fs";
import binaryen from "binaryen";
import { describe, expect, it } from "vitest";
import {
  findRecursion,
  functionsUsing,
  readModuleFacts,
  type ModuleFacts,
} from "../../host/link/module-facts.js";
import { flightModulePath, MODULE_NAMES } from "../../host/link/processor.js";

const MAX_BYTES = 128 * 1024;
const EXPORTS = ["function inbox", "function outbox", "function tick", "memory memory"];

const RULES = {
  "imports nothing": ({ imports }) => imports.length === 0,
  "exports only its interface": ({ exports }) =>
    String(exports.map(({ kind, name }) => `${kind} ${name}`).sort()) === String(EXPORTS),
  "has one page that cannot grow": ({ memory }) => memory?.initial === 1 && memory.maximum === 1,
  // Each of AssemblyScript's allocators asks for the memory's size, and grows it when it is full.
  "has no allocator": ({ functions }) =>
    functionsUsing(functions, ["memory.size", "memory.grow"]).length === 0,
  "never recurses": ({ functions }) => findRecursion(functions) === null,
  "calls only directly, so that the call graph is complete": ({ functions }) =>
    functionsUsing(functions, ["call_indirect"]).length === 0,
  "is WebAssembly 1.0": ({ isVersion1 }) => isVersion1,
  "fits in 128 KiB": ({ bytes }) => bytes <= MAX_BYTES,
} satisfies Record<string, (facts: ModuleFacts) => boolean>;
type Rule = keyof typeof RULES;

function brokenRules(bytes: Uint8Array): string[] {
  const facts = readModuleFacts(bytes);
  return Object.entries(RULES)
    .filter(([, holds]) => !holds(facts))
    .map(([rule]) => rule);
}

/** The least module with the flight module's interface, plus whatever is given. */
function tinyModule(extra = "", pages = "1 1"): Uint8Array {
  const module = binaryen.parseText(`(module
    ${extra}
    (memory $memory ${pages})
    (func $address (result i32) (i32.const 0))
    (func $tick (param i32) (result i32) (i32.add (call $address) (call $address)))
    (export "inbox" (func $address))
    (export "outbox" (func $address))
    (export "tick" (func $tick))
    (export "memory" (memory $memory)))`);
  module.setFeatures(binaryen.Features.All);
  const bytes = module.emitBinary();
  module.dispose();
  return bytes;
}

describe.each(MODULE_NAMES)("%s.wasm", (module) => {
  const facts = readModuleFacts(readFileSync(flightModulePath(module)));

  it.each(Object.entries(RULES))("%s", (_, holds) => {
    expect(holds(facts)).toBe(true);
  });

  it("has every function called from an export, but for the one that starts it", () => {
    const called = new Set([...facts.functions.values()].flatMap(({ callees }) => [...callees]));
    const roots = new Set([...facts.functions.keys()].filter((name) => !called.has(name)));
    for (const name of facts.entryPoints.values()) roots.delete(name);
    expect(roots.size).toBeLessThanOrEqual(1);
    expect(called.size).toBeGreaterThan({ ads: 50, receiver: 25 }[module]);
  });
});

describe("the rules for the binary", () => {
  it("pass a module that keeps them", () => {
    expect(brokenRules(tinyModule())).toEqual([]);
  });

  it.each<[string, Rule, string, string?]>([
    ["an import", "imports nothing", `(import "env" "abort" (func $abort))`],
    ["a further export", "exports only its interface", `(export "__new" (func $tick))`],
    ["two pages", "has one page that cannot grow", "", "2 2"],
    ["room for a second page", "has one page that cannot grow", "", "1 2"],
    ["a memory with no maximum", "has one page that cannot grow", "", "1"],
    ["memory.size", "has no allocator", "(func (drop (memory.size)))"],
    ["memory.grow", "has no allocator", "(func (drop (memory.grow (i32.const 1))))"],
    ["a function that calls itself", "never recurses", "(func $a (call $a))"],
    [
      "a ring of three functions",
      "never recurses",
      "(func $a (call $b)) (func $b (loop (if (call $address) (then (call $c))))) (func $c (call $a))",
    ],
    [
      "a call through a table",
      "calls only directly, so that the call graph is complete",
      "(type $t (func)) (table 1 funcref) (func (call_indirect (type $t) (i32.const 0)))",
    ],
    ["sign extension", "is WebAssembly 1.0", "(func (drop (i32.extend8_s (i32.const 1))))"],
    [
      "a saturating cast",
      "is WebAssembly 1.0",
      "(func (drop (i32.trunc_sat_f64_s (f64.const 1))))",
    ],
    [
      "bulk memory",
      "is WebAssembly 1.0",
      "(func (memory.fill (i32.const 0) (i32.const 0) (i32.const 8)))",
    ],
    ["SIMD", "is WebAssembly 1.0", "(func (drop (f64x2.splat (f64.const 1))))"],
    ["two results", "is WebAssembly 1.0", "(func (result i32 i32) (unreachable))"],
  ])("catch %s", (_, rule, extra, pages) => {
    expect(brokenRules(tinyModule(extra, pages))).toEqual([rule]);
  });

  it("catch a module that is too long", () => {
    const module = binaryen.readBinary(tinyModule());
    module.addCustomSection("padding", new Uint8Array(MAX_BYTES));
    expect(brokenRules(module.emitBinary())).toEqual(["fits in 128 KiB"]);
    module.dispose();
  });
});

describe("a module's facts", () => {
  it("tell what each function calls, and of which instructions it is made", () => {
    const { functions, entryPoints } = readModuleFacts(tinyModule());
    expect(functions.get(entryPoints.get("tick")!)).toEqual({
      callees: new Set([entryPoints.get("inbox")]),
      instructions: new Map([
        ["i32.add", 1],
        ["call", 2],
      ]),
      locals: 1,
    });
  });

  it("name the ring of a recursion, without the calls that lead to it", () => {
    const ring = tinyModule("(func $a (call $b)) (func $b (call $c)) (func $c (call $b))");
    expect(findRecursion(readModuleFacts(ring).functions)).toEqual(["1", "2", "1"]);
  });

  it("are refused for bytes that are no module", () => {
    expect(() => readModuleFacts(tinyModule().subarray(0, -1))).toThrow(WebAssembly.CompileError);
  });
});
