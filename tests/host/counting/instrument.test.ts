/** Every expected count was worked out from the module's text. */
import { describe, expect, it } from "vitest";
import { type Counts, noCounts } from "../../../host/counting/counts.js";
import { instrument } from "../../../host/counting/instrument.js";
import { Meter } from "../../../host/counting/meter.js";
import { assemble } from "../../support/wasm-text.js";

type Run = (argument: number) => number;

function meterOf(bytes: Uint8Array, entries: [index: number, task: number][] = []): Meter {
  const module = new WebAssembly.Module(instrument(bytes, new Map(entries)));
  return new Meter(module, entries.length + 1);
}

/** Also checks that counting leaves the result as it was. */
function countsOfCall(bytes: Uint8Array, argument: number): Counts {
  const plain = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;
  const meter = meterOf(bytes);
  expect((meter.exports.run as Run)(argument)).toBe((plain.run as Run)(argument));
  return meter.take()[0];
}

function program(body: string, others: string = ""): Uint8Array {
  return assemble(`(memory 1)
    (func $run (param $n i32) (result f64) (local $x f64) ${body})
    ${others}
    (export "run" (func $run))`);
}

const only = (counts: Partial<Counts>): Counts => ({ ...noCounts(), ...counts });
const X = "(local.get $x)";
const N = "(local.get $n)";
/** Four instructions, one of them an operation. */
const BUMP = `(local.set $x (f64.add ${X} (f64.const 1)))`;

describe("the kinds of instruction", () => {
  it.each<[string, Partial<Counts>]>([
    ["add", { flops: 1 }],
    ["sub", { flops: 1 }],
    ["mul", { flops: 1 }],
    ["div", { flops: 1, divisions: 1 }],
    ["min", { float_others: 1 }],
    ["max", { float_others: 1 }],
    ["copysign", {}],
  ])("f64.%s, and its f32 twin", (operator, counts) => {
    const double = program(`(f64.${operator} (f64.const 6) (f64.const 3))`);
    expect(countsOfCall(double, 0)).toEqual(only({ instructions: 3, ...counts }));
    const single = program(`(drop (f32.${operator} (f32.const 6) (f32.const 3))) ${X}`);
    expect(countsOfCall(single, 0)).toEqual(only({ instructions: 5, ...counts }));
  });

  it.each<[string, Partial<Counts>]>([
    ["(f64.sqrt (f64.const 2))", { instructions: 2, flops: 1, divisions: 1 }],
    ["(f64.neg (f64.abs (f64.const 2)))", { instructions: 3 }],
    ["(f64.floor (f64.const 2.5))", { instructions: 2, float_others: 1 }],
    [`(f64.convert_i32_s (f64.lt ${X} ${X}))`, { instructions: 4, float_others: 2 }],
    ["(f64.reinterpret_i64 (i64.div_s (i64.const 6) (i64.const 3)))", { instructions: 4 }],
    [`(drop (i32.mul (i32.clz ${N}) (i32.add ${N} ${N}))) ${X}`, { instructions: 8 }],
    [
      `(i32.store8 ${N} (i32.load ${N})) (f64.store ${N} ${X}) (f64.load ${N})`,
      { instructions: 9, loads: 2, stores: 2 },
    ],
  ])("%s", (body, counts) => {
    expect(countsOfCall(program(body), 0)).toEqual(only(counts));
  });

  it("a value left on the operand stack costs nothing more", () => {
    // f64.const 0; i32.const 0; drop; f64.sqrt: no tree of expressions can say this.
    const code = [0, 0x44, 0, 0, 0, 0, 0, 0, 0, 0, 0x41, 0, 0x1a, 0x9f, 0x0b];
    const bytes = Uint8Array.from([
      ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      ...[1, 5, 1, 0x60, 0, 1, 0x7c],
      ...[3, 2, 1, 0],
      ...[7, 7, 1, 3, ...Buffer.from("run"), 0, 0],
      ...[10, code.length + 2, 1, code.length, ...code],
    ]);
    expect(countsOfCall(bytes, 0)).toEqual(only({ instructions: 4, flops: 1, divisions: 1 }));
  });
});

describe("control flow", () => {
  const countdown = `(br_if $again (local.tee $n (i32.sub ${N} (i32.const 1))))`;
  const square = `(func $square (param $v f64) (result f64) (f64.mul (local.get $v) (local.get $v)))`;

  it.each<[string, string, [argument: number, flops: number, instructions: number][]]>([
    [
      "an if with no else",
      `(if ${N} (then ${BUMP})) ${BUMP} ${X}`,
      [
        [0, 1, 7],
        [1, 2, 11],
      ],
    ],
    [
      "an if whose value is an operand",
      `(f64.add (if (result f64) ${N} (then (f64.mul ${X} ${X})) (else ${X})) (f64.const 1))`,
      [
        [0, 1, 5],
        [1, 2, 7],
      ],
    ],
    [
      "a loop",
      `(loop $again ${BUMP} ${countdown}) ${BUMP} ${X}`,
      [
        [1, 2, 14],
        [1000, 1001, 9005],
      ],
    ],
    [
      "a loop that tests first",
      `(block $done (loop $again (br_if $done (i32.eqz ${N})) ${BUMP}
         (local.set $n (i32.sub ${N} (i32.const 1))) (br $again))) ${X}`,
      [
        [0, 0, 4],
        [7, 7, 88],
      ],
    ],
    [
      "a br_table whose cases fall through",
      `(block $c (block $b (block $a (br_table $a $b $c ${N})) ${BUMP}) ${BUMP}) ${X}`,
      [
        [0, 2, 11],
        [1, 1, 7],
        [2, 0, 3],
        [99, 0, 3],
      ],
    ],
    [
      "an early return",
      `(if ${N} (then (return (f64.mul ${X} ${X})))) ${BUMP} ${BUMP} ${X}`,
      [
        [0, 2, 11],
        [1, 1, 6],
      ],
    ],
    [
      "a branch out of the middle of an expression",
      `(block $out (result f64) (f64.mul (br_if $out (f64.const 3) ${N}) (f64.sqrt (f64.const 4))))`,
      [
        [0, 2, 6],
        [1, 0, 3],
      ],
    ],
    [
      "a select, which works out both sides",
      `(select (f64.add ${X} ${X}) (f64.sub ${X} ${X}) ${N})`,
      [
        [0, 2, 8],
        [1, 2, 8],
      ],
    ],
    ["calls", `(call $square (call $square (f64.const 3)))`, [[0, 2, 9]]],
    [
      "recursion",
      `(if (result f64) ${N}
         (then (f64.add (call $run (i32.sub ${N} (i32.const 1))) (f64.const 1))) (else ${X}))`,
      [
        [0, 0, 3],
        [5, 5, 43],
      ],
    ],
  ])("%s", (_, body, cases) => {
    for (const [argument, flops, instructions] of cases) {
      expect(countsOfCall(program(body, square), argument)).toMatchObject({ flops, instructions });
    }
  });
});

describe("attribution", () => {
  // Functions 0 to 3. `inner` leaves by a return or by its end; `shared` serves everyone.
  const bytes = program(
    `(call $shared (call $outer ${N}))`,
    `(func $outer (param $n i32) (result f64) (call $shared (call $shared (call $inner ${N}))))
     (func $inner (param $n i32) (result f64)
       (if ${N} (then (return (call $shared (f64.const 1)))))
       (f64.const 2))
     (func $shared (param $x f64) (result f64) (f64.add ${X} ${X}))`,
  );

  it("charges a shared function to the innermost task that called it", () => {
    const meter = meterOf(bytes, [
      [1, 1],
      [2, 2],
    ]);
    const flopsOf = (argument: number): number[] => {
      (meter.exports.run as Run)(argument);
      return meter.take().map(({ flops }) => flops);
    };
    expect([flopsOf(1), flopsOf(0), flopsOf(1)]).toEqual([
      [1, 2, 1],
      [1, 2, 0],
      [1, 2, 1],
    ]);
  });

  it("gives each function its calls and its own work", () => {
    const meter = meterOf(bytes);
    (meter.exports.run as Run)(1);
    expect(meter.ofFunction(1)).toEqual({ calls: 1, ...only({ instructions: 4 }) });
    expect(meter.ofFunction(3)).toEqual({ calls: 4, ...only({ instructions: 12, flops: 4 }) });
  });
});

it("refuses what it could not count", () => {
  expect(() => instrument(assemble(`(import "env" "sin" (func $sin))`))).toThrow(/imports/);
  expect(() => instrument(Uint8Array.of(1, 2, 3))).toThrow(WebAssembly.CompileError);
});
