/** A budget's tables, as plain text cells that suit both the terminal and the page. */
import { COUNT_KINDS, type CountKind } from "../../counting/counts.js";
import type { Spread } from "./distribution.js";
import type { LimitCheck, LimitName } from "./limits.js";
import { type BudgetSummary, COLD_START_SATELLITES, type ModuleBudget } from "./summary.js";
import { DEADLINE_MS } from "../../counting/timing.js";
import { fixed, plural, seconds, significant } from "../../report/kit/format.js";
import type { TextTable } from "../../report/kit/text-table.js";

export const LIMIT_LABELS: Readonly<Record<LimitName, string>> = {
  flops_per_s: "Operations a second",
  instructions_per_s: "WebAssembly instructions a second",
  worst_tick_flops: "Operations in the worst tick, ads.wasm",
  tracking_worst_tick_flops: "Operations in the worst tick while tracking",
  resolver_median_flops: "Operations of a cold start, median",
  wasm_bytes: "Bytes of binary, ads.wasm",
  memory_bytes: "Bytes of memory, ads.wasm",
  receiver_worst_tick_flops: "Operations in the worst tick, receiver.wasm",
  receiver_wasm_bytes: "Bytes of binary, receiver.wasm",
  receiver_memory_bytes: "Bytes of memory, receiver.wasm",
};

const COUNT_LABELS: Readonly<Record<CountKind, string>> = {
  flops: "Operations",
  divisions: "Divides and roots among them",
  float_others: "Float comparisons and conversions",
  loads: "Loads",
  stores: "Stores",
  instructions: "WebAssembly instructions",
};

const SPREAD_HEADINGS = ["Mean", "Median", "95%", "99%", "Worst"];
const NO_VALUE = "none";

export function count(value: number | null): string {
  return value === null ? NO_VALUE : fixed(value);
}

function share(fraction: number, decimals: number = 1): string {
  return `${fixed(100 * fraction, decimals)}%`;
}

function spreadCells(spread: Spread | null): string[] {
  if (!spread) return SPREAD_HEADINGS.map(() => NO_VALUE);
  return [spread.mean, spread.p50, spread.p95, spread.p99, spread.worst].map(count);
}

/** A sentence for each limit that is exceeded. */
export function breaches({ limits }: BudgetSummary): string[] {
  return limits
    .filter(({ exceeded }) => exceeded)
    .map(
      ({ name, measured, limit }) =>
        `${name} is ${count(Math.ceil(measured ?? 0))}, over its limit of ${count(limit)}.`,
    );
}

/** What would make a reader misjudge the figures. */
export function caveats({ cold_starts: { starts, unfixed }, tick_slips }: BudgetSummary): string[] {
  return [
    unfixed > 0 &&
      `${unfixed} of ${plural(starts, "cold start")} had no fix in the time allowed; each counts with what it had spent by then.`,
    tick_slips > 0 && `${plural(tick_slips, "tick")} started late, after an overrun.`,
  ].filter((text) => text !== false);
}

export function limitsTable({ limits }: BudgetSummary): TextTable {
  const used = ({ measured, limit }: LimitCheck): string =>
    measured === null || !limit ? "" : share(measured / limit, 0);
  return {
    title: "Limits (measured)",
    caption: "An operation is a floating-point add, subtract, multiply, divide or square root.",
    headings: ["Figure", "Measured", "Limit", "Used"],
    rows: limits.map((check) => [
      LIMIT_LABELS[check.name],
      count(check.measured),
      count(check.limit),
      used(check),
    ]),
  };
}

export function receiverFlew({ functions }: BudgetSummary): boolean {
  return functions.some(({ module }) => module === "receiver");
}

export function modulesTable(summary: BudgetSummary): TextTable {
  const { ads, receiver } = summary.modules;
  const row = (
    label: string,
    of: (module: ModuleBudget) => number,
    both: number = of(ads) + of(receiver),
  ): string[] => [label, ...[of(ads), of(receiver), both].map(count)];
  const stack_bytes = Math.max(ads.stack.bytes, receiver.stack.bytes);
  return {
    title: "Modules (measured)",
    caption: `${receiverFlew(summary) ? "" : "This flight does not need receiver.wasm. "}The worst tick of both is one that occurred. The modules take turns on one stack.`,
    headings: ["Figure", "ads.wasm", "receiver.wasm", "Both"],
    rows: [
      row("Operations a second", (module) => module.flops_per_s),
      row("WebAssembly instructions a second", (module) => module.instructions_per_s),
      row("Operations to instantiate", (module) => module.instantiation_flops),
      row(
        "Operations in the worst tick",
        (module) => module.worst_tick_flops,
        summary.both_worst_tick_flops,
      ),
      row("Bytes of binary", (module) => module.wasm_bytes),
      row("Bytes of memory", (module) => module.memory_bytes),
      row("Bytes of memory free", (module) => module.memory_free_bytes),
      row("Bytes of stack (modelled)", (module) => module.stack.bytes, stack_bytes),
    ],
  };
}

export function ticksTable({ per_tick, ticks }: BudgetSummary): TextTable {
  return {
    title: "One tick (measured)",
    caption: `Of both modules, over the flight's ${plural(ticks, "tick")}.`,
    headings: ["Count", ...SPREAD_HEADINGS],
    rows: COUNT_KINDS.map((kind) => [COUNT_LABELS[kind], ...spreadCells(per_tick[kind])]),
  };
}

export function coldStartsTable({ cold_starts: cold }: BudgetSummary): TextTable {
  return {
    title: "The resolver (measured)",
    caption: `Over ${plural(cold.starts, "cold start")} in random orbits and attitudes with ${COLD_START_SATELLITES} or more satellites. Their worst tick took ${count(cold.both_worst_tick_flops)} operations in all.`,
    headings: ["Operations", ...SPREAD_HEADINGS],
    rows: [
      ["From power-on to the fix", ...spreadCells(cold.resolver_flops)],
      ["In one epoch's search", ...spreadCells(cold.epoch_flops)],
    ],
  };
}

export function tasksTable({ tasks, per_s, worst_tick }: BudgetSummary): TextTable {
  return {
    title: "Tasks (measured)",
    caption: `Each with what it calls, other tasks apart. The flight's worst tick came at ${seconds(worst_tick.elapsed_s)}.`,
    headings: ["Task", "Ops/s", "Share", "Own worst", "In worst tick", "Instructions/s"],
    rows: tasks
      .toSorted((a, b) => b.per_s.flops - a.per_s.flops)
      .map((task) => [
        task.name,
        count(task.per_s.flops),
        share(task.per_s.flops / per_s.flops),
        count(task.tick_flops.worst),
        count(worst_tick.flops_by_task[task.name]),
        count(task.per_s.instructions),
      ]),
  };
}

export function functionsTable(summary: BudgetSummary, limit: number = Infinity): TextTable {
  return {
    title: "Functions (measured)",
    caption: "Each without its callees, but for the small ones that the compiler folded into it.",
    headings: ["Function", "Ops/s", "Share", "Calls/s", "Loads/s", "Stores/s", "Instructions/s"],
    rows: summary.functions
      .slice(0, limit)
      .map(({ module, name, per_s }) => [
        module === "ads" ? name : `${name} (${module}.wasm)`,
        count(per_s.flops),
        share(per_s.flops / summary.per_s.flops),
        significant(per_s.calls, 2),
        count(per_s.loads),
        count(per_s.stores),
        count(per_s.instructions),
      ]),
  };
}

export function processorsTable({ processors }: BudgetSummary): TextTable {
  return {
    title: "Processors (modelled)",
    caption: `The counts of both modules, at an assumed clock and power. The margin is to the deadline of ${DEADLINE_MS} ms.`,
    headings: ["Processor", "MHz", "Load", "Worst tick, ms", "Margin, ms", "Overruns", "Power, mW"],
    rows: processors.map(({ profile, load, worst_tick_ms, margin_ms, overruns, power_mw }) => [
      profile.name,
      String(profile.clock_mhz),
      `${significant(100 * load)}%`,
      significant(worst_tick_ms),
      fixed(margin_ms, 1),
      count(overruns),
      significant(power_mw),
    ]),
  };
}
