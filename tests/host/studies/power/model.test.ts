import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { EnergyMeter } from "../../../../host/scoring/energy-meter.js";
import { fixEnergy, total_j } from "../../../../host/scoring/hardware.js";
import { steadyPower, type Work } from "../../../../host/studies/power/steady-power.js";
import { noCounts } from "../../../../host/counting/counts.js";
import { parseScenario, type ScenarioInput, simulate } from "../../../../host/index.js";
import { observed } from "../../scoring/scripted-ticks.js";

/** The thesis's estimate: 100,000 operations a second. */
const WORK: Work = { per_s: { ...noCounts(), flops: 1e5 }, per_fix: noCounts(), locked: true };
const steady = (input: ScenarioInput, work = WORK) => steadyPower(parseScenario(input), work);

describe("the power model", () => {
  it("follows equations 7.1 to 7.3 with the scenario's constants", () => {
    const result = steady({
      gps: { interval_s: 20, channels: 5 },
      power: {
        front_end_mw: 100,
        intercept_s: 0.25,
        dsp_nj_per_mac: 2,
        code_lock_macs: 1e9,
        cold_after_s: 200,
        phase_macs: 1e6,
        gyro_mw: 7,
      },
    });
    // 4 × 100 mW for 0.25 s; a hundredth of 1e9 MACs and 20 × 1e6 more at 2 nJ; each once in 20 s.
    expect(result.front_ends_mw).toBeCloseTo(5, 12);
    expect(result.dsp_mw).toBeCloseTo(3, 12);
    // 32 cycles an operation, at 15 mW for 18 MHz: the thesis's "less than 3 mWatts".
    expect(result.ddp_mw).toBeCloseTo(8 / 3, 12);
    expect(result.total_mw).toBeCloseTo(5 + 3 + 8 / 3 + 21, 12);
    expect(result.cold_fix_j).toBeCloseTo(0.1 + 2 + 0.04, 12);
  });

  it("powers only the antennas and gyros in use", () => {
    const all = steady({});
    const fewer = steady({
      array: { use: [true, false, true] },
      gyro: { axes: [true, false, false] },
    });
    expect(fewer).toMatchObject({ antennas: 3, gyros: 1, gyros_mw: 50 });
    expect(fewer.front_ends_mw).toBeCloseTo(0.75 * all.front_ends_mw, 12);
  });

  it("cannot have the front ends on for longer than always", () => {
    const busy = steady({ gps: { interval_s: 1 }, power: { intercept_s: 5 } });
    expect(busy.front_ends_mw).toBe(1000);
  });

  it("takes the processor from the power group, or else the scheduler", () => {
    const scheduler = { processor: "arm7" } as const;
    expect(steady({ scheduler }).processor).toBe("arm7");
    expect(steady({ scheduler, power: { processor: "cortex-m4" } }).processor).toBe("cortex-m4");
  });

  it("never makes a fix cheaper for a longer sleep, or dearer than a cold one", () => {
    const scenario = parseScenario();
    const cost_j = (sleep_s: number) => total_j(fixEnergy(scenario, sleep_s));
    const sleep = fc.double({ min: 0, max: 1e5, noNaN: true });
    fc.assert(
      fc.property(sleep, sleep, (a, b) => {
        expect(cost_j(a)).toBeLessThanOrEqual(cost_j(a + b));
        expect(cost_j(a + b)).toBeLessThanOrEqual(cost_j(Infinity));
      }),
    );
  });
});

describe("a run's energy", () => {
  const ONE_JOULE_A_FIX = { front_end_mw: 1000, intercept_s: 0.25, dsp_nj_per_mac: 0 };

  it("counts a request once, when it is due, and not one that an earlier replaced", () => {
    const meter = new EnergyMeter(parseScenario({ power: ONE_JOULE_A_FIX }));
    const asked: Record<number, number> = { 1: 3, 2: 3, 3: 20, 4: 6, 6: 100 };
    for (let t = 1; t <= 30; t++) {
      const fixRequests_us = t in asked ? [observed(asked[t]).time_us] : [];
      meter.add({ ...observed(t), fixRequests_us });
    }
    expect(meter.result(30)).toMatchObject({ fixes: 2, fixes_j: 2, gyros_j: 4.5, total_j: 6.5 });
  });

  it("grows with the satellites that are tracked, from six up to the channels", () => {
    const dsp_j = (channels: number, tracked: number) => {
      const power = { dsp_nj_per_mac: 1, code_lock_macs: 6e9, phase_macs: 2.5e8 };
      const meter = new EnergyMeter(parseScenario({ gps: { channels }, power }));
      const { time_us } = observed(2);
      meter.add({ ...observed(1), fixRequests_us: [time_us] });
      meter.add({ ...observed(2), epochs: [{ time_us, satellites: Array(tracked) }] });
      return meter.result(2).dsp_j;
    };
    // Each channel pays 1 J for its cold search, and 1 J for its four phases.
    expect([dsp_j(6, 25), dsp_j(32, 3), dsp_j(32, 25), dsp_j(20, 25)].map(Math.round)).toEqual([
      12, 12, 50, 40,
    ]);
  });

  it("is that of the fixes which the module asked for, not of the nominal interval", async () => {
    const calm = await simulate({ duration_s: 200, power: ONE_JOULE_A_FIX });
    const hurried = await simulate({
      duration_s: 200,
      power: ONE_JOULE_A_FIX,
      manoeuvres: [{ at_s: 60, duration_s: 100, turn_deg: [0, 0, 5], announced: true }],
    });
    for (const { energy, epochs_received } of [calm, hurried]) {
      expect(energy).toMatchObject({ fixes_j: epochs_received, cold_fixes: 1 });
    }
    expect(hurried.energy.fixes - calm.energy.fixes).toBeGreaterThan(80);
  });

  it("charges unanswered requests, and a cold lock once the satellites were lost for long", async () => {
    const { energy, epochs_received } = await simulate({
      duration_s: 200,
      power: { cold_after_s: 50 },
      faults: [{ kind: "gps_outage", at_s: 100 }],
    });
    expect(energy.fixes - epochs_received).toBe(10);
    // Power-on, and the last six of those ten.
    expect(energy.cold_fixes).toBe(7);
  });
});
