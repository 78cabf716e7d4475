/**
 * Three baselines in a plane are linearly dependent, and so are the changes of their phases, whatever
 * the attitude. Crossed cables break that sum, and show themselves by the sum that holds instead.
 */
import { US_PER_S } from "../common/constants.js";
import { median } from "../common/numbers.js";
import { cross, dot, norm, scale, triple, unit, type Vec3 } from "../common/vector.js";
import type { ReceiverSample } from "../formats/samples.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { baselines_m, baselinesInUse } from "../formats/scenario/values.js";
import { wavelengthOf_m } from "../scoring/offset-groups.js";

/** Antenna 0 is the master. */
export const ANTENNA_PAIRS = [
  [1, 2],
  [1, 3],
  [2, 3],
  [0, 1],
  [0, 2],
  [0, 3],
];

export interface Crossings {
  /** Pairs of antennas whose exchange would explain the phases. */
  exchanged: number[][];
  /** Baselines, from 0, whose inverted sign would. */
  inverted: number[];
}

/** Long enough for the sky to move by several times the noise. */
const SPAN_US = 120 * US_PER_S;
const MAX_OUT_OF_PLANE_M = 0.02;
const BROKEN_M = 0.08;
const HOLDS_M = 0.035;
const LEAST_BROKEN = 12;
const LEAST_BROKEN_SHARE = 0.1;
const LEAST_HELD_SHARE = 0.75;

export class PhaseClosure {
  /** Unit weights of the three phases; null if the array has no such sum. */
  private readonly stated: Vec3 | null;
  /** For each pair's exchange, then for each baseline's inversion. */
  private readonly rivals: { weights: Vec3; held: number }[];
  private earlier: ReceiverSample | null = null;
  private tested = 0;
  private broken = 0;

  constructor(private readonly scenario: Scenario) {
    const stated = (this.stated = closureOf(scenario));
    const rivals = stated
      ? [
          ...ANTENNA_PAIRS.map((pair) => exchanging(stated, pair)),
          ...triple((inverted) => triple((at) => (at === inverted ? -stated[at] : stated[at]))),
        ]
      : [];
    this.rivals = rivals.map((weights) => ({ weights, held: 0 }));
  }

  /** Its satellites must be of one offset group. */
  add(epoch: ReceiverSample): void {
    const { earlier, stated } = this;
    if (!stated || (earlier && epoch.time_us - earlier.time_us < SPAN_US)) return;
    this.earlier = epoch;
    for (const change_m of earlier ? this.changes_m(earlier, epoch) : []) {
      this.tested++;
      if (Math.abs(dot(stated, change_m)) < BROKEN_M) continue;
      this.broken++;
      for (const rival of this.rivals) {
        if (Math.abs(dot(rival.weights, change_m)) < HOLDS_M) rival.held++;
      }
    }
  }

  result(): Crossings {
    const isBroken = this.broken >= Math.max(LEAST_BROKEN, LEAST_BROKEN_SHARE * this.tested);
    const most = Math.max(...this.rivals.map(({ held }) => held), LEAST_HELD_SHARE * this.broken);
    const fits = (rival: number): boolean => isBroken && this.rivals[rival].held >= most;
    return {
      exchanged: ANTENNA_PAIRS.filter((_, at) => fits(at)),
      inverted: [0, 1, 2].filter((baseline) => fits(ANTENNA_PAIRS.length + baseline)),
    };
  }

  private changes_m(earlier: ReceiverSample, later: ReceiverSample): Vec3[] {
    const changes_m = later.satellites
      .map((sample) => {
        const { prn, phase_cyc } = sample;
        const before_cyc = earlier.satellites.find((each) => each.prn === prn)?.phase_cyc;
        return triple(
          (at) => ((phase_cyc[at] ?? NaN) - (before_cyc?.[at] ?? NaN)) * wavelengthOf_m(sample),
        );
      })
      .filter((change_m) => !change_m.some(Number.isNaN));
    if (!this.scenario.array.separate_clocks) return changes_m;
    // The clocks are common to all satellites, so one of those in the middle is taken from the rest.
    const middle_m = median(changes_m.map(([first_m]) => first_m));
    const reference_m = changes_m.find(([first_m]) => first_m === middle_m) ?? [0, 0, 0];
    return changes_m
      .filter((change_m) => change_m !== reference_m)
      .map((change_m) => triple((at) => (change_m[at] - reference_m[at]) * Math.SQRT1_2));
  }
}

function closureOf(scenario: Scenario): Vec3 | null {
  if (baselinesInUse(scenario).includes(false)) return null;
  const all_m = baselines_m(scenario);
  const areas = triple((at) => cross(all_m[(at + 1) % 3], all_m[(at + 2) % 3]));
  const normal = areas.reduce((a, b) => (norm(b) > norm(a) ? b : a));
  const weights = unit(triple((at) => dot(areas[at], normal)));
  const left_m = triple((axis) =>
    dot(
      weights,
      triple((at) => all_m[at][axis]),
    ),
  );
  return norm(left_m) < MAX_OUT_OF_PLANE_M ? weights : null;
}

function exchanging([first, second, third]: Vec3, [a, b]: readonly number[]): Vec3 {
  const byAntenna = [-(first + second + third), first, second, third];
  [byAntenna[a], byAntenna[b]] = [byAntenna[b], byAntenna[a]];
  const weights = triple((at) => byAntenna[at + 1]);
  return scale(weights, 1 / norm(weights));
}
