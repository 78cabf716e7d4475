import { describe, expect, it } from "vitest";
import { parseScenario } from "../../host/formats/scenario/scenario.js";
import { covariance, montecarlo, power } from "../../host/index.js";
import { measureFlight } from "../../host/studies/budget/flight-cost.js";
import { FULL } from "../support/flying.js";

describe("a campaign of default orbits", () => {
  it("is consistent, has no wrong fix, and is as accurate as the covariance analysis says", async () => {
    const runs = FULL ? 200 : 4;
    const summary = await montecarlo({}, { runs, workers: FULL ? undefined : 1 });
    const ratio = (await covariance()).rss_deg / summary.rss_deg;
    console.log(
      `${runs} orbits: ${summary.rss_deg}°, NEES ${summary.nees_attitude}, predicted × ${ratio}`,
    );

    expect(summary).toMatchObject({ runs, wrong_fixes: 0, runs_without_fix: 0 });
    // One orbit's NEES scatters by 0.6, so a few of them get wider limits.
    expect(Math.abs(summary.nees_attitude - 3)).toBeLessThan(FULL ? 0.4 : 1);
    expect(Math.abs(ratio - 1)).toBeLessThan(FULL ? 0.15 : 0.25);
  });

  it("finds the filter cautious when the phase is quieter than it is told", async () => {
    const quiet = { duration_s: 600, truth: { actual: { gps: { white_noise_mm: 2.5 } } } };
    const { consistency } = await montecarlo(quiet, { runs: 4, workers: 1 });
    expect(consistency.nis_phase.verdict).toBe("cautious");
    expect(consistency.nis_phase.mean).toBeLessThan(0.6);
  });

  it("finds that the filter has learnt a phase that is noisier than it is told", async () => {
    const noisy = { duration_s: 1500, truth: { actual: { gps: { white_noise_mm: 7.5 } } } };
    const { consistency } = await montecarlo(noisy, { runs: 4, workers: 1 });
    expect(Math.abs(consistency.nis_phase.mean - 1)).toBeLessThan(0.1);
  });
});

describe("the power of the default design", () => {
  it("rests on an operation count that holds at another interval", async () => {
    const { total_mw, by_interval } = await power();
    const flown = await measureFlight(
      parseScenario({ duration_s: FULL ? 7000 : 400, gps: { interval_s: 2 } }),
    );
    const { flops_per_s } = by_interval.find(({ interval_s }) => interval_s === 2);
    expect(Math.abs(flops_per_s / flown.per_s.flops - 1)).toBeLessThan(FULL ? 0.02 : 0.08);
    // This guards the fit of `power.intercept_s`; it is no evidence for the model.
    expect(Math.abs(total_mw - 200)).toBeLessThan(1);
  });

  if (FULL)
    it("meets a requirement in simulation with the design that it chose", async () => {
      const { best } = (await power({}, { accuracy_deg: 0.25 })).design;
      const chosen = { array: { use: best.use }, gps: { interval_s: best.interval_s } };
      const summary = await montecarlo(chosen, { runs: 20 });
      console.log(
        `${best.interval_s} s: ${best.rss_mean_deg}° predicted, ${summary.rss_deg}° flown`,
      );
      expect(summary).toMatchObject({ wrong_fixes: 0, valid_fraction: 1 });
      expect(summary.rss_deg).toBeLessThan(0.25);
    });
});
