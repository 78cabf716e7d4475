import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { chiSquareQuantile } from "../../../../host/studies/campaign/chi-square.js";
import { ConsistencyTest } from "../../../../host/studies/campaign/consistency.js";
import { Histogram } from "../../../../host/studies/campaign/histogram.js";
import { Random } from "../../../../host/common/random.js";

describe("chi-square quantiles", () => {
  it.each([
    [1, 0.000982069, 5.023886],
    [3, 0.2157953, 9.348404],
    [30, 16.79077, 46.97924],
    [100, 74.22193, 129.5612],
  ])("match the tables at %i degrees of freedom", (dof, low, high) => {
    expect(chiSquareQuantile(0.025, dof) / low).toBeCloseTo(1, 5);
    expect(chiSquareQuantile(0.975, dof) / high).toBeCloseTo(1, 5);
  });

  it("are those of an exponential at two degrees of freedom", () => {
    fc.assert(
      fc.property(fc.double({ min: 0.001, max: 0.999, noNaN: true }), (p) => {
        expect(chiSquareQuantile(p, 2)).toBeCloseTo(-2 * Math.log(1 - p), 6);
      }),
    );
  });

  it("tend to those of a normal distribution", () => {
    const dof = 1e8;
    expect((chiSquareQuantile(0.975, dof) - dof) / Math.sqrt(2 * dof)).toBeCloseTo(1.96, 3);
  });
});

describe("a histogram", () => {
  it("gives values that occurred, within its resolution above the exact percentiles", () => {
    const sizes = fc.array(fc.double({ min: 0, max: 1e6, noNaN: true }), {
      minLength: 1,
      size: "large",
    });
    fc.assert(
      fc.property(sizes, (values) => {
        const histogram = new Histogram(0.01);
        for (const value of values) histogram.add(value);
        const sorted = values.toSorted((a, b) => a - b);
        const found = histogram.percentiles();
        for (const [name, percent] of Object.entries({ p5: 5, p50: 50, p99: 99, worst: 100 })) {
          const exact = sorted[Math.ceil((percent * sorted.length) / 100) - 1];
          expect(values).toContain(found[name]);
          expect(found[name]).toBeGreaterThanOrEqual(exact);
          expect(found[name]).toBeLessThanOrEqual(exact * 1.0101);
        }
      }),
    );
  });

  it("does not grow with the number of values", () => {
    const histogram = new Histogram(0.01);
    const random = new Random(1, "histogram");
    for (let count = 0; count < 100_000; count++) histogram.add(1 + 9 * random.uniform());
    expect(histogram.ascending()).toHaveLength(Math.ceil(Math.log(10) / Math.log(1.01)));
  });
});

describe("the consistency test", () => {
  const SAMPLES = 200;

  /** Each run is a first-order Markov process with this correlation from sample to sample. */
  function campaign(random: Random, runs: number, correlation: number, variance: number = 1) {
    const test = new ConsistencyTest(1, correlation === 0 ? "white" : "correlated");
    for (let run = 0; run < runs; run++) {
      let [value, sum] = [random.normal(), 0];
      for (let sample = 0; sample < SAMPLES; sample++) {
        value = correlation * value + Math.sqrt(1 - correlation ** 2) * random.normal();
        sum += variance * value ** 2;
      }
      test.addRun(sum / SAMPLES, SAMPLES);
    }
    return test.result();
  }

  it.each([
    [2, 0.9],
    [6, 0.9],
    [20, 0.9],
    [20, 0],
  ])("passes a consistent filter 19 times in 20, or more: %i runs, correlation %f", (runs, rho) => {
    const random = new Random(runs, `coverage ${rho}`);
    const verdicts = Array.from({ length: 300 }, () => campaign(random, runs, rho).verdict);
    expect(verdicts.filter((verdict) => verdict === "consistent").length / 300).toBeGreaterThan(
      0.91,
    );
  });

  it("finds the degrees of freedom that correlation leaves", () => {
    const { dof, nominal_dof } = campaign(new Random(1, "dof"), 1000, 0.9);
    // The squares are correlated by 0.81 a step.
    expect(dof / nominal_dof / ((1 - 0.81) / (1 + 0.81))).toBeCloseTo(1, 0.5);
  });

  it("tells sigmas that are a tenth too small from those a tenth too large", () => {
    const random = new Random(1, "verdicts");
    expect(campaign(random, 100, 0.9, 1.1 ** 2).verdict).toBe("overconfident");
    expect(campaign(random, 100, 0.9, 0.9 ** 2).verdict).toBe("cautious");
  });
});
