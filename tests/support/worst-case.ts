/** Flights made to be as costly as can be: every costly option at once, and faults in most ticks. */
import { Random } from "../../host/common/random.js";
import { encode } from "./tape.js";

const MAP_MM = Array.from({ length: 36 }, (_, term) => 1 / (1 + term));
const TABLE_MM = [7, 7, 6, 6, 5, 5, 5, 4, 4, 4];
const [COS, SIN] = [0.8, 0.6];

export const COSTLY = {
  spacecraft: {
    inertia_kg_m2: [
      [4.5, 0.1, 0.2],
      [0.1, 5.5, 0.3],
      [0.2, 0.3, 1.8],
    ],
  },
  array: { mask_deg: -30, bias_map_mm: [MAP_MM, MAP_MM, MAP_MM] },
  gyro: {
    input_axes: [
      [COS, SIN * COS, SIN * SIN],
      [-SIN, COS * COS, COS * SIN],
      [0, -SIN, COS],
    ],
  },
  gps: { interval_s: 1, white_noise_mm: TABLE_MM, correlated_noise_mm: TABLE_MM },
};

/** Options for `flyScenario`. */
export function harassment(seed) {
  const random = new Random(seed, "harassment");
  const sometimes = (share) => random.uniform() < share;
  const sensors = ({ epochs, gyro }) => {
    for (const { satellites } of epochs) {
      const wild_m = sometimes(0.5) ? 10 ** (3 + 4 * random.uniform()) : 0;
      const stray_cyc = sometimes(0.3) ? 0.4 * random.uniform() : 0;
      for (const satellite of satellites) {
        if (sometimes(0.2)) satellite.pseudorange_m += wild_m * random.normal();
        if (sometimes(0.1)) satellite.range_rate_m_s += 100;
        if (sometimes(0.15)) satellite.phase_cyc[0] += stray_cyc;
        if (satellite.prn % 5 === 0) satellite.phase_cyc[1] += 0.4;
      }
    }
    const jolt_rad_s = sometimes(0.1) ? 1e-3 * random.normal() : 0;
    for (const frame of gyro) frame.rate_rad_s = frame.rate_rad_s.map((rate) => rate + jolt_rad_s);
  };
  const repeated = (count, name, body = {}) => Array(count).fill({ name, body });
  const bytes = (inbox, t) => {
    const commands = [
      ...repeated(sometimes(0.3) ? 4 : 0, "SetGpsInterval", { interval_s: 1 }),
      ...repeated(sometimes(0.01) ? 1 : 0, "StartManoeuvre", { limit_s: 5 }),
      ...repeated(sometimes(0.005) ? 27 : 0, "ResetFilter"),
      ...repeated(sometimes(0.02) ? 1 : 0, "SaveCheckpoint"),
    ];
    return t > 0 ? Buffer.concat([inbox, encode(...commands)]) : inbox;
  };
  return { sensors, bytes };
}
