import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { nees } from "../../../host/scoring/statistics.js";
import { dot, type Mat3, norm, transform, triple, type Vec3 } from "../../../host/common/vector.js";
import type { Telemetry } from "../../../host/link/packets.js";
import { expectNear } from "../../support/near.js";
import { type Script, summarize } from "./scripted-ticks.js";

const LOST: Script = {
  valid: false,
  mode: "acquire",
  error_deg: [90, 0, 0],
  sigma_deg: [180, 180, 180],
};

describe("the attitude score", () => {
  it("is the RMS of the ticks later than 300 s", () => {
    const summary = summarize(400, (t) => ({
      error_deg: t <= 300 ? [2, 0, 0] : [0.3, t <= 350 ? 0.4 : -0.4, 1.2],
      rateError_deg_s: t <= 300 ? [9, 9, 9] : [0.03, 0, 0.04],
      sigma_deg: t <= 300 ? [5, 5, 5] : [1, 2, 2],
    }));
    expect(summary.rss_deg).toBeCloseTo(1.3, 9);
    expectNear(summary.rms_deg ?? [], [0.3, 0.4, 1.2], 1e-9);
    expect(summary.rate_rss_deg_s).toBeCloseTo(0.05, 9);
    expect(summary.predicted_rss_deg).toBeCloseTo(3, 9);
    expect(summary.rss_since_fix_deg).toBeCloseTo(Math.sqrt(0.75 * 4 + 0.25 * 1.69), 9);
    expect(summary.worst_valid_error_deg).toBeCloseTo(2, 9);
  });

  it("is not flattered by marking bad ticks invalid", () => {
    const summary = summarize(400, (t) => (t > 375 ? LOST : {}));
    expect(summary.rss_deg).toBeCloseTo(45, 9);
    expect(summary).toMatchObject({ valid_fraction: 0.75, worst_valid_error_deg: 0, final: null });
  });

  it("begins at a late first fix, which the valid fraction pays for", () => {
    const summary = summarize(400, (t) => (t <= 360 ? LOST : { error_deg: [0, 1, 0] }));
    expect(summary.rss_deg).toBeCloseTo(1, 9);
    expect(summary).toMatchObject({ first_fix_s: 360.5, valid_fraction: 0.4 });
  });

  it("passes over ticks that have no truth", () => {
    const summary = summarize(400, (t) => ({ error_deg: t % 1 === 0 ? [0, 0, 2] : null }));
    expect(summary.rss_deg).toBeCloseTo(2, 9);
  });

  it("is null without a fix, and absent without a truth", () => {
    expect(summarize(400, () => LOST)).toMatchObject({
      rss_deg: null,
      first_fix_s: null,
      valid_fraction: 0,
    });
    const unscored = summarize(400, () => ({ error_deg: null }));
    expect(unscored).not.toHaveProperty("rss_deg");
    expect(unscored).not.toHaveProperty("wrong_fixes");
    expect(unscored.predicted_rss_deg).toBeCloseTo(Math.sqrt(3), 9);
  });

  it("still describes a run that ends before it settles", () => {
    const summary = summarize(20, (t) => (t < 5 ? LOST : { error_deg: [0.5, 0, 0] }));
    expect(summary).toMatchObject({ rss_deg: null, valid_fraction: null, first_fix_s: 5 });
    expect(summary.rss_since_fix_deg).toBeCloseTo(0.5, 9);
    expectNear(summary.final?.sigma_deg ?? [], [1, 1, 1], 1e-9);
  });
});

describe("consistency", () => {
  it("holds each axis of each valid tick to its own sigma", () => {
    const summary = summarize(400, (t) =>
      t > 350 ? LOST : { error_deg: [-3.1, 5.9, 0], sigma_deg: [1, 2, 1] },
    );
    expect(summary.within_3_sigma_fraction).toBeCloseTo(2 / 3, 12);
    expect(summary.nees_attitude).toBeCloseTo(3.1 ** 2 + 2.95 ** 2, 9);
  });

  it("weighs an error against the correlation more than one along it", () => {
    const neesOf = (error_deg: Vec3): unknown =>
      summarize(301, () => ({ error_deg, correlation: [0, 0.5, 0] })).nees_attitude;
    expect(neesOf([1, 0, 1])).toBeCloseTo(4 / 3, 9);
    expect(neesOf([1, 0, -1])).toBeCloseTo(4, 9);
  });

  it("gives |z|² for the error A z and the covariance A Aᵀ", () => {
    const number = fc.double({ min: -1, max: 1, noNaN: true });
    const vector = fc.tuple(number, number, number);
    fc.assert(
      fc.property(fc.tuple(vector, vector, vector), vector, (noise, z) => {
        const A: Mat3 = triple((i) => triple((j) => noise[i][j] + (i === j ? 3.2 : 0)));
        const sigma = triple((i) => norm(A[i]));
        const rho = (i: number, j: number): number => dot(A[i], A[j]) / (sigma[i] * sigma[j]);
        const result = nees(transform(A, z), sigma, [rho(0, 1), rho(0, 2), rho(1, 2)]);
        expect(result).toBeCloseTo(dot(z, z), 9);
      }),
    );
  });
});

describe("a wrong fix", () => {
  const FIX: Script = { events: ["integers_fixed"] };
  const FAR: Script = { error_deg: [0, 20, 0] };

  it.each<[string, Script[], number]>([
    ["is counted once", [{ ...FIX, ...FAR }, FAR, FAR], 1],
    ["may be a reset", [{}, { events: ["filter_reset"], ...FAR }], 1],
    ["is judged when it first is valid", [{ ...FIX, valid: false }, FAR], 1],
    ["is judged when there first is a truth", [{ ...FIX, error_deg: null }, FAR], 1],
    ["is not a later drift", [FIX, FAR], 0],
    ["is not one that stays invalid", [{ ...FIX, ...FAR, valid: false }], 0],
    ["is more than 5° off", [{ ...FIX, error_deg: [4.9, 0, 0], sigma_deg: [0.1, 0.1, 0.1] }], 0],
    ["is more than 6σ off", [{ ...FIX, ...FAR, sigma_deg: [1, 3.4, 1] }], 0],
  ])("%s", (_, scripts, count) => {
    expect(summarize(scripts.length, (t) => scripts[t - 1], 1).wrong_fixes).toBe(count);
  });
});

it("totals the modes, events, resets and requests", () => {
  const reset: Telemetry = { name: "Reset", body: { time_us: 0, resets: 1, q_jump: [0, 0, 0, 1] } };
  // Each time is asked for twice.
  const request = (t: number): Telemetry => ({
    name: "FixRequest",
    body: { time_us: Math.ceil(t / 10) },
  });
  const summary = summarize(100, (t) => ({
    mode: t <= 4 ? "acquire" : t <= 90 ? "track" : "coast",
    events: t % 25 === 0 ? ["lock_lost"] : [],
    packets: t === 33 ? [reset] : t % 5 === 0 ? [request(t)] : [],
  }));
  expect(summary).toMatchObject({ duration_s: 100, resets: 1, fixes_requested: 10 });
  expect(summary.mode_time_s).toEqual({ acquire: 4, track: 86, coast: 10 });
  expect(summary.events).toEqual({ lock_lost: 4 });
});
