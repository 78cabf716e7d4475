/** The covariance analysis against an independent dense model, and against closed forms. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { cross, inverse, subtract, triple, type Vec3 } from "../../../../host/common/vector.js";
import { loadScenario } from "../../../../host/formats/scenario/scenario.js";
import type { ScenarioInput } from "../../../../host/formats/scenario/schema.js";
import { covarianceWarnings } from "../../../../host/studies/covariance/overview.js";
import { covariance } from "../../../../host/studies/covariance/covariance.js";
import { expectNear } from "../../../support/near.js";
import { lacksShared, SHARED } from "../../../support/needs.js";

type Sky = [number, number][];

interface ReferenceCase {
  set: Record<string, unknown>;
  sigma_deg: Vec3;
  rss_before_update_deg: number;
}

const DEG = Math.PI / 180;
const NO_GYROS = { axes: [false, false, false] as [boolean, boolean, boolean] };

function expectWithin(actual: number[], expected: number[], share: number): void {
  const ratios = actual.map((value, at) => value / expected[at]);
  expectNear(ratios, Array(expected.length).fill(1), share);
}

describe.skipIf(lacksShared())("the reference model", () => {
  it("is met within 1% on every axis of every case", async () => {
    const text = readFileSync(join(SHARED, "reference", "covariance.json"), "utf8");
    const cases: ReferenceCase[] = Object.values(JSON.parse(text));
    expect(cases.length).toBeGreaterThan(10);
    for (const { set, sigma_deg, rss_before_update_deg } of cases) {
      const overrides = Object.entries(set).map(([key, to]) => `${key}=${JSON.stringify(to)}`);
      const ours = await covariance(await loadScenario(undefined, overrides));
      expectWithin(
        [...ours.sigma_deg, ours.rss_before_update_deg],
        [...sigma_deg, rss_before_update_deg],
        0.01,
      );
    }
  });
});

describe("closed forms", () => {
  const baselines_m: Vec3[] = [
    [1, 0.2, 0],
    [0, 0.8, 0.1],
    [-0.5, 0.5, 0],
  ];
  /** A satellite in each quarter of the sky, and one high up. */
  const skies = fc
    .array(fc.tuple(fc.integer({ min: 0, max: 60 }), fc.integer({ min: 15, max: 45 })), {
      minLength: 4,
      maxLength: 4,
    })
    .map((low): Sky => [...low.map(([turn, up], at): Sky[0] => [90 * at + turn, up]), [0, 85]]);

  /** Least squares on phases with 5 mm of independent noise. */
  function leastSquares_deg(sky: Sky, use: boolean[], separateClocks: boolean): Vec3 {
    const sights = sky.map(([azimuth, up]): Vec3 => [
      Math.cos(up * DEG) * Math.cos(azimuth * DEG),
      Math.cos(up * DEG) * Math.sin(azimuth * DEG),
      -Math.sin(up * DEG),
    ]);
    const mean = triple((i) =>
      separateClocks ? sights.reduce((sum, s) => sum + s[i], 0) / sky.length : 0,
    );
    const rows = baselines_m
      .filter((_, at) => use[at])
      .flatMap((b) => sights.map((s) => cross(b, subtract(s, mean))));
    const P = inverse(triple((i) => triple((j) => rows.reduce((sum, h) => sum + h[i] * h[j], 0))));
    return triple((i) => (0.005 * Math.sqrt(P[i][i])) / DEG);
  }

  it("make one fix a least-squares solution, with any sky, baselines and clocks", async () => {
    const uses = fc.constantFrom([true, true, true], [true, true, false], [false, true, true]);
    await fc.assert(
      fc.asyncProperty(skies, uses, fc.boolean(), async (sky_deg, use, separate_clocks) => {
        const { sigma_deg } = await covariance({
          array: {
            baselines_m,
            use,
            separate_clocks,
            line_bias_sigma_mm: 0.001,
            length_sigma_mm: 0.001,
          },
          gps: { white_noise_mm: 3, correlated_noise_mm: 4, baseline_correlation: 0 },
          covariance: { sky_deg, duration_s: 1, initial_attitude_deg: 30 },
        });
        expectWithin(sigma_deg, leastSquares_deg(sky_deg, use, separate_clocks), 0.003);
      }),
      { numRuns: 30 },
    );
  });

  it("make an unaided turntable an integrated random walk", async () => {
    const { sigma_deg, rate_sigma_deg_s } = await covariance({
      frame: "rooftop",
      gyro: NO_GYROS,
      filter: { rate_walk_deg_s_rt_s: 0.01 },
      covariance: {
        gps: false,
        duration_s: 100,
        initial_attitude_deg: 2,
        initial_rate_deg_s: 0.03,
      },
    });
    expectWithin(
      sigma_deg,
      triple(() => Math.sqrt(2 ** 2 + 3 ** 2 + (1e-4 * 100 ** 3) / 3)),
      1e-9,
    );
    expectWithin(
      rate_sigma_deg_s,
      triple(() => Math.sqrt(0.03 ** 2 + 1e-4 * 100)),
      1e-9,
    );
  });

  it("let a still roof average white noise as the root of the number of fixes", async () => {
    const after = (duration_s: number) =>
      covariance({
        frame: "rooftop",
        array: { line_bias_sigma_mm: 0.001 },
        gps: { correlated_noise_mm: 0.01 },
        covariance: { duration_s, initial_attitude_deg: 30 },
      });
    const [one, hundred] = [await after(10), await after(1000)];
    expectWithin([one.rss_deg / hundred.rss_deg], [10], 0.001);
  });
});

describe("the sky", () => {
  const sky_deg: Sky = [
    [0, 80],
    [2, 81],
    [90, 20],
    [210, 20],
    [330, 20],
    [100, 5],
  ];

  it("loses satellites below the mask, and gives scarce channels to a wide spread", async () => {
    const used = async (channels: number) =>
      (await covariance({ gps: { channels }, covariance: { sky_deg, duration_s: 1 } })).sky_deg;
    expect(await used(6)).toEqual(sky_deg.slice(0, 5));
    expect((await used(4)).filter(([, up]) => up === 20).length).toBeGreaterThanOrEqual(2);
    expect(await used(4)).toHaveLength(4);
  });

  it("gives with folds what it gives with states for each satellite", async () => {
    const input = { covariance: { sky_deg, duration_s: 100 } };
    const folded = await covariance({ ...input, gps: { channels: 32 } });
    const dense = await covariance(input);
    expect(folded.sky_deg).toEqual(sky_deg.slice(0, 5));
    expectWithin(folded.sigma_deg, dense.sigma_deg, 1e-5);
  });

  it("is by default all that is in view, if there are channels for that", async () => {
    // A dense filter on the moving skies of an orbit gives 0.173° with 9.5 satellites and 0.129° with 24.6.
    const gps = await covariance({ gps: { channels: 32 } });
    const gnss = await covariance({ gps: { systems: ["G", "E", "C"], channels: 32 } });
    expectNear([gps.sky_deg.length, gnss.sky_deg.length], [9.5, 24.6], 0.6);
    expectWithin([gps.rss_mean_deg, gnss.rss_mean_deg], [0.173, 0.129], 0.04);
    const six = await covariance({
      gps: { systems: ["G", "E", "C"] },
      covariance: { duration_s: 1 },
    });
    expect(six.sky_deg).toHaveLength(5);
  });

  it("is of no use without baselines", async () => {
    const brief = { duration_s: 60 };
    const deaf = await covariance({ array: { use: [false, false, false] }, covariance: brief });
    expect(deaf).toEqual(await covariance({ covariance: { ...brief, gps: false } }));
    expect(deaf.rss_before_update_deg).toBe(deaf.rss_deg);
  });
});

describe("the error budget", () => {
  const brief = { duration_s: 200 };

  it.each<[string, ScenarioInput]>([
    ["in orbit", {}],
    [
      "with a gyro and a baseline out",
      { gyro: { axes: [true, false, true] }, array: { use: [true, false, true] } },
    ],
    [
      "on a turntable",
      { frame: "rooftop", filter: { rate_walk_deg_s_rt_s: 0.1 }, gyro: { turn_on_bias_deg_h: 50 } },
    ],
    ["with separate clocks", { array: { separate_clocks: true } }],
    ["with one baseline", { array: { baselines_m: [[1, 0, 0]] } }],
    ["without GPS", { covariance: { ...brief, gps: false } }],
  ])("adds up to the variance of each axis %s", async (_, scenario) => {
    const { sigma_deg, budget = [] } = await covariance(
      { covariance: brief, ...scenario },
      { budget: true },
    );
    const sums_deg = triple((axis) => Math.hypot(...budget.map((entry) => entry.sigma_deg[axis])));
    expectWithin(sums_deg, sigma_deg, 1e-3);
    expect(budget.reduce((sum, { share }) => sum + share, 0)).toBeCloseTo(1, 3);
  });

  it("blames each source for its own part", async () => {
    const { budget = [] } = await covariance(
      {
        frame: "rooftop",
        gps: { white_noise_mm: 3, correlated_noise_mm: 4 },
        array: { line_bias_sigma_mm: 0.001 },
        covariance: { duration_s: 1, initial_attitude_deg: 30 },
      },
      { budget: true },
    );
    expect(budget.slice(0, 2).map(({ source }) => source)).toEqual([
      "correlated_phase_noise",
      "white_phase_noise",
    ]);
    expectNear(
      budget.slice(0, 3).map(({ share }) => share),
      [16 / 25, 9 / 25, 0],
      1e-3,
    );
  });
});

describe("warnings", () => {
  it.each<[RegExp, ScenarioInput]>([
    [/search for its integers/, { gyro: NO_GYROS, gps: { interval_s: 300 } }],
    [/do not see all three axes/, { array: { use: [true, false, false] } }],
    [/No GPS phase/, { array: { mask_deg: 60 }, covariance: { sky_deg: [[0, 45]] } }],
    [
      /mean nothing/,
      {
        gyro: NO_GYROS,
        spacecraft: { inertia_kg_m2: [1e-4, 1e-4, 1e-4] },
        gps: { interval_s: 3600 },
        filter: { torque_noise: 10 },
      },
    ],
  ])("say %s", async (words, scenario) => {
    expect(covarianceWarnings(await covariance(scenario)).join("\n")).toMatch(words);
  });

  it("are absent from the default, and name a swept key that has no effect", async () => {
    const sweep = [
      { key: "seed", values: [1, 2] },
      { key: "gyro.suite", values: [1, 7] },
    ];
    const summary = await covariance({ covariance: { duration_s: 60 } }, { sweep });
    expect(covarianceWarnings(summary)).toEqual([
      "Sweeping seed changes nothing in this analysis.",
    ]);
  });
});
