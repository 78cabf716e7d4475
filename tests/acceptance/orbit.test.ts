import { describe, expect, it } from "vitest";
import { DEG, flyScenario, FULL, mean } from "../support/flying.js";

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10].slice(0, FULL ? 10 : 4);
const FREE = { enabled: false };

describe("the default orbit", () => {
  it("is within 0.25° RSS with no reset, and as accurate as it claims, on each seed", async () => {
    const normalised = [];
    const rss_deg = [];
    for (const seed of SEEDS) {
      const log = await flyScenario({ seed });
      const score = log.score();
      expect(score.rss_deg, `seed ${seed}`).toBeLessThanOrEqual(0.25);
      expect(score.valid).toBe(1);
      expect(log.resets).toBe(0);
      expect(log.housekeeping).toMatchObject({ numerical_faults: 0, packets_late: 0 });
      rss_deg.push(score.rss_deg.toFixed(3));
      for (const { error, sigma_attitude_rad } of log.between(300)) {
        normalised.push(mean(error.map((e, axis) => (e / sigma_attitude_rad[axis]) ** 2)));
      }
    }
    console.log(`RSS on each seed: ${rss_deg.join(" ")}`);
    expect(mean(normalised)).toBeGreaterThan(0.8);
    expect(mean(normalised)).toBeLessThan(1.2);
  });

  it("asks for a fix every second while acquiring, and then at the interval", async () => {
    const log = await flyScenario({
      duration_s: 200,
      orbit: { node_deg: 60 },
      gps: { interval_s: 15 },
    });
    const epochs = log.all("Navigation");
    const locked_s = log.named("integers_fixed")[0].t;
    const gaps = (list) => list.slice(1).map(({ t }, i) => t - list[i].t);
    // The gyro biases are not known at the fix, so it goes on for half a minute.
    expect(new Set(gaps(epochs.filter(({ t }) => t <= locked_s + 29)))).toEqual(new Set([1]));
    expect(new Set(gaps(epochs.filter(({ t }) => t > locked_s + 32)))).toEqual(new Set([15]));
  });

  it("returns to a short interval after an epoch has had to wait for a fix to be adopted", async () => {
    const log = await flyScenario({ duration_s: 100, gps: { interval_s: 2 } });
    expect(log.all("Navigation").filter(({ t }) => t > 60).length).toBe(20);
  });

  it("goes from acquire to track, coasts through an outage, and tracks again", async () => {
    const log = await flyScenario(
      { duration_s: 900 },
      { sensors: (sensors, t) => t > 400 && t < 700 && (sensors.epochs = []) },
    );
    expect([1, 390, 450, 720].map((t) => log.at(t).mode)).toEqual([
      "acquire",
      "track",
      "coast",
      "track",
    ]);
    expect(log.named("integers_fixed")).toHaveLength(1);
    expect(log.score(100).valid).toBe(1);
  });

  it("keeps its orbit and attitude on three satellites", async () => {
    const log = await flyScenario(
      { duration_s: 900 },
      { sensors: ({ epochs }, t) => t > 300 && epochs.forEach((e) => e.satellites.splice(3)) },
    );
    expect(log.all("Navigation").at(-1).status).toBe("coasting");
    expect(log.at(890).mode).toBe("track");
    expect(log.score()).toMatchObject({ valid: 1 });
    expect(log.score().rss_deg).toBeLessThan(0.45);
  });

  it("finds its velocity from positions when there are no range rates", async () => {
    const drop = (satellite) => (satellite.range_rate_m_s = null);
    const log = await flyScenario(
      { duration_s: 900 },
      { sensors: ({ epochs }) => epochs.forEach((epoch) => epoch.satellites.forEach(drop)) },
    );
    expect(log.score().valid).toBe(1);
    expect(log.score().rss_deg).toBeLessThan(0.35);
  });
});

const BIAS_MAP_MM = [0, 1, 2].map((baseline) =>
  Array.from({ length: 36 }, (_, term) => 9 * Math.sin(1 + 7 * term + 3 * baseline)),
);
const TILTED = Math.sin(20 * DEG);
const LEVEL = Math.cos(20 * DEG);

// Each limit is about twice the RSS that the filter predicts. The receiver is deaf to requests, as a
// recording is, so acquisition has to make do with the interval as well.
describe.each([
  ["a fix every second", 0.35, { gps: { interval_s: 1 } }],
  ["a fix every 64 s", 0.4, { gps: { interval_s: 64 } }],
  ["a 0.3 m array", 0.9, { array: { side_m: 0.3 } }],
  ["a 3 m array", 0.15, { array: { side_m: 3 } }],
  [
    "two baselines",
    0.5,
    {
      array: {
        baselines_m: [
          [1, 0, 0],
          [0.3, 0.9, 0],
        ],
      },
    },
  ],
  [
    "an array that is not flat",
    0.55,
    {
      array: {
        baselines_m: [
          [0.8, 0, 0],
          [0, 0.6, 0],
          [0.3, 0.3, -0.4],
        ],
      },
    },
  ],
  ["a low equatorial orbit", 0.35, { orbit: { altitude_km: 300, inclination_deg: 0 } }],
  ["a high retrograde orbit", 0.35, { orbit: { altitude_km: 2000, inclination_deg: 140 } }],
  ["antennas 60° off zenith", 0.4, { spacecraft: { attitude_deg: [60, 0, 120] } }],
  ["a spin of 5°/s", 0.35, { spacecraft: { rate_deg_s: [0, 0, 5], control: FREE } }],
  [
    "products of inertia",
    0.35,
    {
      spacecraft: {
        inertia_kg_m2: [
          [4.5, 0.3, -0.2],
          [0.3, 5.5, 0.1],
          [-0.2, 0.1, 1.8],
        ],
        attitude_deg: [5, -8, 30],
        control: FREE,
      },
    },
  ],
  ["the poorest gyros", 0.45, { gyro: { suite: 7 } }],
  ["no gyros", 0.6, { gyro: { axes: [false, false, false] } }],
  ["a turn-on bias of 0.5°/s", 0.35, { gyro: { turn_on_bias_deg_h: 1800 } }],
  [
    "calibrated, skewed gyros",
    0.35,
    {
      spacecraft: { rate_deg_s: [0, 0, 1], control: FREE },
      gyro: {
        scale: [1.03, 0.98, 1.01],
        input_axes: [
          [LEVEL, TILTED, 0],
          [0, 1, 0],
          [0, -TILTED, LEVEL],
        ],
        offset_deg_h: [300, -200, 100],
        temp_slope_deg_h_c: [40, -30, 20],
        temp_curve_deg_h_c2: [1, 2, -1],
      },
    },
  ],
  [
    "calibrated line biases and a bias map",
    0.35,
    { array: { line_bias_mm: [60, -250, 33], bias_map_mm: BIAS_MAP_MM } },
  ],
  [
    "noise tabled by elevation",
    0.4,
    {
      gps: {
        white_noise_mm: [12, 10, 8, 6, 5, 4, 3, 3, 3, 3],
        correlated_noise_mm: [10, 9, 8, 7, 6, 5, 4, 4, 4, 4],
      },
    },
  ],
  [
    "slow, jittery sensors",
    0.35,
    {
      spacecraft: { rate_deg_s: [0, 0, 3], control: FREE },
      scheduler: {
        gyro_latency_ms: 300,
        gyro_jitter_ms: 400,
        gps_latency_ms: 1200,
        gps_jitter_ms: 700,
      },
    },
  ],
])("with %s", (_, limit_deg, input) => {
  it("is valid, accurate and honest", async () => {
    const scenario = { ...input, duration_s: 3600, gyro: { frames_per_tick: 2, ...input.gyro } };
    const log = await flyScenario(scenario, { cadence_s: input.gps?.interval_s ?? 10 });
    const score = log.score();
    expect(score.valid).toBeGreaterThanOrEqual(0.98);
    expect(score.within3).toBeGreaterThanOrEqual(0.97);
    expect(score.rss_deg).toBeLessThan(limit_deg);
    expect(log.resets).toBe(0);
    const alarms = log.events.filter(({ id }) => /^(gyro|baseline|channel|packet)_/.test(id));
    expect(alarms).toEqual([]);
  });
});
