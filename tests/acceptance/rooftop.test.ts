import { describe, expect, it } from "vitest";
import { toDcm } from "../../host/common/quaternion.js";
import { Random } from "../../host/common/random.js";
import { norm, subtract, transform, transpose } from "../../host/common/vector.js";
import { DEG, flyScenario, FULL, mean } from "../support/flying.js";
import { expectNear } from "../support/near.js";

const EARTH_RATE_RAD_S = 7.292115e-5;
const NO_GYROS = { axes: [false, false, false] };
const TILTED = { attitude_deg: [3, -2, 130] };
const ROOF = { frame: "rooftop", duration_s: 900, spacecraft: TILTED };
const TURNTABLE = {
  ...ROOF,
  spacecraft: { ...TILTED, rate_deg_s: [0, 0, 2] },
  filter: { rate_walk_deg_s_rt_s: 0.05 },
  truth: { rate_walk_deg_s_rt_s: 0.05 },
};
const SEPARATE = { separate_clocks: true };
const lone = (length_m) => ({ ...SEPARATE, baselines_m: [[length_m, 0, 0]] });

describe("on a roof", () => {
  it.each([
    ["standing still", ROOF, 0.2],
    ["without gyros", { ...ROOF, gyro: NO_GYROS }, 0.2],
    // No satellite rises high there, so a tilt is hard to tell from a line bias.
    ["near the south pole", { ...ROOF, site: { latitude_deg: -89.9, height_m: 2800 } }, 0.55],
    ["on a turntable", TURNTABLE, 0.3],
    ["turning without gyros", { ...TURNTABLE, gyro: NO_GYROS, gps: { interval_s: 1 } }, 0.45],
  ])("the attitude is found and held %s", async (_, scenario, limit_deg) => {
    const log = await flyScenario(scenario);
    const { rss_deg, valid, within3 } = log.score();
    expect(rss_deg).toBeLessThan(limit_deg);
    expect(valid).toBe(1);
    expect(within3).toBeGreaterThan(0.97);
    expect(log.events.map(({ id }) => id)).toEqual([
      "orbit_acquired",
      "integers_fixed",
      "mode_changed",
    ]);
  });

  it("the gyros sense the Earth's rate, which the module does not take for bias", async () => {
    const gyro = { bias_deg_h: 0.01, arw_deg_rt_h: 0.001 };
    const facingEast = { attitude_deg: [0, 0, 90] };
    const scenario = { ...ROOF, gyro, spacecraft: facingEast, site: { latitude_deg: 30 } };
    const sensed = [];
    const sensors = ({ gyro }) => sensed.push(...gyro.map(({ rate_rad_s }) => rate_rad_s));
    const log = await flyScenario(scenario, { sensors });
    // Body y points south and z down.
    const expected = [0, -Math.cos(30 * DEG), -0.5].map((part) => part * EARTH_RATE_RAD_S);
    const average = [0, 1, 2].map((axis) => mean(sensed.map((rate) => rate[axis])));
    expectNear(average, expected, 2e-7);
    expectNear(log.ticks.at(-1).omega_BI_B, expected, 5e-7);
    expectNear(log.all("GyroReport").at(-1).bias_rad_s, [0, 0, 0], 5e-7);
  });

  it.each([
    ["is turned", { ...ROOF, manoeuvres: [{ at_s: 200, duration_s: 20, turn_deg: [0, 0, 60] }] }],
    ["turns all along", { ...ROOF, spacecraft: { rate_deg_s: [0, 0, 1] } }],
  ])("a mount that was said to stand still, but %s, is reported and followed", async (_, input) => {
    const log = await flyScenario(input);
    expect(log.named("mount_moved")).toHaveLength(1);
    expect(log.score().rss_deg).toBeLessThan(0.3);
    expect(log.score().within3).toBeGreaterThan(0.97);
  });

  it.each([0.5, 4.5])(
    "a sudden turn of %d °/s is never taken for a valid attitude at rest",
    async (rate_deg_s) => {
      const manoeuvres = [{ at_s: 306, kick_deg_s: [0, 0, rate_deg_s] }];
      const log = await flyScenario({ ...ROOF, duration_s: 420, manoeuvres });
      expect(log.score()).toMatchObject({ misleading_s: 0 });
      expect(log.score(340)).toMatchObject({ valid: 1 });
      expect(log.named("gyro_bias_shift")).toEqual([]);
    },
  );

  it("a like step of a gyro's bias is named, and costs only seconds of validity", async () => {
    const faults = [{ kind: "gyro_bias", gyro: 3, bias_deg_h: 4.5 * 3600, at_s: 306 }];
    const log = await flyScenario({ ...ROOF, duration_s: 420, faults });
    expect(log.named("gyro_bias_shift")).toMatchObject([{ subject: 3 }]);
    expect(log.named("mount_moved")).toEqual([]);
    expect(log.score(316)).toMatchObject({ valid: 1, misleading_s: 0 });
  });
});

describe("four antennas on separate clocks", () => {
  it.each([
    ["on a turntable", TURNTABLE],
    ["in orbit", { duration_s: 900 }],
  ])("give consistent three-axis attitude %s", async (_, scenario) => {
    const [squares, totals_deg] = [[], []];
    for (let seed = 1; seed <= (FULL ? 40 : 4); seed++) {
      const log = await flyScenario({ ...scenario, seed, array: SEPARATE });
      expect(log.score().valid).toBe(1);
      totals_deg.push(log.score().rss_deg);
      for (const { error, sigma_attitude_rad } of log.between(300))
        squares.push(mean(error.map((part, axis) => (part / sigma_attitude_rad[axis]) ** 2)));
    }
    if (FULL) console.log(`Separate clocks: ${mean(totals_deg)}°, NEES ${3 * mean(squares)}`);
    expect(mean(totals_deg)).toBeLessThan(0.5);
    expect(mean(squares)).toBeGreaterThan(0.5);
    expect(mean(squares)).toBeLessThan(1.6);
  });
});

it("one baseline gives heading and pitch, and owns up to the roll", async () => {
  const spacecraft = { attitude_deg: [20, 5, -100] };
  const last = (await flyScenario({ ...ROOF, spacecraft, array: lone(1) })).ticks.at(-1);
  expect(last.valid).toBe(1);
  expect(miss_m(last, [1, 0, 0])).toBeLessThan(0.6 * DEG);
  expect(Math.abs(last.error[0]) / DEG).toBeCloseTo(20, 0);
  expect(last.sigma_attitude_rad[0] / DEG).toBeCloseTo(30, 0);
});

/** How far the estimate puts the end of a baseline from its true place. */
function miss_m({ q_BN, truth }, baseline_B_m) {
  const inN = (q) => transform(transpose(toDcm(q)), baseline_B_m);
  return norm(subtract(inN(q_BN), inN(truth.q_BN)));
}

const COLD_ARRAYS = {
  "a 1 m square": [
    [0.7, 0.7, 0],
    [1.4, 0, 0],
    [0.7, -0.7, 0],
  ],
  "two baselines of 2 and 0.5 m": [
    [2, 0, 0],
    [0, 0.5, 0],
  ],
  "a lone 0.2 m": [[0.2, 0, 0]],
  "a lone 1 m": [[1, 0, 0]],
  "a lone 3 m": [[3, 0, 0]],
  ...(FULL && { "a lone 10 m": [[10, 0, 0]] }),
};

it.each(Object.entries(COLD_ARRAYS))(
  "separate clocks never fix %s wrongly",
  async (name, array) => {
    const [times_s, wrong] = [[], []];
    for (let seed = 1; seed <= (FULL ? 300 : 8); seed++) {
      const random = new Random(seed, "roof");
      const within = (reach) => reach * (2 * random.uniform() - 1);
      const scenario = {
        ...ROOF,
        seed,
        start_gps_time_s: 1_451_000_000 + Math.floor(within(43_200)),
        site: { latitude_deg: within(70), longitude_deg: within(180) },
        spacecraft: { attitude_deg: [within(10), within(10), within(180)] },
        array: { ...SEPARATE, baselines_m: array },
      };
      const log = await flyScenario(scenario, { until: ({ ticks }) => ticks.at(-1)?.valid === 1 });
      const last = log.ticks.at(-1);
      times_s.push(last.valid ? last.t : Infinity);
      // Other integers move an antenna by the better part of a wavelength, or more.
      if (last.valid && array.some((baseline_m) => miss_m(last, baseline_m) > 0.1))
        wrong.push(seed);
    }
    const share = (limit_s) =>
      times_s.filter((time_s) => time_s <= limit_s).length / times_s.length;
    if (FULL)
      console.log(`${name}: fixed by 10, 60, 300 and 900 s: ${[10, 60, 300, 900].map(share)}`);
    expect(wrong).toEqual([]);
    expect(share(900)).toBeGreaterThan(0.3);
  },
);
