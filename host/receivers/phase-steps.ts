/** How a receiver's phases change from one epoch to the next, beyond the satellites' own motion. */
import { L1_WAVELENGTH_M } from "../common/constants.js";
import { sumOf } from "../common/numbers.js";
import { between_s, modelledRange_m, type Reception, robustly, type Tracked } from "./reception.js";

export interface TimedEpoch extends Reception {
  /** Those with an ephemeris that may be used. */
  satellites: Tracked[];
}

const S_PER_MS = 1e-3;
/** But for their clocks' jumps, receivers measure at multiples of this. */
const GRID_MS = 10;
const MIN_SATELLITES = 4;
/** How much better the phases must fit without a step in time than with it. */
const DECISIVE_RATIO = 3;

/** By PRN. The receiver's clock is in each alike; the rest is the antenna's motion, air, or a slip. */
export function phaseSteps_m(from: TimedEpoch, to: TimedEpoch): Map<number, number> {
  const steps_m = new Map<number, number>();
  for (const { prn, phase_cyc, orbit } of to.satellites) {
    const earlier_cyc = from.satellites.find((other) => other.prn === prn)?.phase_cyc ?? null;
    if (phase_cyc === null || earlier_cyc === null) continue;
    const moved_m =
      modelledRange_m(orbit, to, from.position_E_m) -
      modelledRange_m(orbit, from, from.position_E_m);
    steps_m.set(prn, (phase_cyc - earlier_cyc) * L1_WAVELENGTH_M - moved_m);
  }
  return steps_m;
}

export function offGrid_ms(step_s: number): number {
  const step_ms = step_s / S_PER_MS;
  return Math.round(step_ms - GRID_MS * Math.round(step_ms / GRID_MS));
}

/**
 * When a clock jumps, the tag and the pseudoranges together say that the receiver measured whole
 * milliseconds off its grid. Some files say so although it kept to the grid. A millisecond moves
 * each range by up to 0.8 m, so the phases tell which it was. Returns the milliseconds that are false.
 */
export function falseStep_ms(from: TimedEpoch, to: TimedEpoch): number {
  const off_ms = offGrid_ms(between_s(from, to));
  if (off_ms === 0) return 0;
  const onGrid = { ...to, clock_s: to.clock_s + off_ms * S_PER_MS };
  const [asTold_m, without_m] = [to, onGrid].map((end) => [...phaseSteps_m(from, end).values()]);
  if (asTold_m.length < MIN_SATELLITES) return 0;
  return DECISIVE_RATIO * scatter(without_m) < scatter(asTold_m) ? off_ms : 0;
}

/** The mean distance from the median, but for the farthest, which may have slipped. */
function scatter(values: readonly number[]): number {
  const { centre } = robustly(values);
  const distances = values.map((value) => Math.abs(value - centre)).sort((a, b) => b - a);
  return sumOf(distances.slice(1)) / (values.length - 1);
}
