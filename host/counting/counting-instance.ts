/** One instance of either module, which counts its work by task and by function. */
import { type FlightExports, ModuleInstance, type ModuleName } from "../link/processor.js";
import type { CountedModule } from "./counted-module.js";
import type { Counts } from "./counts.js";
import { type FunctionCounts, Meter } from "./meter.js";
import { OUTERMOST_TASK, TASKS } from "./tasks.js";

export class CountingInstance {
  /** The work of its start function, by task. */
  readonly instantiation: readonly Counts[];
  private readonly meter: Meter;
  private readonly instance: ModuleInstance;

  constructor(
    private readonly module: CountedModule,
    name: ModuleName,
  ) {
    this.meter = new Meter(module.instrumented, TASKS.length, TASKS.indexOf(OUTERMOST_TASK[name]));
    this.instance = new ModuleInstance(this.meter.exports as unknown as FlightExports, name);
    this.instantiation = this.meter.take();
  }

  /** `tasks` is the call's work, in the order of `TASKS`. */
  tick(inbox: Uint8Array): { outbox: Uint8Array; tasks: Counts[] } {
    const outbox = this.instance.tick(inbox);
    return { outbox, tasks: this.meter.take() };
  }

  functions(): Map<string, FunctionCounts> {
    return new Map(this.module.names.map((name, index) => [name, this.meter.ofFunction(index)]));
  }

  callsOf(name: string): number {
    return this.meter.ofFunction(this.module.names.indexOf(name)).calls;
  }
}
