/** The rates that the gyros read against those that the phases show, as means and covariances. */
import { RAD_S_PER_DEG_H } from "../common/constants.js";
import { dot, type Mat3, triple, type Vec3 } from "../common/vector.js";
import type { Scenario } from "../formats/scenario/schema.js";
import type { GyroTrack } from "./gyro-track.js";
import type { Turn } from "./phase-turns.js";

export interface RateMoments {
  /** Of spans that do not overlap. */
  count: number;
  /** What each column of the gyro data holds. */
  read: { mean: Vec3; variance: Vec3 };
  /** What each gyro should have read, in rad/s. */
  due: { mean: Vec3; variance: Vec3 };
  /** Of gyro i's due rate with column j. */
  covariance: Mat3;
}

/** Short spans resolve quick motion, and long ones lift slow motion out of the phases' noise. */
const SPANS_S = [20, 120];
const LEAST_SPANS = 8;
/** A row has three angles as read, three as due, and then its length in time. */
const RATES = 6;

/** One set for each length of span that there is enough data for. The tags are `late_s` late. */
export function rateMoments(
  turns: readonly Turn[],
  track: GyroTrack,
  { gyro }: Scenario,
  late_s: number,
): RateMoments[] {
  const rows: number[][] = [];
  for (const turn of turns) {
    const { from_s, to_s, turn_B_rad } = turn;
    const span_s = to_s - from_s;
    const read = readAngles_rad(turn, track, gyro, late_s);
    if (read.some(Number.isNaN)) continue;
    const due = triple(
      (axis) =>
        gyro.scale[axis] * dot(gyro.input_axes[axis], turn_B_rad) +
        gyro.offset_deg_h[axis] * RAD_S_PER_DEG_H * span_s,
    );
    rows.push([read[0], read[1], read[2], due[0], due[1], due[2], span_s]);
  }
  return SPANS_S.map((span_s) => momentsOver(rows, span_s)).filter(
    ({ count }) => count >= LEAST_SPANS,
  );
}

/** Whether every gyro in use has samples for this turn. */
export function isCovered(
  turn: Turn,
  track: GyroTrack,
  { gyro }: Scenario,
  late_s: number,
): boolean {
  return !readAngles_rad(turn, track, gyro, late_s).some(Number.isNaN);
}

function readAngles_rad(
  { from_s, to_s }: Turn,
  track: GyroTrack,
  { axes }: Scenario["gyro"],
  late_s: number,
): Vec3 {
  return triple((axis) =>
    axes[axis] ? (to_s - from_s) * track.meanRate_rad_s(axis, from_s + late_s, to_s + late_s) : 0,
  );
}

/** A span ends at every row, so that the result does not hang on where the spans are cut. */
function momentsOver(rows: readonly number[][], span_s: number): RateMoments {
  const window = new Float64Array(RATES + 1);
  const sums = new Float64Array(RATES);
  const products = new Float64Array(RATES * RATES);
  let [first, spans, total_s] = [0, 0, 0];
  for (const row of rows) {
    total_s += row[RATES];
    for (let at = 0; at <= RATES; at++) window[at] += row[at];
    for (; Math.round(window[RATES] - rows[first][RATES]) >= span_s; first++) {
      for (let at = 0; at <= RATES; at++) window[at] -= rows[first][at];
    }
    if (Math.round(window[RATES]) < span_s) continue;
    spans++;
    const per_s = 1 / window[RATES];
    for (let a = 0; a < RATES; a++) {
      sums[a] += window[a] * per_s;
      for (let b = 0; b <= a; b++) products[a * RATES + b] += window[a] * window[b] * per_s * per_s;
    }
  }
  const between = (a: number, b: number): number =>
    products[a * RATES + b] / spans - (sums[a] * sums[b]) / spans ** 2;
  const from = (offset: number): RateMoments["read"] => ({
    mean: triple((axis) => sums[offset + axis] / spans),
    variance: triple((axis) => between(offset + axis, offset + axis)),
  });
  return {
    count: Math.min(spans, total_s / span_s),
    read: from(0),
    due: from(3),
    covariance: triple((gyro) => triple((column) => between(3 + gyro, column))),
  };
}
