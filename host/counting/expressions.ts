/** Binaryen's expression trees: their operands, and the cost of each node. */
import binaryen from "binaryen";
import type { CountKind } from "./counts.js";

export type Expression = binaryen.ExpressionRef;

/** Binaryen has a getter and a setter for each field of a node, but its typings omit them. */
type Accessors = Record<string, (node: number, value?: unknown) => unknown>;
const CLASSES = binaryen as unknown as Record<string, Accessors>;
/** The typings call these `const enum`, which cannot be listed. */
const ENUMERATIONS = binaryen as unknown as Record<string, Record<string, number>>;

/** The operands of each class of WebAssembly 1.0, in the order in which they run. */
const OPERANDS: Readonly<Record<string, readonly string[]>> = {
  Block: ["Children"],
  If: ["Condition"],
  Loop: [],
  Break: ["Value", "Condition"],
  Switch: ["Value", "Condition"],
  Return: ["Value"],
  Call: ["Operands"],
  CallIndirect: ["Operands", "Target"],
  LocalGet: [],
  LocalSet: ["Value"],
  GlobalGet: [],
  GlobalSet: ["Value"],
  Load: ["Ptr"],
  Store: ["Ptr", "Value"],
  Const: [],
  Unary: ["Value"],
  Binary: ["Left", "Right"],
  Select: ["IfTrue", "IfFalse", "Condition"],
  Drop: ["Value"],
  MemorySize: [],
  MemoryGrow: ["Delta"],
  Nop: [],
  Unreachable: [],
};

const FLOAT_OPERATORS: readonly [name: RegExp, kinds: CountKind[]][] = [
  [/^(Add|Sub|Mul)Float(32|64)$/, ["flops"]],
  [/^(Div|Sqrt)Float(32|64)$/, ["flops", "divisions"]],
  // These only move bits, so they need no floating-point unit.
  [/^(Neg|Abs|CopySign|Reinterpret)/, []],
  [/Float(32|64)/, ["float_others"]],
];

const classNames = namesOf(ENUMERATIONS.ExpressionIds, (name) => name in OPERANDS);
// Unary and binary operators are numbered apart, so a number alone does not name one.
const isBinary = (name: string): boolean =>
  /^(Add|Sub|Mul|Div|CopySign|Min|Max|Eq|Ne|Lt|Le|Gt|Ge)Float(32|64)$/.test(name);
const floatOperators = {
  Binary: namesOf(ENUMERATIONS.Operations, isBinary),
  Unary: namesOf(ENUMERATIONS.Operations, (name) => /Float(32|64)/.test(name) && !isBinary(name)),
};

export function classOf(node: Expression): string {
  const name = classNames.get(binaryen.getExpressionId(node));
  if (name === undefined) throw new Error("Only WebAssembly 1.0 can be counted");
  return name;
}

export function field<T = Expression>(node: Expression, name: string): T {
  return CLASSES[classOf(node)][`get${name}`](node) as T;
}

/** Replaces the child, or each of the children, that a field holds. */
export function rewrite(
  node: Expression,
  name: string,
  change: (child: Expression) => Expression,
): void {
  const held = field<Expression | Expression[]>(node, name);
  if (held === 0) return;
  const changed = Array.isArray(held) ? held.map((child) => change(child)) : change(held);
  CLASSES[classOf(node)][`set${name}`](node, changed);
}

export function operandsOf(node: Expression): readonly string[] {
  return OPERANDS[classOf(node)];
}

export function setBody(func: binaryen.FunctionRef, body: Expression): void {
  CLASSES.Function.setBody(func, body);
}

/**
 * The counters that a node adds one to. Where the binary leaves a value on the operand stack,
 * Binaryen invents a local to hold it. Those lie beyond the function's own `locals`, and are free.
 */
export function costOf(node: Expression, locals: number): CountKind[] {
  const kind = classOf(node);
  switch (kind) {
    case "Block":
    case "Loop":
    case "Nop":
      return [];
    case "LocalGet":
    case "LocalSet":
      return field<number>(node, "Index") < locals ? ["instructions"] : [];
    case "Load":
      return ["instructions", "loads"];
    case "Store":
      return ["instructions", "stores"];
    case "Unary":
    case "Binary": {
      const operator = floatOperators[kind].get(field<number>(node, "Op")) ?? "";
      const match = FLOAT_OPERATORS.find(([name]) => name.test(operator));
      return ["instructions", ...(match?.[1] ?? [])];
    }
    default:
      return ["instructions"];
  }
}

function namesOf(
  enumeration: Record<string, number>,
  wanted: (name: string) => boolean,
): Map<number, string> {
  const entries = Object.entries(enumeration);
  return new Map(entries.filter(([name]) => wanted(name)).map(([name, value]) => [value, name]));
}
