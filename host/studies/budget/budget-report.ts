/** The report of a budget. */
import type { BudgetSummary } from "./summary.js";
import { DEADLINE_MS } from "../../counting/timing.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { MODULE_NAMES, type ModuleName } from "../../link/processor.js";
import { code, columns, figure, headlines, notice, table } from "../../report/kit/blocks.js";
import type { Panel, Series } from "../../report/kit/chart-data.js";
import { fixed, seconds } from "../../report/kit/format.js";
import type { Html } from "../../report/kit/html.js";
import { lineChart } from "../../report/kit/line-chart.js";
import { renderPage } from "../../report/kit/page.js";
import { tableFigure } from "../../report/kit/text-table.js";
import { scenarioTable } from "../../report/scenario-table.js";
import type { CostHistory } from "./cost-history.js";
import type { LimitName } from "./limits.js";
import * as tables from "./tables.js";

export function renderBudgetReport(
  scenario: Scenario,
  summary: BudgetSummary,
  history: CostHistory,
): string {
  const ticks = [costChart(summary, history), tableFigure(tables.ticksTable(summary))];
  const work = [tables.tasksTable, tables.coldStartsTable, tables.functionsTable];
  const hashes = MODULE_NAMES.map(
    (name) => `${summary.modules[name].wasm_sha256.slice(0, 12)} (${name}.wasm)`,
  );
  return renderPage({
    title: "Processor budget",
    subtitle: `${seconds(summary.duration_s)} of flight. An operation is a floating-point add, subtract, multiply, divide or square root.`,
    lead: [[...tables.breaches(summary), ...tables.caveats(summary)].map(notice), cards(summary)],
    sections: [
      { title: "Modules", body: tableFigure(tables.modulesTable(summary)) },
      { title: "Ticks", body: ticks },
      {
        title: "Processors",
        body: [tableFigure(tables.processorsTable(summary)), models(summary)],
      },
      { title: "Work", body: work.map((tableOf) => tableFigure(tableOf(summary))) },
      {
        title: "Details",
        body: [
          columns(...MODULE_NAMES.map((name) => callChain(summary, name))),
          scenarioTable(scenario),
        ],
      },
    ],
    footnote: `The counts are exact, from the binaries whose SHA-256 start ${hashes.join(" and ")}. The chart keeps the cheapest and the dearest tick of every ${seconds(history.table().bucket_s)}.`,
  });
}

function cards({ limits, memory_free_bytes }: BudgetSummary): Html {
  return headlines([
    ...limits.map(({ name, measured, limit, exceeded }) => ({
      label: tables.LIMIT_LABELS[name],
      value: tables.count(measured),
      note:
        limit === null ? "no limit" : `${exceeded ? "over its limit of" : "limit"} ${fixed(limit)}`,
    })),
    {
      label: "Bytes of memory free",
      value: fixed(memory_free_bytes),
      note: "of ads.wasm, above its static data",
    },
  ]);
}

function costChart(summary: BudgetSummary, history: CostHistory): Html {
  const { duration_s, limits } = summary;
  const { time_s, columns: values } = history.table();
  const ticks = ([column]: Series["values"][]): Series => ({
    label: "one tick",
    mark: "dots",
    colour: "blue",
    values: column,
  });
  const level = (label: string, colour: Series["colour"], value: number | null): Series => ({
    label,
    mark: "line",
    colour,
    values: time_s.map(() => value),
  });
  const operations = (
    module: ModuleName,
    flops: Series["values"][],
    limitName: LimitName,
  ): Panel => ({
    label: `${module}.wasm`,
    unit: "operations",
    series: [
      ticks(flops),
      level("limit", "orange", limits.find(({ name }) => name === limitName)?.limit ?? null),
    ],
  });
  return lineChart({
    title: "Cost of each tick",
    caption: `Counts are measured; the time is modelled for ${history.profile.name}. The time and the instructions are of both modules. Ticks that fuse a GPS epoch or search for its integers stand out.`,
    whenEmpty: "The flight had no ticks.",
    axis: { label: "Time from the start", unit: "s", range: [0, duration_s] },
    x: time_s,
    panels: [
      {
        label: `Time on ${history.profile.name}`,
        unit: "ms",
        series: [ticks(values.time_ms), level("deadline", "red", DEADLINE_MS)],
      },
      operations("ads", values.flops, "worst_tick_flops"),
      ...(tables.receiverFlew(summary)
        ? [operations("receiver", values.receiver_flops, "receiver_worst_tick_flops")]
        : []),
      { label: "WebAssembly", unit: "instructions", series: [ticks(values.instructions)] },
    ],
  });
}

function models({ processors }: BudgetSummary): Html {
  const headings = ["Cycles an instruction", "Busy, mW", "Idle, mW"];
  return figure(
    { title: "What the models rest on", caption: "The three figures in each row are assumptions." },
    table(
      [
        { heading: "Processor" },
        ...headings.map((heading) => ({ heading, numeric: true })),
        { heading: "Instructions" },
      ],
      processors.map(({ profile: p }) => [
        p.name,
        p.cycles_per_instruction,
        p.active_mw,
        p.idle_mw,
        p.basis,
      ]),
    ),
  );
}

function callChain({ modules }: BudgetSummary, module: ModuleName): Html {
  return figure(
    {
      title: `Heaviest chain of calls in ${module}.wasm`,
      caption: `From the call graph, with 32 bytes a frame and 8 for each parameter and local. No chain has more than ${modules[module].stack.frames} frames.`,
    },
    table(
      [{ heading: "Depth", numeric: true }, { heading: "Function" }],
      modules[module].stack.chain.map((name, at) => [at + 1, code(name)]),
    ),
  );
}
