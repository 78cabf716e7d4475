/**
 * When and roughly where a receiver measured. This serves only to align receivers in time: some
 * tens of metres, or a tenth of a microsecond, are enough, and none of it reaches the flight module.
 */
import { EARTH_RATE_RAD_S, SPEED_OF_LIGHT_M_S, US_PER_S } from "../common/constants.js";
import { median } from "../common/numbers.js";
import {
  add,
  addScaled,
  inverse,
  type Mat3,
  norm,
  scale,
  subtract,
  transform,
  triple,
  unit,
  type Vec3,
} from "../common/vector.js";
import type { NavigationRecord } from "../formats/rinex/navigation.js";
import type { TrackedSample } from "../formats/samples.js";
import {
  broadcastState,
  type SatelliteState,
  turnedEast,
} from "../formats/orbits/broadcast-orbit.js";

export interface Tracked extends TrackedSample {
  orbit: NavigationRecord;
}

export interface Reception {
  /** What the receiver's clock read, and how far it was ahead of GPS time. */
  tag_us: number;
  clock_s: number;
  position_E_m: Vec3;
}

/** A satellite where it transmitted, and its pseudorange without its own clock. */
interface Ranging {
  sender_E_m: Vec3;
  range_m: number;
}

const TYPICAL_FLIGHT_S = 0.075;
const UNKNOWNS = 4;
const MAX_STEPS = 10;
/** After a step this short, what is left is under a millimetre. */
const LAST_STEP_M = 100;
/** Well above the atmosphere's delay at the horizon. */
const MAX_RESIDUAL_M = 300;

/** From one true instant of reception to another. */
export function between_s(from: Reception, to: Reception): number {
  return (to.tag_us - from.tag_us) / US_PER_S - (to.clock_s - from.clock_s);
}

/** Null if the pseudoranges fit neither a position of their own nor the earlier one. */
export function locate(tag_us: number, tracked: Tracked[], earlier_E_m?: Vec3): Reception | null {
  const rangings = tracked.flatMap(({ orbit, pseudorange_m }): Ranging | [] => {
    if (pseudorange_m === null) return [];
    const state = stateAt(orbit, tag_us, -pseudorange_m / SPEED_OF_LIGHT_M_S);
    const range_m = pseudorange_m + state.clock_s * SPEED_OF_LIGHT_M_S;
    return { sender_E_m: state.position_E_m, range_m };
  });
  const position_E_m = solveWithoutOutlier(rangings, earlier_E_m) ?? earlier_E_m;
  if (!position_E_m || rangings.length === 0) return null;
  const { centre, spread } = robustly(rangings.map((one) => residual_m(one, position_E_m)));
  if (spread > MAX_RESIDUAL_M) return null;
  return { tag_us, clock_s: centre / SPEED_OF_LIGHT_M_S, position_E_m };
}

/** What a pseudorange would be at a true instant with a perfect receiver clock, and no air. */
export function modelledRange_m(orbit: NavigationRecord, when: Reception, at_E_m: Vec3): number {
  let flight_s = TYPICAL_FLIGHT_S;
  let clock_s = 0;
  for (let pass = 0; pass < 2; pass++) {
    const state = stateAt(orbit, when.tag_us, -when.clock_s - flight_s);
    flight_s = norm(pathOf(state.position_E_m, at_E_m)) / SPEED_OF_LIGHT_M_S;
    clock_s = state.clock_s;
  }
  return (flight_s - clock_s) * SPEED_OF_LIGHT_M_S;
}

/** The median, and the median distance from it. */
export function robustly(values: readonly number[]): { centre: number; spread: number } {
  const centre = median(values) ?? 0;
  return { centre, spread: median(values.map((value) => Math.abs(value - centre))) ?? 0 };
}

function stateAt(orbit: NavigationRecord, time_us: number, later_s: number): SatelliteState {
  return broadcastState(orbit.elements, (time_us - orbit.toe_s * US_PER_S) / US_PER_S + later_s);
}

/** The Earth turns while the signal flies. */
function pathOf(sender_E_m: Vec3, receiver_E_m: Vec3): Vec3 {
  const flight_s = norm(subtract(sender_E_m, receiver_E_m)) / SPEED_OF_LIGHT_M_S;
  return subtract(turnedEast(sender_E_m, -EARTH_RATE_RAD_S * flight_s), receiver_E_m);
}

function residual_m({ sender_E_m, range_m }: Ranging, position_E_m: Vec3): number {
  return range_m - norm(pathOf(sender_E_m, position_E_m));
}

/** Four satellites fit anything, so they are believed only when nothing else is known. */
function solveWithoutOutlier(rangings: Ranging[], earlier_E_m?: Vec3): Vec3 | null {
  if (rangings.length < (earlier_E_m ? UNKNOWNS + 1 : UNKNOWNS)) return null;
  const guess_E_m = earlier_E_m ?? [0, 0, 0];
  let position_E_m = solve(rangings, guess_E_m);
  for (let out = 0; out < rangings.length && rangings.length > UNKNOWNS + 1; out++) {
    position_E_m ??= solve(rangings.toSpliced(out, 1), guess_E_m);
  }
  return position_E_m;
}

/** Gauss-Newton. Taking the mean out of the lines of sight takes the clock out of the problem. */
function solve(rangings: Ranging[], guess_E_m: Vec3): Vec3 | null {
  let position_E_m = guess_E_m;
  for (let step = 0; step < MAX_STEPS; step++) {
    const sights = rangings.map(({ sender_E_m }) => unit(subtract(position_E_m, sender_E_m)));
    const mean = scale(sights.reduce(add), 1 / sights.length);
    const residuals_m = rangings.map((one) => residual_m(one, position_E_m));
    let normal: Mat3 = triple((): Vec3 => [0, 0, 0]);
    let pull_m: Vec3 = [0, 0, 0];
    for (const [index, sight] of sights.entries()) {
      const row = subtract(sight, mean);
      normal = triple((axis) => addScaled(normal[axis], row, row[axis]));
      pull_m = addScaled(pull_m, row, residuals_m[index] - residuals_m[0]);
    }
    const step_m = transform(inverse(normal), pull_m);
    position_E_m = add(position_E_m, step_m);
    if (norm(step_m) < LAST_STEP_M) {
      const left_m = rangings.map((one) => residual_m(one, position_E_m));
      return Math.max(...left_m) - Math.min(...left_m) < MAX_RESIDUAL_M ? position_E_m : null;
    }
  }
  return null;
}
