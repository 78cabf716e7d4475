import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { L1_WAVELENGTH_M, RAD_PER_DEG } from "../../../host/common/constants.js";
import type { Vec3 } from "../../../host/common/vector.js";
import { loadScenario } from "../../../host/formats/scenario/scenario.js";
import { sphericalHarmonics } from "../../../host/world/bias-map.js";
import { Interferometer } from "../../../host/world/interferometer.js";
import { expectNear } from "../../support/near.js";
import { correlation, rms } from "../../support/statistics.js";

const QUIET = [
  "array.baselines_m=[[1,0,0],[0,1,0],[0.6,0,0.8]]",
  "gps.white_noise_mm=0.01",
  "gps.correlated_noise_mm=0.01",
  "array.line_bias_sigma_mm=0.001",
  "array.length_sigma_mm=0.001",
];

function direction(azimuth_deg: number, elevation_deg: number): Vec3 {
  const [azimuth, elevation] = [azimuth_deg * RAD_PER_DEG, elevation_deg * RAD_PER_DEG];
  return [
    Math.cos(elevation) * Math.cos(azimuth),
    Math.cos(elevation) * Math.sin(azimuth),
    -Math.sin(elevation),
  ];
}

/** For each baseline, the phase less the stated geometry and whole cycles, every 10 s. */
async function errors_mm(
  overrides: string[],
  sight_B: Vec3,
  epochs: number = 5000,
): Promise<number[][]> {
  const array = new Interferometer(await loadScenario(undefined, [...QUIET, ...overrides]));
  const phases = Array.from(
    { length: epochs },
    (_, n) => array.measure(10 * n, [{ prn: 1, sight_B }])[0],
  );
  return [sight_B[0], sight_B[1], 0.6 * sight_B[0] + 0.8 * sight_B[2]].map((path_m, baseline) =>
    phases.map((phase) => {
      const excess_cyc = phase[baseline]! - path_m / L1_WAVELENGTH_M;
      return (excess_cyc - Math.round(excess_cyc)) * L1_WAVELENGTH_M * 1000;
    }),
  );
}

describe("phase errors", () => {
  const table = "[20,18,16,14,10,6,5,4,3,2]";
  const lag = Math.exp(-10 / 20);

  it.each([
    {
      name: "white noise",
      set: [`gps.white_noise_mm=${table}`],
      sigma_mm: 8,
      across: 0.5,
      along: 0,
    },
    {
      name: "correlated noise",
      set: [
        `gps.correlated_noise_mm=${table}`,
        "gps.correlated_tau_s=20",
        "gps.baseline_correlation=0.8",
      ],
      sigma_mm: 8,
      across: 0.8,
      along: lag,
    },
    {
      name: "line bias",
      set: ["array.line_bias_sigma_mm=3", "array.line_bias_tau_s=20"],
      sigma_mm: 3,
      across: 0.5,
      along: lag,
    },
    {
      name: "length error",
      set: ["array.length_sigma_mm=4", "array.length_tau_s=20"],
      sigma_mm: 2,
      across: 0,
      along: lag,
    },
  ])("$name has its size and correlations", async ({ set, sigma_mm, across, along }) => {
    const [first, second] = await errors_mm(set, direction(45, 45));
    expectNear(
      [rms(first) / sigma_mm, correlation(first, second), correlation(first.slice(1), first)],
      [1, across, along],
      0.05,
    );
  });

  it("add the calibrated line bias, both maps and the baseline error", async () => {
    const map = (term: number, size_mm: number): number[] =>
      Array.from({ length: 36 }, (_, index) => (index === term ? size_mm : 0));
    const sight_B = direction(70, 30);
    const errors = await errors_mm(
      [
        "array.line_bias_mm=[7,0,0]",
        `array.bias_map_mm=${JSON.stringify([map(1, 10), map(3, 10), map(0, 0)])}`,
        `truth.multipath_map_mm=${JSON.stringify([map(0, 2), map(0, 0), map(0, 0)])}`,
        "truth.baseline_error_mm=[[0,0,0],[0,0,0],[20,0,0]]",
      ],
      sight_B,
      1,
    );
    expectNear(errors.flat(), [7 + 5 + 2, 10 * sight_B[1], 20 * sight_B[0]], 0.06);
  });

  it("keep their integers for a pass, and draw new ones for the next", async () => {
    const array = new Interferometer(await loadScenario(undefined, QUIET));
    const look = (time_s: number): number[] =>
      array
        .measure(time_s, [{ prn: 1, sight_B: [0, 0, -1] }])[0]
        .map((phase) => Math.round(phase!));
    const first = look(0);
    expect(look(10)).toEqual(first);
    array.measure(20, []);
    expect(look(30)).not.toEqual(first);
  });
});

describe("the bias map's harmonics", () => {
  it("match the tabulated Schmidt functions", () => {
    const [x, y, z] = direction(25, 40);
    const [s, c, root3] = [-z, Math.hypot(x, y), Math.sqrt(3)];
    const terms = sphericalHarmonics([x, y, z]);
    const degree2 = [
      1.5 * s * s - 0.5,
      root3 * s * x,
      root3 * s * y,
      (root3 / 2) * (x * x - y * y),
      root3 * x * y,
    ];
    expectNear(terms.slice(0, 9), [1, s, x, y, ...degree2], 1e-14);
    expect(terms[35]).toBeCloseTo(
      ((3 * Math.sqrt(14)) / 16) * c ** 5 * Math.sin(125 * RAD_PER_DEG),
      14,
    );
  });

  it("have squares that sum to one in each degree", () => {
    fc.assert(
      fc.property(
        fc.nat(360),
        fc.integer({ min: -90, max: 90 }),
        fc.nat(5),
        (azimuth, elevation, n) => {
          const degree = sphericalHarmonics(direction(azimuth, elevation)).slice(
            n * n,
            (n + 1) ** 2,
          );
          expect(Math.hypot(...degree)).toBeCloseTo(1, 12);
        },
      ),
    );
  });
});
