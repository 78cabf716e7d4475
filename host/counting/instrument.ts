/**
 * The Binaryen pass that makes a module count its own work. It cuts each function into straight
 * runs, which are entered only at the top and left only at the bottom, and starts each run by
 * adding its known counts to exported globals. The module's own code and memory stay as they were.
 */
import binaryen from "binaryen";
import { declaredLocals } from "../link/declared-locals.js";
import { functionCounter, HOOKS_MODULE, totalCounter } from "./counter-names.js";
import { COUNT_KINDS, type Counts, noCounts } from "./counts.js";
import {
  classOf,
  costOf,
  type Expression,
  field,
  operandsOf,
  rewrite,
  setBody,
} from "./expressions.js";

interface StraightRun {
  counts: Counts;
  /** An empty block at its start, to be filled once its counts are known. */
  probe: Expression;
}

/** `entries` maps the index of a function that begins a task to the number that `enter` gets. */
export function instrument(
  bytes: Uint8Array,
  entries: ReadonlyMap<number, number> = new Map(),
): Uint8Array<ArrayBuffer> {
  // The engine goes first: it refuses bad bytes with an error, where Binaryen would end the process.
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(Uint8Array.from(bytes)));
  if (imports.length > 0) throw new Error("The work of a module's imports cannot be counted");
  const module = binaryen.readBinary(bytes);
  try {
    module.setFeatures(binaryen.Features.MutableGlobals);
    addScaffolding(module);
    declaredLocals(bytes).forEach((locals, index) => {
      new FunctionPass(module, index, locals, entries.get(index)).run();
    });
    return Uint8Array.from(module.emitBinary());
  } finally {
    module.dispose();
  }
}

function addScaffolding(module: binaryen.Module): void {
  const { i32, i64, f32, f64, none } = binaryen;
  for (const kind of COUNT_KINDS) addCounter(module, totalCounter(kind));
  module.addGlobal(holder(i32), i32, true, module.i32.const(0));
  module.addGlobal(holder(i64), i64, true, module.i64.const(0, 0));
  module.addGlobal(holder(f32), f32, true, module.f32.const(0));
  module.addGlobal(holder(f64), f64, true, module.f64.const(0));
  module.addFunctionImport("hook:enter", HOOKS_MODULE, "enter", i32, none);
  module.addFunctionImport("hook:leave", HOOKS_MODULE, "leave", none, none);
}

/** A double counts exactly to 2⁵³, and JavaScript reads it without making a BigInt. */
function addCounter(module: binaryen.Module, name: string): void {
  module.addGlobal(name, binaryen.f64, true, module.f64.const(0));
  module.addGlobalExport(name, name);
}

/** The global that keeps a value while a probe runs. */
function holder(type: binaryen.Type): string {
  return `holder:${type}`;
}

class FunctionPass {
  private readonly func: binaryen.FunctionRef;
  private readonly locals: number;
  private readonly runs: StraightRun[] = [];
  private readonly branchTargets = new Set<string>();

  constructor(
    private readonly module: binaryen.Module,
    private readonly index: number,
    declaredLocals: number,
    private readonly task: number | undefined,
  ) {
    this.func = module.getFunctionByIndex(index);
    const { params } = binaryen.getFunctionInfo(this.func);
    this.locals = binaryen.expandType(params).length + declaredLocals;
  }

  run(): void {
    const { module, index, task } = this;
    for (const kind of [...COUNT_KINDS, "calls"] as const) {
      addCounter(module, functionCounter(index, kind));
    }
    let body = this.visitArm(binaryen.getFunctionInfo(this.func).body);
    body = this.before(body, this.add(functionCounter(index, "calls"), 1));
    if (task !== undefined) {
      const enter = module.call("hook:enter", [module.i32.const(task)], binaryen.none);
      body = this.before(this.after(body, this.leave()), enter);
    }
    setBody(this.func, body);
    for (const run of this.runs) this.fillProbe(run);
  }

  /** Visits in the order of execution, and returns what is to stand in the node's place. */
  private visit(node: Expression): Expression {
    for (const name of operandsOf(node)) rewrite(node, name, (child) => this.visit(child));
    const { counts } = this.runs[this.runs.length - 1];
    for (const kind of costOf(node, this.locals)) counts[kind]++;

    switch (classOf(node)) {
      case "If":
        rewrite(node, "IfTrue", (arm) => this.visitArm(arm));
        rewrite(node, "IfFalse", (arm) => this.visitArm(arm));
        return this.after(node, this.startRun());
      case "Loop":
        rewrite(node, "Body", (body) => this.visitArm(body));
        return node;
      case "Block":
        if (!this.branchTargets.has(field<string>(node, "Name"))) return node;
        return this.after(node, this.startRun());
      case "Break":
        this.branchTargets.add(field<string>(node, "Name"));
        return this.after(node, this.startRun());
      case "Switch":
        this.branchTargets.add(field<string>(node, "DefaultName"));
        for (const name of field<string[]>(node, "Names")) this.branchTargets.add(name);
        return this.after(node, this.startRun());
      case "Return":
        return this.after(this.leavingTask(node), this.startRun());
      default:
        return node;
    }
  }

  /** Code that control may jump to. */
  private visitArm(node: Expression): Expression {
    const probe = this.startRun();
    return this.before(this.visit(node), probe);
  }

  private leavingTask(ret: Expression): Expression {
    if (this.task === undefined) return ret;
    if (field(ret, "Value") === 0) return this.before(ret, this.leave());
    rewrite(ret, "Value", (value) => this.after(value, this.leave()));
    return ret;
  }

  private startRun(): Expression {
    const probe = this.module.block(null, [this.module.nop()]);
    this.runs.push({ counts: noCounts(), probe });
    return probe;
  }

  private fillProbe({ counts, probe }: StraightRun): void {
    const additions = COUNT_KINDS.filter((kind) => counts[kind] > 0).flatMap((kind) => [
      this.add(totalCounter(kind), counts[kind]),
      this.add(functionCounter(this.index, kind), counts[kind]),
    ]);
    rewrite(probe, "Children", () => this.module.block(null, additions));
  }

  private add(counter: string, amount: number): Expression {
    const { global, f64 } = this.module;
    return global.set(counter, f64.add(global.get(counter, binaryen.f64), f64.const(amount)));
  }

  private leave(): Expression {
    return this.module.call("hook:leave", [], binaryen.none);
  }

  private before(node: Expression, action: Expression): Expression {
    return this.module.block(null, [action, node], binaryen.getExpressionType(node));
  }

  /** The action runs only if the node ends normally, and the node's value is passed on. */
  private after(node: Expression, action: Expression): Expression {
    const { module } = this;
    const type = binaryen.getExpressionType(node);
    if (type === binaryen.unreachable) return node;
    if (type === binaryen.none) return module.block(null, [node, action]);
    const held = holder(type);
    const steps = [module.global.set(held, node), action, module.global.get(held, type)];
    return module.block(null, steps, type);
  }
}
