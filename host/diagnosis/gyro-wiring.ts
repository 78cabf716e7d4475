/** Finds the order, signs, unit and time offset with which the gyro data best explain the phases. */
import { RAD_PER_DEG, RAD_S_PER_DEG_H } from "../common/constants.js";
import { sumOf } from "../common/numbers.js";
import { triple, type Vec3 } from "../common/vector.js";
import type { Scenario } from "../formats/scenario/schema.js";
import type { GyroTrack } from "./gyro-track.js";
import type { Turn } from "./phase-turns.js";
import { isCovered, rateMoments, type RateMoments } from "./rate-moments.js";

export interface Wiring {
  /** The column in which each gyro's rate is found. */
  columns: Vec3;
  /** Of each gyro. */
  signs: Vec3;
  /** The data over the rate in rad/s. */
  factor: number;
  /** The tags less GPS time. */
  late_s: number;
}

/** Evidence is twice the log of a likelihood ratio, against gyros that tell nothing. */
interface Scored extends Wiring {
  evidence: number;
}

const ORDERS: readonly Vec3[] = [
  [0, 1, 2],
  [1, 0, 2],
  [2, 1, 0],
  [0, 2, 1],
  [1, 2, 0],
  [2, 0, 1],
];
/** Each mistake must earn this much, so that the simplest explanation wins. */
const COST_OF_A_MISTAKE = 12;
/** More for an offset that the files' starts do not suggest: in a spin it can mimic other mistakes. */
const COST_OF_ANY_OFFSET = 30;
/** By which the best must beat the stated wiring, after those costs. */
const NEEDED_LEAD = 20;
/** What the module itself can learn is no mistake. */
const LEARNABLE_BIAS_RAD_S = 1.2 * RAD_PER_DEG;
const LEARNABLE_FACTOR = 1.25;
/** Keeps a perfect fit from counting without limit. */
const FLOOR_RAD_S = 0.001 * RAD_PER_DEG;
const NEARLY = 0.95;
const OFFSETS = {
  reach_s: 120,
  nearStart_s: 24,
  coarse_s: 6,
  fineReach_s: 6,
  fine_s: 1,
  least_s: 1,
};

/** Null if the stated wiring holds, or the motion cannot tell. `startLate_s` hints at an offset. */
export function miswiring(
  turns: readonly Turn[],
  track: GyroTrack,
  scenario: Scenario,
  startLate_s: number,
): Wiring | null {
  const judge = new Judge(scenario);
  const at = (late_s: number, some: readonly Turn[]): Scored => {
    const best = judge.best(rateMoments(some, track, scenario, late_s));
    const hinted = Math.abs(late_s - startLate_s) <= OFFSETS.nearStart_s;
    const cost = late_s === 0 ? 0 : hinted ? COST_OF_A_MISTAKE : COST_OF_ANY_OFFSET;
    return { ...best, late_s, evidence: best.evidence - cost };
  };
  // A few turns more or fewer move the evidence as much as a small offset does.
  const coveredAt = (offsets_s: readonly number[]): Turn[] =>
    turns.filter((turn) => offsets_s.every((late_s) => isCovered(turn, track, scenario, late_s)));

  const bestAround = (centre_s: number, reach_s: number): Scored =>
    strongest(
      offsetsAround_s(centre_s, reach_s, OFFSETS.coarse_s).map((late_s) => at(late_s, turns)),
    );
  const small = bestAround(0, OFFSETS.reach_s);
  const hinted = bestAround(Math.round(startLate_s), OFFSETS.nearStart_s);
  // A periodic motion fits several offsets alike, and then files that begin far apart decide.
  const share = Math.abs(startLate_s) > OFFSETS.reach_s ? NEARLY : 1;
  const rough = hinted.evidence >= share * small.evidence ? hinted : small;
  const fine_s = offsetsAround_s(rough.late_s, OFFSETS.fineReach_s, OFFSETS.fine_s);
  const common = coveredAt(fine_s);
  const shifted = strongest(fine_s.map((late_s) => at(late_s, common)));
  const shared = coveredAt([0, shifted.late_s]);
  const lead =
    shared.length > common.length / 2
      ? at(shifted.late_s, shared).evidence - at(0, shared).evidence
      : shifted.evidence - at(0, turns).evidence;
  if (lead > NEEDED_LEAD) return shifted;

  const unshifted = at(0, turns);
  const stated = judge.stated(rateMoments(turns, track, scenario, 0));
  return unshifted.evidence > stated + NEEDED_LEAD ? unshifted : null;
}

function offsetsAround_s(centre_s: number, reach_s: number, step_s: number): number[] {
  return Array.from(
    { length: (2 * reach_s) / step_s + 1 },
    (_, index) => centre_s - reach_s + index * step_s,
  ).filter((late_s) => Math.abs(late_s) >= OFFSETS.least_s);
}

function strongest<Each extends { evidence: number }>(all: readonly Each[]): Each {
  return all.reduce((best, each) => (each.evidence > best.evidence ? each : best));
}

class Judge {
  private readonly gyros: number[];
  private readonly allowedBias_rad_s: number;

  constructor({ gyro }: Scenario) {
    this.gyros = [0, 1, 2].filter((axis) => gyro.axes[axis]);
    this.allowedBias_rad_s = LEARNABLE_BIAS_RAD_S + 4 * gyro.turn_on_bias_deg_h * RAD_S_PER_DEG_H;
  }

  stated(moments: readonly RateMoments[]): number {
    return sumOf(this.gyros.map((gyro) => this.evidence(moments, gyro, gyro, 1)));
  }

  best(moments: readonly RateMoments[]): Omit<Scored, "late_s"> {
    const orders = ORDERS.filter((columns) =>
      this.gyros.every((gyro) => this.gyros.includes(columns[gyro])),
    );
    return strongest(
      orders.flatMap((columns) => {
        const fitted = this.fittedFactor(moments, columns);
        const differs =
          Math.abs(Math.log(fitted)) > Math.log(LEARNABLE_FACTOR) && fitted < Infinity;
        return (differs ? [1, fitted] : [1]).map((factor) => this.signed(moments, columns, factor));
      }),
    );
  }

  private signed(
    moments: readonly RateMoments[],
    columns: Vec3,
    factor: number,
  ): Omit<Scored, "late_s"> {
    const each = triple((gyro) =>
      strongest(
        [1, -1].map((sign) => ({
          sign,
          evidence: this.gyros.includes(gyro)
            ? this.evidence(moments, gyro, columns[gyro], sign / factor) -
              (sign < 0 ? COST_OF_A_MISTAKE : 0)
            : 0,
        })),
      ),
    );
    const moved = columns.filter((column, gyro) => column !== gyro).length;
    const mistakes = Math.max(moved - 1, 0) + Number(factor !== 1);
    return {
      columns,
      signs: triple((gyro) => each[gyro].sign),
      factor,
      evidence: sumOf(each.map(({ evidence }) => evidence)) - mistakes * COST_OF_A_MISTAKE,
    };
  }

  /** The gyros are far quieter than the phases, so they are the regressor. */
  private fittedFactor(moments: readonly RateMoments[], columns: Vec3): number {
    const total = (term: (each: RateMoments, gyro: number) => number): number =>
      sumOf(moments.flatMap((each) => this.gyros.map((gyro) => term(each, gyro))));
    return (
      total(({ read }, gyro) => read.variance[columns[gyro]]) /
      total(({ covariance }, gyro) => Math.abs(covariance[gyro][columns[gyro]]))
    );
  }

  /** Never negative: a broken gyro fits no wiring, and must not favour the least bad one. */
  private evidence(
    moments: readonly RateMoments[],
    gyro: number,
    column: number,
    gain: number,
  ): number {
    const misfit = ({ read, due, covariance }: RateMoments, by: number): number =>
      due.variance[gyro] -
      2 * by * covariance[gyro][column] +
      by ** 2 * read.variance[column] +
      Math.max(Math.abs(by * read.mean[column] - due.mean[gyro]) - this.allowedBias_rad_s, 0) ** 2 +
      FLOOR_RAD_S ** 2;
    return sumOf(
      moments.map((each) =>
        Math.max(each.count * Math.log(misfit(each, 0) / misfit(each, gain)), 0),
      ),
    );
  }
}
