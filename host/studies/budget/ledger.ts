/** The cost of a flight, gathered tick by tick. */
import type { Profile } from "../../formats/scenario/processor-profile.js";
import { TICK_S } from "../../link/definitions/limits.js";
import { byModule, MODULE_NAMES, type ModuleName } from "../../link/processor.js";
import type { TickCounts } from "../../counting/counting-processor.js";
import {
  COUNT_KINDS,
  type CountKind,
  type Counts,
  countsOf,
  noCounts,
  sumOfCounts,
} from "../../counting/counts.js";
import { Distribution, type Spread } from "./distribution.js";
import type { FunctionCounts } from "../../counting/meter.js";
import { type Task, TASKS } from "../../counting/tasks.js";
import { DEADLINE_MS, power_mw, time_ms } from "../../counting/timing.js";

export interface TaskCost {
  name: Task;
  per_s: Counts;
  /** Over all ticks, also those in which the task had nothing to do. */
  tick_flops: Spread;
}

export interface FunctionCost {
  module: ModuleName;
  name: string;
  /** Its own work, with that of the small functions inlined into it. */
  per_s: FunctionCounts;
}

export interface ProcessorCost {
  profile: Profile;
  /** Share of the time that the processor is busy; above 1 it cannot keep up. */
  load: number;
  worst_tick_ms: number;
  /** The deadline less the worst tick; negative if that overruns. */
  margin_ms: number;
  /** Ticks that take longer than the deadline. */
  overruns: number;
  power_mw: number;
}

/** Of both modules together. */
export interface FlightCost {
  ticks: number;
  duration_s: number;
  per_s: Counts;
  per_tick: Record<CountKind, Spread>;
  /** The tick with the most floating-point operations. */
  worst_tick: { elapsed_s: number; flops_by_task: Record<Task, number> };
  tasks: TaskCost[];
  /** Those that ran, the costliest first. */
  functions: FunctionCost[];
  processors: ProcessorCost[];
}

export interface ModuleWork {
  flops_per_s: number;
  instructions_per_s: number;
  worst_tick_flops: number;
  /** Of the ticks that end in the mode `track`. */
  tracking_worst_tick_flops: number;
  /** Of its start function. They count in the rates too. */
  instantiation_flops: number;
}

export interface LedgerResult extends FlightCost {
  work: Record<ModuleName, ModuleWork>;
}

export class Ledger {
  private ticks = 0;
  private readonly perTick = COUNT_KINDS.map(() => new Distribution());
  private readonly tasks = TASKS.map(() => ({
    sum: noCounts(),
    flops: new Distribution(),
  }));
  private readonly modules = byModule(() => ({
    sum: noCounts(),
    worst_flops: 0,
    tracking_flops: 0,
    instantiation_flops: 0,
  }));
  private readonly processors: { profile: Profile; worst_ms: number; overruns: number }[];
  private worst?: { tick: number; counts: TickCounts };

  constructor(profiles: readonly Profile[]) {
    this.processors = profiles.map((profile) => ({ profile, worst_ms: 0, overruns: 0 }));
  }

  /** For each call of either module. The uploads before the clock starts thus count in the rates. */
  addWork(module: ModuleName, tasks: readonly Counts[]): void {
    this.tasks.forEach(({ sum }, at) => {
      for (const kind of COUNT_KINDS) {
        sum[kind] += tasks[at][kind];
        this.modules[module].sum[kind] += tasks[at][kind];
      }
    });
  }

  addInstantiation(module: ModuleName, tasks: readonly Counts[]): void {
    this.addWork(module, tasks);
    this.modules[module].instantiation_flops = sumOfCounts(tasks).flops;
  }

  /** For each tick that has a deadline. */
  addTick(counts: TickCounts, tracking: boolean): void {
    const { total } = counts;
    this.ticks++;
    COUNT_KINDS.forEach((kind, at) => this.perTick[at].add(total[kind]));
    this.tasks.forEach(({ flops }, at) => flops.add(counts.tasks[at].flops));
    for (const name of MODULE_NAMES) {
      const module = this.modules[name];
      module.worst_flops = Math.max(module.worst_flops, counts.modules[name].flops);
      if (tracking)
        module.tracking_flops = Math.max(module.tracking_flops, counts.modules[name].flops);
    }
    if (total.flops > (this.worst?.counts.total.flops ?? -1)) {
      this.worst = { tick: this.ticks, counts };
    }
    for (const processor of this.processors) {
      const took_ms = time_ms(processor.profile, total);
      processor.worst_ms = Math.max(processor.worst_ms, took_ms);
      if (took_ms > DEADLINE_MS) processor.overruns++;
    }
  }

  result(functions: Record<ModuleName, ReadonlyMap<string, FunctionCounts>>): LedgerResult {
    const { ticks, worst } = this;
    if (!worst) throw new Error("A flight with no ticks has no cost");
    const duration_s = ticks * TICK_S;
    const rate = (counts: Counts): Counts => countsOf((kind) => counts[kind] / duration_s);
    const per_s = rate(countsOf((kind) => this.tasks.reduce((all, { sum }) => all + sum[kind], 0)));
    return {
      ticks,
      duration_s,
      per_s,
      work: byModule((name) => ({
        flops_per_s: this.modules[name].sum.flops / duration_s,
        instructions_per_s: this.modules[name].sum.instructions / duration_s,
        worst_tick_flops: this.modules[name].worst_flops,
        tracking_worst_tick_flops: this.modules[name].tracking_flops,
        instantiation_flops: this.modules[name].instantiation_flops,
      })),
      per_tick: keyed(COUNT_KINDS, (at) => this.perTick[at].spread()),
      worst_tick: {
        elapsed_s: worst.tick * TICK_S,
        flops_by_task: keyed(TASKS, (at) => worst.counts.tasks[at].flops),
      },
      tasks: this.tasks.map(({ sum, flops }, at) => ({
        name: TASKS[at],
        per_s: rate(sum),
        tick_flops: flops.spread(),
      })),
      functions: MODULE_NAMES.flatMap((module) =>
        [...functions[module]].map(([name, own]) => ({
          module,
          name,
          per_s: { calls: own.calls / duration_s, ...rate(own) },
        })),
      )
        .filter(({ per_s }) => per_s.calls > 0)
        .sort(({ per_s: a }, { per_s: b }) => b.flops - a.flops || b.instructions - a.instructions),
      processors: this.processors.map(({ profile, worst_ms, overruns }) => {
        const load = time_ms(profile, per_s) / 1000;
        return {
          profile,
          load,
          worst_tick_ms: worst_ms,
          margin_ms: DEADLINE_MS - worst_ms,
          overruns,
          power_mw: power_mw(profile, load),
        };
      }),
    };
  }
}

function keyed<Key extends string, T>(
  keys: readonly Key[],
  valueAt: (index: number) => T,
): Record<Key, T> {
  return Object.fromEntries(keys.map((key, at) => [key, valueAt(at)])) as Record<Key, T>;
}
