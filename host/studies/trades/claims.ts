/** Each number that the thesis states in its text, beside ours. */
import * as designs from "./designs.js";
import { BASELINE, type Bench, type Design, inTurn, LARGE_M, SMALL_M } from "./designs.js";

/** A fitted number set one of our defaults, so to meet it confirms nothing. */
export type Mark = "fitted" | "predicted" | "not reproduced";

interface Published {
  name: string;
  /** Where the thesis states it. */
  section: string;
  unit: string;
  published: number;
  /** Ours meets it by lying near it, below it, or within its order of magnitude. */
  relation: "about" | "under" | "order of";
}

export interface Claim extends Published {
  measured: number;
  mark: Mark;
}

interface Source extends Published {
  fitted?: boolean;
  measure(bench: Bench): Promise<number>;
}

export const TOLERANCE = 0.06;

function attitude(name: string, section: string, published: number, design: Design): Source {
  const measure = async (bench: Bench): Promise<number> => (await bench.predict(design)).rss_deg;
  return { name, section, unit: "°", published, relation: "about", measure };
}

function growth(side_m: number): Source {
  const at = async (bench: Bench, interval_s: number): Promise<number> =>
    (await bench.predict({ side_m, interval_s })).rss_deg;
  return {
    name: `Error growth from GPS every 1 s to every 30 s, ${side_m} m array`,
    section: "8.1",
    unit: "°",
    published: 0.05,
    relation: "under",
    measure: async (bench) => (await at(bench, 30)) - (await at(bench, 1)),
  };
}

const FITTED: Source[] = [
  attitude("Error with a 1 m array, no gyros, GPS every 1 s", "5.2.1", 0.281, {
    side_m: LARGE_M,
    interval_s: 1,
    gyro: designs.NO_GYROS,
  }),
  attitude("Error with a 1 m array, no gyros, GPS every 10 s", "5.2.1", 0.316, {
    ...BASELINE,
    gyro: designs.NO_GYROS,
  }),
  attitude("Error with a 1 m array, suite 2 gyros, GPS every 10 s", "8.1", 0.2, BASELINE),
  {
    name: "Error that 200 mW buys, as our mean of the two arrays",
    section: "8.1",
    unit: "°",
    published: 0.25,
    relation: "about",
    measure: async (bench) => {
      const [large, small] = await inTurn([LARGE_M, SMALL_M], (side_m) =>
        bench.predict({ ...BASELINE, side_m }),
      );
      return (large.rss_deg + small.rss_deg) / 2;
    },
  },
  {
    name: "Total power with GPS every 10 s",
    section: "7.4",
    unit: "mW",
    published: 200,
    relation: "about",
    measure: async (bench) => (await bench.power(BASELINE)).total_mw,
  },
];

const FREE: Source[] = [
  attitude("Error with a 0.6 m array, suite 2 gyros, GPS every 10 s", "8.1", 0.3, {
    ...BASELINE,
    side_m: SMALL_M,
  }),
  attitude(
    "Error with a 1 m array, poor gyros and model, GPS every 1 s",
    "8.1",
    0.28,
    designs.poorlyAided(LARGE_M, 1),
  ),
  attitude(
    "Error with a 0.6 m array, poor gyros and model, GPS every 1 s",
    "8.1",
    0.45,
    designs.poorlyAided(SMALL_M, 1),
  ),
  growth(SMALL_M),
  growth(LARGE_M),
  {
    name: "Geometry (ADOP), 1 m array; the sky and the unit are guessed",
    section: "4.2.2",
    unit: "°/mm",
    published: 0.053,
    relation: "about",
    measure: async (bench) => (await bench.predict(BASELINE)).adop_deg_mm ?? NaN,
  },
  {
    name: "Floating-point operations a second",
    section: "7.2",
    unit: "",
    published: 1e5,
    relation: "under",
    measure: async (bench) => (await bench.power(BASELINE)).flops_per_s,
  },
  {
    name: "Power of the processor, modelled as the thesis's",
    section: "7.2",
    unit: "mW",
    published: 3,
    relation: "under",
    measure: async (bench) => (await bench.power(BASELINE)).ddp_mw,
  },
  {
    name: "Operations of an integer search, 1 m array, by our own method",
    section: "7.2",
    unit: "",
    published: 1e4,
    relation: "order of",
    measure: (bench) => bench.searchFlops(BASELINE),
  },
];

export function markOf(
  { published, relation, fitted }: Pick<Source, "published" | "relation" | "fitted">,
  measured: number,
): Mark {
  const ratio = measured / published;
  const met = {
    about: Math.abs(ratio - 1) <= TOLERANCE,
    under: ratio < 1,
    "order of": Math.round(Math.log10(ratio)) === 0,
  }[relation];
  return !met ? "not reproduced" : fitted ? "fitted" : "predicted";
}

export function checkClaims(bench: Bench): Promise<Claim[]> {
  const sources = [...FITTED.map((source) => ({ ...source, fitted: true })), ...FREE];
  return inTurn(sources, async (source) => {
    const { name, section, unit, published, relation } = source;
    const measured = await source.measure(bench);
    return { name, published, measured, unit, relation, mark: markOf(source, measured), section };
  });
}
