import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { CountingProcessor } from "../../host/counting/counting-processor.js";
import { COUNT_KINDS } from "../../host/counting/counts.js";
import type { BudgetSummary } from "../../host/studies/budget/summary.js";
import { loadScenario } from "../../host/formats/scenario/scenario.js";
import { fly, type Tick } from "../../host/harness/flight.js";
import {
  flightModulePath,
  type ModuleName,
  NodeProcessor,
  type Processor,
} from "../../host/link/processor.js";
import { budget } from "../../host/studies/budget/budget.js";
import { simulate } from "../../host/flights/simulate.js";
import { createWorld } from "../../host/world/world.js";
import { lacksBrowser, launchBrowser, visit } from "../support/browser.js";
import { command } from "../support/command.js";
import { FULL } from "../support/flying.js";
import { ROOT } from "../support/needs.js";
import { THREE_SYSTEMS } from "../support/receiver-flights.js";
import { folderWith } from "../support/scratch-files.js";

const MAX_TICK_FLOPS = 55_000;

describe("the default scenario", () => {
  let summary: BudgetSummary;
  beforeAll(async () => {
    summary = await budget({}, { coldStarts: FULL ? 2001 : 21 });
  });

  it("keeps to its budget", () => {
    expect(summary.flops_per_s).toBeLessThanOrEqual(13_500);
    expect(summary.per_s.instructions).toBeLessThanOrEqual(145_000);
    expect(summary.worst_tick_flops).toBeLessThanOrEqual(MAX_TICK_FLOPS);
    expect(summary.resolver_median_flops).toBeLessThanOrEqual(50_000);
    expect(summary.wasm_bytes).toBe(statSync(flightModulePath()).size);
    expect(summary).toMatchObject({ memory_bytes: 65_536, within_limits: true });
  });

  it("counts the work of instantiation, of the one module that it needs", () => {
    const { ads, receiver } = summary.modules;
    expect(ads.instantiation_flops).toBeGreaterThan(100);
    expect([receiver.instantiation_flops, summary.instantiation_flops]).toEqual([
      0,
      ads.instantiation_flops,
    ]);
    const inTicks = summary.per_tick.flops.mean * summary.ticks;
    expect(summary.flops_per_s * summary.duration_s).toBeGreaterThan(
      inTicks + ads.instantiation_flops,
    );
  });

  it("never writes into the memory that is said to be free", async () => {
    const processor = await NodeProcessor.load();
    const page = new Uint8Array(processor.exports.memory.buffer);
    const free = page.subarray(page.length - summary.memory_free_bytes).fill(0xa5);
    expect(free.length).toBeGreaterThan(0);
    const commands = [{ at_s: 50, name: "SaveCheckpoint" }];
    const { final } = await simulate({ duration_s: 100, commands }, { processor });
    expect(final).toMatchObject({ valid: true });
    expect(free.every((byte) => byte === 0xa5)).toBe(true);
  });

  it.each(COUNT_KINDS)("has the same %s by function as by task", (kind) => {
    const byFunction = summary.functions.reduce((sum, { per_s }) => sum + per_s[kind], 0);
    expect(byFunction).toBeCloseTo(summary.per_s[kind], 6);
  });

  it("has its functions rightly named, the math library's among them", () => {
    const perSecond = (name: string) => summary.functions.find((f) => f.name === name)!.per_s;
    expect(perSecond("executive/gyro-task/run").calls).toBe(2);
    const propagation = perSecond("filter/covariance/propagate");
    expect(propagation.calls).toBe(2);
    // Its 45 entries each take a multiply and an add.
    const outer = perSecond("math/nine/subtractOuter9");
    expect(outer.flops / outer.calls).toBeCloseTo(2 * 45, 9);
    expect(perSecond("~lib/math/NativeMath.sin").flops).toBeGreaterThan(0);
  });

  it("needs more than one epoch's search for a fix", () => {
    expect(summary.cold_starts.unfixed).toBeLessThanOrEqual(FULL ? 0.01 * 2001 : 0);
    expect(summary.resolver_median_flops).toBeGreaterThan(summary.resolver_epoch_median_flops!);
  });
});

describe("the worst tick", () => {
  it("is within its limit under faults, where counting changes no byte of output", async () => {
    const scenario = await loadScenario(join(ROOT, "examples", "faults.json"));
    const [shipped, counting] = [await NodeProcessor.load(), await CountingProcessor.load()];
    let [differing, worst_flops] = [0, 0];
    const both: Processor = {
      tick: (inbox) => {
        const outbox = shipped.tick(inbox);
        if (Buffer.compare(outbox, counting.tick(inbox)) !== 0) differing++;
        worst_flops = Math.max(worst_flops, counting.lastTick.total.flops);
        return outbox;
      },
      close: () => {},
    };
    await fly(scenario, await createWorld(scenario), both, () => {});
    expect(differing).toBe(0);
    expect(worst_flops).toBeGreaterThan(0);
    expect(worst_flops).toBeLessThanOrEqual(MAX_TICK_FLOPS);
  });

  it("is within its limit with twelve satellites, in flight and in cold starts", async () => {
    const scenario = await loadScenario(join(ROOT, ".ci", "twelve-satellites.json"), [
      `duration_s=${FULL ? 7000 : 600}`,
    ]);
    const inView: number[] = [];
    const onTick = ({ slice }: Tick): void =>
      void inView.push(...slice.sensors.epochs.map(({ satellites }) => satellites.length));
    await simulate(scenario, { onTick });
    expect(inView.filter((count) => count === 12).length).toBeGreaterThan(0.9 * inView.length);
    const { worst_tick_flops } = await budget(scenario, { coldStarts: FULL ? 2001 : 11 });
    expect(worst_tick_flops).toBeLessThanOrEqual(MAX_TICK_FLOPS);
  });
});

describe("three constellations", () => {
  const scenario = { ...THREE_SYSTEMS, duration_s: 30 };
  let summary: BudgetSummary;
  beforeAll(async () => {
    summary = await budget(scenario, {
      coldStarts: 2,
      limits: { receiver_worst_tick_flops: 1000 },
    });
  });

  it("count the receiver module, which changes no byte of its output", async () => {
    const [counting, shipped] = [await CountingProcessor.load(), await NodeProcessor.load()];
    const flops = { receiver: [] as number[], both: [] as number[] };
    const onTick = ({ receiver }: Tick): void => {
      for (const { inbox, outbox } of receiver!)
        expect(shipped.tickReceiver(inbox)).toEqual(outbox);
      const { modules } = counting.lastTick;
      flops.receiver.push(modules.receiver.flops);
      flops.both.push(modules.ads.flops + modules.receiver.flops);
    };
    await simulate(scenario, { processor: counting, onTick });
    expect(summary.per_tick.flops.worst).toBe(Math.max(...flops.both));
    expect(summary.receiver_worst_tick_flops).toBeGreaterThanOrEqual(Math.max(...flops.receiver));
  });

  it("give each module's figures, and keep the released keys for ads.wasm", () => {
    const { ads, receiver } = summary.modules;
    for (const [name, { flops_per_s, wasm_bytes }] of Object.entries(summary.modules)) {
      const own = summary.functions.filter(({ module }) => module === name);
      expect(own.reduce((sum, { per_s }) => sum + per_s.flops, 0)).toBeCloseTo(flops_per_s, 6);
      expect(wasm_bytes).toBe(statSync(flightModulePath(name as ModuleName)).size);
    }
    expect(summary.flops_per_s).toBeCloseTo(ads.flops_per_s + receiver.flops_per_s, 6);
    expect(summary).toMatchObject({
      worst_tick_flops: ads.worst_tick_flops,
      wasm_bytes: ads.wasm_bytes,
    });
    expect(summary.both_worst_tick_flops).toBeGreaterThan(ads.worst_tick_flops);
    expect(summary.cold_starts.receiver_worst_tick_flops).toBeGreaterThan(1000);
    expect(summary.limits).toContainEqual(
      expect.objectContaining({ name: "receiver_worst_tick_flops", exceeded: true }),
    );
  });

  it("charge the scheduler for both modules", async () => {
    // Just fast enough for any tick of ads.wasm, but not for the worst of both.
    const between_flops = (summary.worst_tick_flops + summary.per_tick.flops.worst) / 2;
    expect(between_flops).toBeGreaterThan(summary.worst_tick_flops);
    const processor = {
      clock_mhz: between_flops / 500_000,
      active_mw: 1,
      instructions_per: { flops: 1 },
    };
    const { scheduler } = await simulate({ ...scenario, scheduler: { processor } });
    expect(scheduler.tick_slips).toBeGreaterThan(0);
  });

  it("reach a processor's own receiver module while time is charged", async () => {
    const processor = await NodeProcessor.load();
    const calls = vi.spyOn(processor, "tickReceiver");
    await simulate({ ...scenario, duration_s: 1, scheduler: { processor: "arm7" } }, { processor });
    expect(calls).toHaveBeenCalled();
  });
});

describe("a scheduler that charges time", () => {
  // An epoch's tick overruns on this processor, and the others are quick.
  const slow = { clock_mhz: 0.04, active_mw: 1, instructions_per: { flops: 1 } };

  it("counts slips after overruns, the same in a simulation as in a budget", async () => {
    const scenario = { duration_s: 100, scheduler: { processor: slow } };
    const { processors, tick_slips } = await budget(scenario, { coldStarts: 0 });
    expect(processors[0].margin_ms).toBeLessThan(0);
    expect(processors[0].overruns).toBeGreaterThanOrEqual(9);
    expect(tick_slips).toBeGreaterThanOrEqual(processors[0].overruns - 1);
    expect((await simulate(scenario)).scheduler.tick_slips).toBe(tick_slips);
  });

  it("changes nothing on the thesis's processor", async () => {
    const charged = await simulate({ duration_s: 100, scheduler: { processor: "arm7100" } });
    expect(charged).toEqual(await simulate({ duration_s: 100 }));
  });
});

it("the command exits with 1 over a limit, and says which and what to do", async () => {
  const folder = folderWith();
  const args = "budget --set duration_s=60 --set gps.interval_s=1 --cold-starts 1 --out out --json";
  const { status, stdout, stderr } = await command(folder, args);
  expect(status).toBe(1);
  expect(stderr).toMatch(/flops_per_s is [\d,]+, over its limit of 13,500.*--limits FILE/s);
  expect(JSON.parse(stdout).within_limits).toBe(false);
  expect(readFileSync(join(folder, "out", "summary.json"), "utf8")).toBe(stdout);
});

it("the command gives the free memory in the terminal, the summary and the report", async () => {
  const folder = folderWith();
  const { stdout } = await command(folder, "budget --set duration_s=5 --cold-starts 0 --out .");
  const read = (name: string): string => readFileSync(join(folder, name), "utf8");
  const free = JSON.parse(read("summary.json")).memory_free_bytes.toLocaleString("en-US");
  expect(stdout).toContain(`Memory: ${free} of 65,536 bytes are free`);
  expect(read("report.html")).toMatch(new RegExp(`Bytes of memory free\\D*>${free}<`));
});

it.skipIf(lacksBrowser())("the report plots ticks against the deadline", async () => {
  const out = folderWith();
  await budget({ duration_s: 60 }, { out, coldStarts: 0, limits: { flops_per_s: 1234 } });
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const { page, problems } = await visit(browser, join(out, "report.html"));
  expect(problems).toEqual([]);
  expect(await page.locator(".chart canvas").count()).toBe(3);
  expect(await page.locator("main").innerText()).toMatch(
    /over its limit of 1,234.*deadline.*phase_update.*Symmetric#addOuter/s,
  );
});
