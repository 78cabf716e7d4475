import { beforeAll, describe, expect, it } from "vitest";
import { parseLimits } from "../../host/studies/budget/limits.js";
import { auditedModule, auditingProcessor, UNCHARGED } from "../support/charges.js";
import { flyScenario, FULL } from "../support/flying.js";
import { sending } from "../support/tape.js";
import { COSTLIEST, flightOf, MILD } from "../support/worst-case.js";
import { searchWorstTicks } from "../support/worst-search.js";

it("no flight that a search finds has a tick over the limit", async () => {
  const found = await searchWorstTicks(1, FULL ? 1500 : 10);
  if (FULL) console.log(JSON.stringify(found));
  const limits = parseLimits();
  expect(found.flops.flops).toBeGreaterThan(0.9 * limits.worst_tick_flops);
  expect(found.flops.flops).toBeLessThanOrEqual(limits.worst_tick_flops);
  expect(found.receiver_flops.receiver_flops).toBeLessThanOrEqual(limits.receiver_worst_tick_flops);
});

/** A full tensor, a fast nutation, sparse samples and a missing gyro take the wheels' costliest paths. */
const NUTATING = {
  duration_s: 60,
  spacecraft: {
    inertia_kg_m2: [
      [0.06, 0.002, 0.001],
      [0.002, 0.125, 0.003],
      [0.001, 0.003, 0.165],
    ],
    rate_deg_s: [3, 2, 1],
    wheels: { bias_n_m_s: [0, 0.12, 0], interval_s: 3 },
  },
  array: { boresight: [0.3, 0, -1] },
  gyro: { axes: [true, false, true] },
};

describe("each charge against the tick's allowance", () => {
  /** By function: the most that a call did beyond its charge, and the most of its charge that one used. */
  const audit = new Map();
  let charging;
  beforeAll(async () => {
    const module = await auditedModule();
    charging = module.charging;
    const note = (name, { charged, flops, weighted }) => {
      const { excess = -Infinity, used = 0 } = audit.get(name) ?? {};
      const share = charged > 0 ? Math.max(flops, weighted) / charged : 0;
      audit.set(name, { excess: Math.max(excess, flops - charged), used: Math.max(used, share) });
    };
    const noisy = flightOf(MILD);
    noisy.scenario.truth.actual = { gps: { white_noise_mm: 9 } };
    noisy.options.bytes = sending({
      30: [["DiscardParameters"], ["ApplyParameters", { count: 0 }]],
    });
    const others = [
      { ...MILD, unknownDelays: true, satellites: 6, validations: 0.1, resets: 0.01 },
      { ...MILD, array: "lone", separateClocks: true, systems: "GECJ", satellites: 32 },
    ];
    for (const { scenario, options } of [
      noisy,
      { scenario: NUTATING, options: {} },
      ...[...Object.values(COSTLIEST), ...others].map(flightOf),
    ])
      await flyScenario(scenario, { ...options, processor: await auditingProcessor(module, note) });
    if (FULL) console.log(audit);
  });

  const failing = (test) => charging.filter((name) => audit.has(name) && test(audit.get(name)));

  it("is made in these flights", () => {
    expect(charging.length).toBeGreaterThan(30);
    expect(charging.filter((name) => !(audit.get(name)?.used > 0))).toEqual([]);
  });

  it("covers the operations of the function that makes it, in every call", () => {
    expect(failing(({ excess }) => excess > 0)).toEqual([]);
  });

  it("is less than three times what that function can take", () => {
    expect(failing(({ used }) => used < 1 / 3)).toEqual([]);
  });

  it("leaves little of a tick uncharged", () => {
    expect(audit.get(UNCHARGED).excess).toBeLessThan(6000);
  });
});
