/** The tables of docs/calibration.md. Only `npm run test:full` runs this. */
import { describe, expect, it } from "vitest";
import { mean } from "../support/flying.js";
import { misplacedAntenna, multipath, slews, summaryOf } from "../support/planting.js";
import { folderWith } from "../support/scratch-files.js";

const ORBIT_S = 7000;
const LONG_S = 3 * ORBIT_S;
const SEEDS = [1, 2, 3];
const REFERENCE = "--reference run/truth.csv";
const SURVEY = "--surveyed 0,0,0";
const ALONE = "";

const ANYWHERE = (seed) => ({ baseline_error_mm: misplacedAntenna(seed) });
const IN_PLANE = (seed) => ({ baseline_error_mm: misplacedAntenna(seed, true) });
const MAP = (seed) => ({ multipath_map_mm: multipath(seed, 4) });
const BOTH = (seed) => ({ ...ANYWHERE(seed), ...MAP(seed) });

const SHORT = { duration_s: ORBIT_S };
const LONG = { duration_s: LONG_S };
const SLEWING = { ...LONG, manoeuvres: slews(LONG_S) };
const SLEWING_LONGER = { duration_s: 2 * LONG_S, manoeuvres: slews(2 * LONG_S) };
const ROOF = { ...LONG, frame: "rooftop" };
const STEADY_ROOF = { ...ROOF, array: { line_bias_sigma_mm: 0.1 } };
const CLOCKS = { ...LONG, array: { separate_clocks: true } };

/** For each way to calibrate a recording, the bounds that it must meet. */
const CASES = [
  [
    "2 cm, three orbits",
    LONG,
    ANYWHERE,
    [
      [REFERENCE, { error_mm: 2 }],
      [ALONE, {}],
    ],
  ],
  [
    "map, three orbits",
    LONG,
    MAP,
    [
      [REFERENCE, { removed: 0.8 }],
      [ALONE, {}],
    ],
  ],
  // Gyros alone leave a formal sigma of 1.1 mm, so the worst of nine baselines can pass 2 mm.
  ["2 cm, slews", SLEWING, ANYWHERE, [[ALONE, { rms_mm: 2 }]]],
  ["2 cm, slews, six orbits", SLEWING_LONGER, ANYWHERE, [[ALONE, { error_mm: 2 }]]],
  ["2 cm and map, slews", SLEWING, BOTH, [[ALONE, { removed: 0.8 }]]],
  ["2 cm, one orbit", SHORT, ANYWHERE, [[REFERENCE, {}]]],
  ["map, one orbit", SHORT, MAP, [[REFERENCE, {}]]],
  ["2 cm in the plane, three orbits", LONG, IN_PLANE, [[ALONE, { error_mm: 2 }]]],
  ["2 cm, roof", ROOF, ANYWHERE, [[SURVEY, { error_mm: 2 }]]],
  // The line biases drift over 12 h there, and their mean over the recording counts as left.
  ["map, roof", ROOF, MAP, [[SURVEY, {}]]],
  ["map, roof, steady cables", STEADY_ROOF, MAP, [[SURVEY, { removed: 0.8 }]]],
  ["map, roof, a clock each", { ...ROOF, ...CLOCKS }, MAP, [[SURVEY, { removed: 0.8 }]]],
  ["2 cm, separate clocks", CLOCKS, ANYWHERE, [[REFERENCE, { error_mm: 2 }]]],
];

describe("calibration", () => {
  it.each(CASES)("%s", async (name, scenario, planted, ways) => {
    const recordings = SEEDS.map((seed) =>
      folderWith({ "s.json": JSON.stringify({ ...scenario, seed, truth: planted(seed) }) }),
    );
    for (const cwd of recordings) await summaryOf(cwd, "simulate s.json --out run");

    for (const [flags, { error_mm = Infinity, rms_mm = Infinity, removed = -Infinity }] of ways) {
      const fits = [];
      for (const cwd of recordings)
        fits.push(await summaryOf(cwd, `calibrate run ${flags}`.trim()));
      const errors_mm = fits.flatMap((fit) => fit.planted.baseline_error_after_mm);
      const sigmas_mm = fits.flatMap((fit) => fit.baselines.map((b) => Math.hypot(...b.sigma_mm)));
      const rms = (values) => Math.sqrt(mean(values.map((value) => value ** 2)));
      const figures = {
        worst_mm: Math.max(...errors_mm),
        rms_mm: rms(errors_mm),
        sigma_mm: rms(sigmas_mm),
        phase_before_mm: rms(fits.map((fit) => fit.planted.phase_error_before_mm)),
        phase_after_mm: rms(fits.map((fit) => fit.planted.phase_error_after_mm)),
        least_removed: Math.min(...fits.map((fit) => fit.planted.removed_fraction)),
        rss_deg: rms(fits.map((fit) => fit.passes.at(-1).rss_deg)),
      };
      const listed = Object.entries(figures).map(([key, value]) => `${key} ${value.toFixed(2)}`);
      console.log(`${name} ${flags}: ${listed.join(", ")}`);
      expect.soft(fits.every((fit) => fit.converged)).toBe(true);
      expect.soft(figures.worst_mm).toBeLessThan(error_mm);
      expect.soft(figures.rms_mm).toBeLessThan(rms_mm);
      expect.soft(figures.least_removed).toBeGreaterThan(removed);
    }
  });
});
