import {
  type FlightExports,
  flightModuleSha256,
  NodeProcessor,
  type Processor,
} from "../link/processor.js";
import { type CountedModule, countedModule } from "./counted-module.js";
import { type Counts, countsOf } from "./counts.js";
import { type FunctionCounts, Meter } from "./meter.js";
import { TASKS } from "./tasks.js";

export interface TickCounts {
  total: Counts;
  /** In the order of `TASKS`. */
  tasks: readonly Counts[];
}

/** Gives the same bytes as the shipped module, and says what each tick cost. */
export class CountingProcessor implements Processor {
  readonly wasm_sha256: string = flightModuleSha256();
  lastTick: TickCounts;
  private readonly meter: Meter;
  private readonly inner: NodeProcessor;

  constructor(private readonly module: CountedModule) {
    this.meter = new Meter(module.instrumented, TASKS.length);
    this.inner = new NodeProcessor(this.meter.exports as unknown as FlightExports);
    this.meter.reset();
    this.lastTick = this.takeCounts();
  }

  static async load(): Promise<CountingProcessor> {
    return new CountingProcessor(await countedModule());
  }

  tick(inbox: Uint8Array): Uint8Array {
    const outbox = this.inner.tick(inbox);
    this.lastTick = this.takeCounts();
    return outbox;
  }

  /** Each function's own work since power-on, by name. */
  functions(): Map<string, FunctionCounts> {
    return new Map(this.module.names.map((name, index) => [name, this.meter.ofFunction(index)]));
  }

  callsOf(name: string): number {
    return this.meter.ofFunction(this.module.names.indexOf(name)).calls;
  }

  close(): void {}

  private takeCounts(): TickCounts {
    const tasks = this.meter.take();
    return { tasks, total: countsOf((kind) => tasks.reduce((sum, task) => sum + task[kind], 0)) };
  }
}
