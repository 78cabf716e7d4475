import { L1_WAVELENGTH_M } from "../../host/common/constants.js";
import { Random } from "../../host/common/random.js";
import { randomSituation } from "../../host/studies/budget/cold-starts.js";
import { DEG, flyScenario } from "./flying.js";

export function randomStart(seed, side_m) {
  return { ...randomSituation(seed), duration_s: 62, array: { side_m } };
}

/** The same, with cable delays that the module is not told. */
export function startWithUnknownDelays(seed, side_m) {
  const random = new Random(seed, "cable delays");
  const line_bias_mm = [0, 1, 2].map(() => 1000 * L1_WAVELENGTH_M * (random.uniform() - 0.5));
  const truth = { actual: { array: { line_bias_mm } } };
  return { ...randomStart(seed, side_m), duration_s: 135, gyro: { frames_per_tick: 1 }, truth };
}

/** A compass of two receivers, about level, on a roof anywhere on Earth or in any orbit. */
export function startWithLoneBaseline(seed) {
  const random = new Random(seed, "lone baseline");
  const within = (limit) => limit * (2 * random.uniform() - 1);
  const { orbit, ...situation } = randomSituation(seed);
  const site = { latitude_deg: Math.asin(within(1)) / DEG, longitude_deg: within(180) };
  const tilt_deg = seed % 2 ? 30 : 10;
  return {
    ...situation,
    ...(seed % 2 ? { orbit } : { frame: "rooftop", site }),
    duration_s: 60,
    spacecraft: { attitude_deg: [within(tilt_deg), within(tilt_deg), within(180)] },
    array: { baselines_m: [[1, 0, 0]], separate_clocks: true },
    gyro: { frames_per_tick: 1 },
    gps: { systems: ["G", "E", "C"], channels: 32 },
  };
}

/** Flies to `after_s` past the first fix. Null unless `wanted(satellites in view)` holds at the first epoch. */
async function coldStart(input, wanted, after_s) {
  let epochs = 0;
  let inView = 0;
  let first_s = 0;
  let fix;
  const log = await flyScenario(input, {
    sensors: (sensors, t) => {
      for (const epoch of sensors.epochs) {
        if (epochs++ === 0) [inView, first_s] = [epoch.satellites.length, t];
      }
    },
    until: ({ ticks }) => {
      if (ticks.at(-1)?.valid === 1) fix ??= ticks.at(-1);
      return (epochs > 0 && !wanted(inView)) || ticks.at(-1)?.t >= fix?.t + after_s;
    },
  });
  if (!wanted(inView)) return null;
  return {
    locked: fix !== undefined,
    wrong: log.score(0).misleading_s > 0,
    epochs: log.all("Navigation").filter(({ t }) => t <= fix?.t).length,
    time_s: fix?.t - first_s,
  };
}

/** Runs starts from consecutive seeds until `count` of them have had a wanted sky. */
export async function coldStarts(count, inputOf, wanted, after_s = 0) {
  const starts = [];
  for (let seed = 1; starts.length < count; seed++) {
    const start = await coldStart(inputOf(seed), wanted, after_s);
    if (start) starts.push({ seed, ...start });
  }
  const share = (test) => starts.filter(test).length / count;
  return {
    count,
    wrong: starts.filter((start) => start.wrong).map(({ seed }) => seed),
    inThreeEpochs: share((start) => start.locked && start.epochs <= 3),
    inTenSeconds: share((start) => start.locked && start.time_s <= 10),
    inOneMinute: share((start) => start.locked && start.time_s <= 60),
    inTwoMinutes: share((start) => start.locked && start.time_s <= 120),
  };
}
