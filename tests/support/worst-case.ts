/** Flights made to be costly. Each is one choice for every key of `CHOICES`, which a search can vary. */
import { Random } from "../../host/common/random.js";
import { LIMITS } from "../../host/link/definitions/limits.js";
import { encode } from "./tape.js";

const MAP_MM = Array.from({ length: 36 }, (_, term) => 1 / (1 + term));
const TABLE_MM = [7, 7, 6, 6, 5, 5, 5, 4, 4, 4];
const [COS, SIN] = [0.8, 0.6];
const SKEWED_AXES = [
  [COS, SIN * COS, SIN * SIN],
  [-SIN, COS * COS, COS * SIN],
  [0, -SIN, COS],
];
const FULL_INERTIA = [
  [4.5, 0.1, 0.2],
  [0.1, 5.5, 0.3],
  [0.2, 0.3, 1.8],
];
const STIFF_WHEELS = { bias_n_m_s: [0, 3, 0], max_momentum_n_m_s: 10, max_torque_n_m: 1 };
const ARRAYS = {
  "1 m": { side_m: 1 },
  "0.1 m": { side_m: 0.1 },
  "7 m": { side_m: 7 },
  "10 m": {
    baselines_m: [
      [10, 0, 0],
      [0, 10, 0],
    ],
  },
  lone: { baselines_m: [[1, 0, 0]] },
};
const NOISES_MM = { flat: 5, table: TABLE_MM, quiet: 1 };
const SHARES = [0, 0.02, 0.1, 0.3, 0.9];
const NO_YES = [false, true];

/** The first of each is the mildest. A share is of the epochs, satellites or ticks that have that trouble. */
export const CHOICES = {
  seed: Array.from({ length: 50 }, (_, index) => index + 1),
  frame: ["orbit", "rooftop"],
  array: Object.keys(ARRAYS),
  noise: Object.keys(NOISES_MM),
  systems: ["G", "GE", "GECJ"],
  channels: [6, 12, 32],
  satellites: [12, 5, 8, 32],
  interval_s: [1, 2, 5],
  rate_deg_s: [0, 0.3, 3],
  separateClocks: NO_YES,
  biasMap: NO_YES,
  skewed: NO_YES,
  wheels: NO_YES,
  unknownDelays: NO_YES,
  wildRanges: SHARES,
  wildRates: SHARES,
  strayPhases: SHARES,
  turnedPhases: SHARES,
  gyroJolts: SHARES,
  missedTicks: [0, 0.02, 0.1],
  validations: SHARES,
  burst: [1, 2, 4],
  manoeuvres: [0, 0.02, 0.3],
  resets: [0, 0.01, 0.05],
  checkpoints: SHARES,
  falseHeaders: SHARES,
};

export const MILD = Object.fromEntries(
  Object.entries(CHOICES).map(([key, [first]]) => [key, first]),
);

/** Where the search starts: the costliest that it has found so far. */
export const COSTLIEST = {
  "six channels": {
    ...MILD,
    seed: 40,
    noise: "table",
    interval_s: 2,
    rate_deg_s: 0.3,
    biasMap: true,
    skewed: true,
    wildRanges: 0.1,
    wildRates: 0.02,
    strayPhases: 0.1,
    gyroJolts: 0.1,
    missedTicks: 0.02,
    validations: 0.3,
    manoeuvres: 0.02,
    checkpoints: 0.02,
    falseHeaders: 0.1,
  },
  folds: {
    ...MILD,
    seed: 2,
    noise: "table",
    systems: "GECJ",
    channels: 32,
    satellites: 32,
    rate_deg_s: 0.3,
    separateClocks: true,
    skewed: true,
    unknownDelays: true,
    strayPhases: 0.3,
    gyroJolts: 0.1,
    missedTicks: 0.1,
    validations: 0.1,
    burst: 4,
    resets: 0.01,
    checkpoints: 0.9,
    falseHeaders: 0.9,
  },
  "wild ranges": {
    ...MILD,
    seed: 20,
    noise: "table",
    systems: "GECJ",
    satellites: 32,
    rate_deg_s: 3,
    separateClocks: true,
    biasMap: true,
    unknownDelays: true,
    wildRanges: 0.3,
    wildRates: 0.1,
    strayPhases: 0.1,
    gyroJolts: 0.02,
    missedTicks: 0.1,
    validations: 0.02,
    resets: 0.05,
    checkpoints: 0.9,
    falseHeaders: 0.3,
  },
};

/** A scenario, and options for `flyScenario`. */
export function flightOf(choices) {
  const { seed, frame, skewed, rate_deg_s } = choices;
  const noise_mm = NOISES_MM[choices.noise];
  const array = {
    ...ARRAYS[choices.array],
    mask_deg: -30,
    separate_clocks: choices.separateClocks,
  };
  if (choices.biasMap) array.bias_map_mm = (array.baselines_m ?? [1, 2, 3]).map(() => MAP_MM);
  const scenario = {
    ...{ seed, frame, array, duration_s: 40 },
    spacecraft: {
      rate_deg_s: [rate_deg_s / 3, rate_deg_s / 2, rate_deg_s],
      ...(skewed && { inertia_kg_m2: FULL_INERTIA }),
      ...(choices.wheels && frame === "orbit" && { wheels: STIFF_WHEELS }),
    },
    gyro: { frames_per_tick: 1, ...(skewed && { input_axes: SKEWED_AXES }) },
    gps: {
      systems: [...choices.systems],
      channels: choices.channels,
      max_satellites: choices.satellites,
      interval_s: choices.interval_s,
      white_noise_mm: noise_mm,
      correlated_noise_mm: noise_mm,
    },
    truth: { actual: choices.unknownDelays ? { array: { line_bias_mm: [60, -40, 85] } } : {} },
  };
  const random = new Random(seed, "harassment");
  return {
    scenario,
    options: { sensors: spoiling(choices, random), bytes: crowding(choices, random) },
  };
}

function spoiling(choices, random) {
  const sometimes = (share) => random.uniform() < share;
  return ({ epochs, gyro }) => {
    for (const { satellites } of epochs) {
      const wild_m = 10 ** (3 + 4 * random.uniform());
      const turn_cyc = sometimes(choices.turnedPhases) ? 0.3 * random.normal() : 0;
      for (const satellite of satellites) {
        if (sometimes(choices.wildRanges)) satellite.pseudorange_m += wild_m * random.normal();
        if (sometimes(choices.wildRates)) satellite.range_rate_m_s += 100;
        if (sometimes(choices.strayPhases)) satellite.phase_cyc[0] += 0.4 * random.uniform();
        if (satellite.prn % 2 === 0) satellite.phase_cyc[0] += turn_cyc;
      }
    }
    const jolt_rad_s = sometimes(choices.gyroJolts) ? 1e-3 * random.normal() : 0;
    for (const frame of gyro) frame.rate_rad_s = frame.rate_rad_s.map((rate) => rate + jolt_rad_s);
  };
}

function crowding(choices, random) {
  const sometimes = (share) => random.uniform() < share;
  const burst = (share, count, name, body = {}) =>
    Array(sometimes(share) ? count : 0).fill({ name, body });
  const header = encode({
    name: "WriteCheckpoint",
    body: { part: 0, data: Array(LIMITS.CHECKPOINT_PART_BYTES).fill(0) },
  }).subarray(0, 6);
  return (inbox, t) => {
    if (t <= 0) return inbox;
    if (sometimes(choices.missedTicks)) return Buffer.alloc(0);
    const commands = encode(
      ...burst(choices.validations, choices.burst, "SetGpsInterval", {
        interval_s: choices.interval_s,
      }),
      ...burst(choices.manoeuvres, 1, "StartManoeuvre", { limit_s: 5 }),
      ...burst(choices.resets, 7 * choices.burst - 2, "ResetFilter"),
      ...burst(choices.checkpoints, 1, "SaveCheckpoint"),
    );
    const room = sometimes(choices.falseHeaders)
      ? LIMITS.INBOX_BYTES - inbox.length - commands.length
      : 0;
    return Buffer.concat([inbox, commands, Buffer.alloc(Math.max(room, 0), header)]).subarray(
      0,
      LIMITS.INBOX_BYTES,
    );
  };
}
