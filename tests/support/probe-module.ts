/** A small module with the flight module's exports, which applies one operation to many operands. */
import binaryen from "binaryen";

const [A, B] = ["(local.get $a)", "(local.get $b)"];
const [X, Y] = [A, B].map((bits) => `(f64.reinterpret_i64 ${bits})`);
const real = (value: string): string => `(i64.reinterpret_f64 ${value})`;
const widened = (value: string): string => `(i64.extend_i32_u ${value})`;
const LOW_A = `(i32.wrap_i64 ${A})`;
const DIVISOR = `(i64.or (i64.shr_s ${B} ${A}) (i64.const 1))`;
const below = (limit: number): string =>
  `(select ${X} (f64.const 0) (f64.lt (f64.abs ${X}) (f64.const ${limit})))`;

function each(names: string, make: (name: string) => string): Record<string, string> {
  return Object.fromEntries(names.split(" ").map((name) => [name, make(name)]));
}

/** Each takes two 64-bit patterns to one. These give doubles, whose NaNs may differ in their bits. */
export const REAL_OPERATIONS: Record<string, string> = {
  ...each("add sub mul div min max copysign", (name) => real(`(f64.${name} ${X} ${Y})`)),
  ...each("sqrt floor ceil trunc nearest abs neg", (name) => real(`(f64.${name} ${X})`)),
  ...each("convert_i64_s convert_i64_u", (name) => real(`(f64.${name} (i64.shr_s ${A} ${B}))`)),
  ...each("convert_i32_s convert_i32_u", (name) => real(`(f64.${name} ${LOW_A})`)),
  demote: real(`(f64.promote_f32 (f32.demote_f64 ${X}))`),
  promote: real(`(f64.promote_f32 (f32.reinterpret_i32 ${LOW_A}))`),
  // Squares lie at the edges of the root's rounding, and a product and a sum must not be fused.
  root_of_square: real(`(f64.sqrt (f64.mul ${X} ${X}))`),
  multiply_add: real(`(f64.add (f64.mul ${X} ${Y}) ${X})`),
};

export const WHOLE_OPERATIONS: Record<string, string> = {
  ...each("eq ne lt le gt ge", (name) => widened(`(f64.${name} ${X} ${Y})`)),
  ...each("div_s rem_s div_u", (name) => `(i64.${name} (i64.or ${A} (i64.const 1)) ${DIVISOR})`),
  ...each("clz ctz popcnt", (name) => `(i64.${name} ${A})`),
  i32_trunc_s: widened(`(i32.trunc_f64_s ${below(2 ** 31)})`),
  i32_trunc_u: widened(`(i32.trunc_f64_u (f64.abs ${below(2 ** 32)}))`),
  i64_trunc_s: `(i64.trunc_f64_s ${below(2 ** 63)})`,
  i64_trunc_u: `(i64.trunc_f64_u (f64.abs ${below(2 ** 64)}))`,
};

const OPERATIONS: Record<string, string> = {
  ...REAL_OPERATIONS,
  ...WHOLE_OPERATIONS,
  load: `(i64.load ${LOW_A})`,
  forever: "(loop $forever (result i64) (br $forever))",
};

const [INBOX_AT, OUTBOX_AT] = [1024, 8192];
export const PAIRS_PER_TICK = 190;

export function probeModule(): Uint8Array {
  const cases = Object.values(OPERATIONS).map(
    (value, code) => `(if (i32.eq (local.get $code) (i32.const ${code})) (then (return ${value})))`,
  );
  const module = binaryen.parseText(`(module
    (memory $page 1 1)
    (export "memory" (memory $page))
    (func $apply (param $code i32) (param $a i64) (param $b i64) (result i64)
      ${cases.join("\n")}
      (unreachable))
    (func (export "inbox") (result i32) (i32.const ${INBOX_AT}))
    (func (export "outbox") (result i32) (i32.const ${OUTBOX_AT}))
    (func (export "tick") (param $bytes i32) (result i32) (local $in i32) (local $out i32)
      (loop $pairs
        (i64.store offset=${OUTBOX_AT} (local.get $out)
          (call $apply
            (i32.load (i32.const ${INBOX_AT}))
            (i64.load offset=${INBOX_AT + 8} (local.get $in))
            (i64.load offset=${INBOX_AT + 16} (local.get $in))))
        (local.set $in (i32.add (local.get $in) (i32.const 16)))
        (local.set $out (i32.add (local.get $out) (i32.const 8)))
        (br_if $pairs (i32.lt_u (i32.add (local.get $in) (i32.const 8)) (local.get $bytes))))
      (local.get $out)))`);
  try {
    return module.emitBinary();
  } finally {
    module.dispose();
  }
}

/** The operands go in pairs, end to end. */
export function probeInbox(operation: string, operands: ArrayLike<bigint>): Uint8Array {
  const words = new BigUint64Array(1 + operands.length);
  words[0] = BigInt(Object.keys(OPERATIONS).indexOf(operation));
  words.set(operands, 1);
  return new Uint8Array(words.buffer);
}
