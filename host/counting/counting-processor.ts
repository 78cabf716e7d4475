import {
  byModule,
  flightModuleSha256,
  type ModuleName,
  type Processor,
} from "../link/processor.js";
import { type CountedModule, countedModule } from "./counted-module.js";
import { CountingInstance } from "./counting-instance.js";
import { type Counts, noCounts, sumOfCounts } from "./counts.js";
import type { FunctionCounts } from "./meter.js";
import { TASKS } from "./tasks.js";

export interface TickCounts {
  /** Of both modules. */
  total: Counts;
  modules: Record<ModuleName, Counts>;
  /** In the order of `TASKS`. */
  tasks: readonly Counts[];
}

/** Gives the same bytes as the shipped modules, and says what each tick cost. */
export class CountingProcessor implements Processor {
  readonly wasm_sha256: string = flightModuleSha256();
  readonly receiver_wasm_sha256: string = flightModuleSha256("receiver");
  /** The last call of ads.wasm, with the call of the receiver module just before it. */
  lastTick: TickCounts = {
    total: noCounts(),
    modules: byModule(noCounts),
    tasks: TASKS.map(noCounts),
  };
  /** Hears of each call's work by task, also of the calls that only configure a module. */
  onCall?: (module: ModuleName, tasks: readonly Counts[]) => void;
  private readonly instances: { ads: CountingInstance; receiver?: CountingInstance };
  private receiverTasks: Counts[] | null = null;

  constructor(module: CountedModule) {
    this.instances = { ads: new CountingInstance(module, "ads") };
  }

  static async load(): Promise<CountingProcessor> {
    return new CountingProcessor(await countedModule());
  }

  tick(inbox: Uint8Array): Uint8Array {
    const { outbox, tasks } = this.instances.ads.tick(inbox);
    this.onCall?.("ads", tasks);
    const before = this.receiverTasks;
    const modules = { ads: sumOfCounts(tasks), receiver: sumOfCounts(before ?? []) };
    this.lastTick = {
      total: sumOfCounts([modules.ads, modules.receiver]),
      modules,
      tasks: before ? tasks.map((own, at) => sumOfCounts([own, before[at]])) : tasks,
    };
    this.receiverTasks = null;
    return outbox;
  }

  /** A flight that never calls this is spared the pass over that module. */
  async tickReceiver(inbox: Uint8Array): Promise<Uint8Array> {
    this.instances.receiver ??= new CountingInstance(await countedModule("receiver"), "receiver");
    const { outbox, tasks } = this.instances.receiver.tick(inbox);
    this.onCall?.("receiver", tasks);
    this.receiverTasks = tasks;
    return outbox;
  }

  /** The work of a module's start function, by task; none if the module was never needed. */
  instantiation(module: ModuleName = "ads"): readonly Counts[] {
    return this.instances[module]?.instantiation ?? TASKS.map(noCounts);
  }

  /** Each function's own work since power-on, by name. */
  functions(module: ModuleName = "ads"): Map<string, FunctionCounts> {
    return this.instances[module]?.functions() ?? new Map<string, FunctionCounts>();
  }

  /** Of a function of ads.wasm. */
  callsOf(name: string): number {
    return this.instances.ads.callsOf(name);
  }

  close(): void {}
}
