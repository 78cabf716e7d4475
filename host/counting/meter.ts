/** An instance of an instrumented module, and its counters. */
import { functionCounter, HOOKS_MODULE, totalCounter } from "./counter-names.js";
import { COUNT_KINDS, type Counts, countsOf, noCounts } from "./counts.js";

export interface FunctionCounts extends Counts {
  calls: number;
}

/** Work is charged to the innermost task under way, and to `outermostTask` outside them all. */
export class Meter {
  readonly exports: WebAssembly.Exports;
  /** Empty while the start function runs, when the counters cannot be read yet. */
  private readonly totals: WebAssembly.Global[] = [];
  private readonly charged = new Float64Array(COUNT_KINDS.length);
  private readonly taskStack: number[];
  private tasks: Counts[];

  constructor(
    instrumented: WebAssembly.Module,
    private readonly taskCount: number = 1,
    outermostTask: number = 0,
  ) {
    this.taskStack = [outermostTask];
    this.tasks = Array.from({ length: taskCount }, noCounts);
    const hooks = { enter: (task: number) => this.enter(task), leave: () => this.leave() };
    this.exports = new WebAssembly.Instance(instrumented, { [HOOKS_MODULE]: hooks }).exports;
    this.totals = COUNT_KINDS.map((kind) => this.exports[totalCounter(kind)] as WebAssembly.Global);
  }

  /** The work of each task since the last call. */
  take(): Counts[] {
    this.charge();
    const { tasks } = this;
    this.tasks = Array.from({ length: this.taskCount }, noCounts);
    return tasks;
  }

  /** A function's own work so far, without that of its callees. */
  ofFunction(index: number): FunctionCounts {
    const read = (kind: keyof FunctionCounts): number =>
      (this.exports[functionCounter(index, kind)] as WebAssembly.Global).value as number;
    return { calls: read("calls"), ...countsOf(read) };
  }

  private enter(task: number): void {
    this.charge();
    this.taskStack.push(task);
  }

  private leave(): void {
    this.charge();
    this.taskStack.pop();
  }

  private charge(): void {
    const task = this.tasks[this.taskStack[this.taskStack.length - 1]];
    for (let index = 0; index < this.totals.length; index++) {
      const total = this.totals[index].value as number;
      task[COUNT_KINDS[index]] += total - this.charged[index];
      this.charged[index] = total;
    }
  }
}
