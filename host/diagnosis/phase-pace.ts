/**
 * Roughly how fast the body turns, from how fast the phases change. It needs no attitude, so it still
 * speaks when rates in a wrong unit have left the module with none.
 */
import { RAD_PER_DEG } from "../common/constants.js";
import { median, sumOf } from "../common/numbers.js";
import { norm, triple } from "../common/vector.js";
import type { ReceiverSample } from "../formats/samples.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { baselines_m } from "../formats/scenario/values.js";
import { wavelengthOf_m } from "../scoring/offset-groups.js";
import type { GyroTrack } from "./gyro-track.js";

const SPANS_KEPT = 60;
const LEAST_SPANS = 5;
const SHORTEST_S = 8;
const LONGEST_S = 60;
const LEAST_SATELLITES = 4;
/** The spread over a usual sky of a unit vector's projection. */
const SKY_SPREAD = 0.4;
/** A slower rate may be a bias, and a smaller ratio this measure's own error. */
const LEAST_RATE_RAD_S = 2.5 * RAD_PER_DEG;
const LEAST_RATIO = 10;
/** Only a frozen or saturated gyro is steadier. */
const FROZEN_RAD_S = 1e-9;

export class PhasePace {
  private readonly spans: { from_s: number; to_s: number; rate_rad_s: number }[] = [];
  private earlier: { at_s: number; epoch: ReceiverSample } | null = null;

  constructor(private readonly scenario: Scenario) {}

  /** The satellites of an epoch must be of one offset group. */
  add(elapsed_s: number, epochs: readonly ReceiverSample[]): void {
    const { earlier, spans } = this;
    const span_s = elapsed_s - (earlier?.at_s ?? -Infinity);
    if (epochs.length === 0 || spans.length >= SPANS_KEPT || span_s < SHORTEST_S) return;
    this.earlier = { at_s: elapsed_s, epoch: epochs[0] };
    if (!earlier || span_s > LONGEST_S) return;
    const turn_rad = this.turn_rad(earlier.epoch, epochs[0]);
    if (turn_rad > 0)
      spans.push({ from_s: earlier.at_s, to_s: elapsed_s, rate_rad_s: turn_rad / span_s });
  }

  /** The gyros' rate over the phases', within a factor of about three; null unless it is absurd. */
  excessOf(track: GyroTrack): number | null {
    const read = this.spans
      .map(({ from_s, to_s }) =>
        triple(
          (axis) =>
            (this.scenario.gyro.axes[axis] && track.meanRate_rad_s(axis, from_s, to_s)) || 0,
        ),
      )
      .filter((rates_rad_s) => norm(rates_rad_s) > 0);
    if (read.length < LEAST_SPANS) return null;
    const [before, last] = read.slice(-2);
    const moving = triple((axis) => Math.abs(last[axis] - before[axis]) > FROZEN_RAD_S);
    const read_rad_s =
      median(read.map((each) => norm(triple((axis) => (moving[axis] ? each[axis] : 0))))) ?? 0;
    const ratio = read_rad_s / (median(this.spans.map(({ rate_rad_s }) => rate_rad_s)) ?? Infinity);
    return read_rad_s > LEAST_RATE_RAD_S && ratio > LEAST_RATIO ? ratio : null;
  }

  /** By the baseline that moved most, since one that lies along the axis does not move. */
  private turn_rad(earlier: ReceiverSample, later: ReceiverSample): number {
    const turns_rad = baselines_m(this.scenario).map((baseline_m, at) => {
      const changes_cyc = later.satellites.flatMap(({ prn, phase_cyc }) => {
        const before_cyc = earlier.satellites.find((each) => each.prn === prn)?.phase_cyc[at];
        const change_cyc = (phase_cyc[at] ?? NaN) - (before_cyc ?? NaN);
        return Number.isNaN(change_cyc) ? [] : [change_cyc];
      });
      const count = changes_cyc.length;
      if (count < LEAST_SATELLITES) return 0;
      const mean_cyc = sumOf(changes_cyc) / count;
      const spread_cyc =
        Math.hypot(...changes_cyc.map((each) => each - mean_cyc)) / Math.sqrt(count - 1);
      return (spread_cyc * wavelengthOf_m(later.satellites[0])) / (SKY_SPREAD * norm(baseline_m));
    });
    return Math.max(...turns_rad);
  }
}
