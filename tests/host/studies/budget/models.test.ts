import { describe, expect, it } from "vitest";
import { COUNT_KINDS, type Counts, countsOf, noCounts } from "../../../../host/counting/counts.js";
import { Distribution } from "../../../../host/studies/budget/distribution.js";
import { type FitSample, fitWeights, residualOf } from "../../../../host/counting/fit.js";
import { checkLimits, parseLimits, readLimits } from "../../../../host/studies/budget/limits.js";
import { loadProfile, PROFILES } from "../../../../host/counting/profiles.js";
import { stackDepth } from "../../../../host/studies/budget/stack.js";
import { power_mw, time_ms } from "../../../../host/counting/timing.js";
import { Random } from "../../../../host/common/random.js";
import { parseScenario } from "../../../../host/formats/scenario/scenario.js";
import { readModuleFacts } from "../../../../host/link/module-facts.js";
import { fileWith } from "../../../support/scratch-files.js";
import { assemble } from "../../../support/wasm-text.js";

it("percentiles are by nearest rank", () => {
  const distribution = new Distribution();
  for (let value = 200; value >= 1; value--) distribution.add(Math.max(value, 10));
  expect(distribution.spread()).toEqual({
    mean: 100.725,
    p50: 100,
    p95: 190,
    p99: 198,
    worst: 200,
  });
});

describe("stack depth", () => {
  it("finds the longest chain and the heaviest, which need not be the same", () => {
    const { functions } = readModuleFacts(
      assemble(`(func $top (param i32) (call $thin) (call $fat))
        (func $thin (call $leaf))
        (func $leaf)
        (func $fat (local f64 f64 f64 i32 i32 i64))`),
    );
    expect(stackDepth(functions, "0")).toEqual({ frames: 3, bytes: 40 + 80, chain: ["0", "3"] });
  });

  it("has no bound under recursion", () => {
    const { functions } = readModuleFacts(assemble(`(func $f (call $f))`));
    expect(() => stackDepth(functions, "0")).toThrow(/without a static bound/);
  });
});

describe("a processor profile", () => {
  it("gives the thesis's figure: 100,000 operations a second take just under 3 mW", () => {
    const load = time_ms(PROFILES.arm7100, { ...noCounts(), flops: 1e5, loads: 1e6 }) / 1000;
    expect(load).toBeCloseTo(100_000 / 562_500, 12);
    expect(power_mw(PROFILES.arm7100, load)).toBeCloseTo(2.667, 3);
  });

  it("may be the user's own", async () => {
    const text = `{ "clock_mhz": 2, "active_mw": 30, "idle_mw": 10, "cycles_per_instruction": 2,
      "instructions_per": { "flops": 100, "instructions": 0.5 } }`;
    const profile = await loadProfile(fileWith("board.json", text));
    expect(time_ms(profile, { ...noCounts(), flops: 10, instructions: 4000 })).toBe(3);
    expect([power_mw(profile, 0.25), power_mw(profile, 7)]).toEqual([15, 30]);
  });

  it.each([
    [`{ "clock_mz": 1 }`, /board\.json: clock_mz: unknown key; did you mean clock_mhz/],
    [`{ "clock_mhz": 0 }`, /clock_mhz: must be at least/],
    [`{ "clock_mhz": 1, "active_mw": 1, "instructions_per": {} }`, /instructions_per: must give/],
  ])("is refused as %s", async (text, message) => {
    await expect(loadProfile(fileWith("board.json", text))).rejects.toThrow(message);
  });

  it("must be known, if it is given by name", async () => {
    await expect(loadProfile("constructor")).rejects.toThrow(/one of arm7100/);
    const inScenario = (processor: unknown) => () => parseScenario({ scheduler: { processor } });
    expect(inScenario("z80")).toThrow(/scheduler\.processor: must be "arm7100"/);
    expect(inScenario({ clock_mhz: 1 })).toThrow(/scheduler\.processor\.active_mw: is missing/);
  });
});

describe("limits", () => {
  it("are exceeded only above their value, and never when lifted or not measured", () => {
    const checks = checkLimits(parseLimits({ wasm_bytes: null }), {
      flops_per_s: 13_500.1,
      worst_tick_flops: 55_000,
      resolver_median_flops: null,
      wasm_bytes: 1e9,
      memory_bytes: 65_537,
    });
    const exceeded = checks.filter((check) => check.exceeded).map(({ name }) => name);
    expect(exceeded).toEqual(["flops_per_s", "memory_bytes"]);
  });

  it.each([
    [`{ "flops_per_sec": 1 }`, /did you mean flops_per_s/],
    [`{ "wasm_bytes": "big" }`, /limits\.json: wasm_bytes: must be a number/],
    [`[]`, /must be an object/],
  ])("are refused as %s", async (text, message) => {
    await expect(readLimits(fileWith("limits.json", text))).rejects.toThrow(message);
  });
});

describe("the fit of a profile", () => {
  const random = new Random(1, "fit");
  const ticks = Array.from({ length: 50 }, () => countsOf(() => 1000 * random.uniform()));
  const measured = (cost: (counts: Counts) => number): FitSample[] =>
    ticks.map((counts) => ({ counts, instructions: cost(counts) }));

  it("finds the weights that made its samples", () => {
    const weights = fitWeights(measured(({ flops, loads }) => 60 * flops + 1.5 * loads));
    const expected = { ...noCounts(), flops: 60, loads: 1.5 };
    for (const kind of COUNT_KINDS) expect(weights[kind]).toBeCloseTo(expected[kind], 6);
  });

  it("gives no work a negative cost", () => {
    const samples = measured(({ flops, loads, stores }) => 2000 + 9 * flops + loads - 2 * stores);
    expect(fitWeights(samples).stores).toBe(0);
  });

  it("states its error as a share of what was measured", () => {
    const counts = { ...noCounts(), flops: 60 };
    const samples = [60, 60, 60, 100].map((instructions) => ({ counts, instructions }));
    expect(residualOf({ ...noCounts(), flops: 1 }, samples)).toEqual({ rms: 0.2, worst: 0.4 });
  });
});
