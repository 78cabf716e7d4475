/** The small turn by which one epoch's phases disagree with an attitude. */
import { sumOf } from "../common/numbers.js";
import {
  addScaled,
  cross,
  diagonal,
  dot,
  inverse,
  type Mat3,
  scale,
  transform,
  triple,
  type Vec3,
} from "../common/vector.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { baselines_m, baselinesInUse } from "../formats/scenario/values.js";
import { circularMean_m, wrappedTo_m } from "../scoring/offset-groups.js";

export interface Sighted {
  los_B: Vec3;
  phase_m: (number | null)[];
  wavelength_m: number;
}

/** One baseline's phases, less what the attitude predicts and a first guess of their offset. */
interface Residuals {
  baseline: number;
  guess_m: number;
  residuals_m: number[];
  slopes_m: Vec3[];
}

const LEAST_SATELLITES = 5;
/** Random phases leave 55 mm. */
const MAX_RMS_M = 0.022;
/** Leaves alone a turn that the array cannot see. */
const DAMPING_M2 = 1e-3;
/** An offset and a tilt look alike, so an epoch tells less of the offset than one phase would. */
const WEIGHT_PER_EPOCH = 0.3;
const SETTLED_WEIGHT = 1.5;
const MAX_WEIGHT = 20;

export class PhaseFit {
  private readonly baselines_m: Vec3[];
  private readonly inUse: boolean[];
  /** Each baseline's offset at the earlier epochs, which counts as `weight` phases. */
  private readonly offsets_m = [0, 0, 0];
  private weight = 0;
  private wavelength_m = 0;

  constructor(private readonly scenario: Scenario) {
    this.baselines_m = baselines_m(scenario);
    this.inUse = baselinesInUse(scenario);
  }

  /** Until the offsets are known, a tilt is several times noisier. */
  get isSettled(): boolean {
    return this.scenario.array.separate_clocks || this.weight >= SETTLED_WEIGHT;
  }

  /** The satellites must be of one offset group. Null if no attitude near this one fits. */
  correction_rad(sighted: readonly Sighted[]): Vec3 | null {
    if (sighted.length === 0) return null;
    // The offsets of one carrier say nothing of another's.
    if (sighted[0].wavelength_m !== this.wavelength_m) this.weight = 0;
    this.wavelength_m = sighted[0].wavelength_m;
    const all = this.baselines_m
      .map((_, baseline) => this.residualsOn(baseline, sighted))
      .filter(({ residuals_m }) => residuals_m.length >= LEAST_SATELLITES);
    if (all.length < Math.min(this.baselines_m.length, 2)) return null;
    const turn_rad = this.bestTurn_rad(all);
    const left_m = all.map(({ residuals_m, slopes_m }) =>
      residuals_m.map((residual_m, at) => residual_m - dot(slopes_m[at], turn_rad)),
    );
    const shifts_m = left_m.map((each_m) => sumOf(each_m) / (each_m.length + this.weight));
    const squares_m2 = left_m.flatMap((each_m, at) =>
      each_m.map((one_m) => (one_m - shifts_m[at]) ** 2),
    );
    const freedom = squares_m2.length - all.length - Math.min(all.length + 1, 3);
    if (!(sumOf(squares_m2) < freedom * MAX_RMS_M ** 2)) {
      this.weight = Math.max(this.weight - WEIGHT_PER_EPOCH, 0);
      return null;
    }
    all.forEach(({ baseline, guess_m }, at) => (this.offsets_m[baseline] = guess_m + shifts_m[at]));
    if (!this.scenario.array.separate_clocks) {
      this.weight = Math.min(this.weight + WEIGHT_PER_EPOCH, MAX_WEIGHT);
    }
    return turn_rad;
  }

  private residualsOn(baseline: number, sighted: readonly Sighted[]): Residuals {
    const baseline_m = this.baselines_m[baseline];
    const raw_m: number[] = [];
    const slopes_m: Vec3[] = [];
    for (const { los_B, phase_m } of sighted) {
      const measured_m = phase_m[baseline];
      if (measured_m === null || !this.inUse[baseline]) continue;
      raw_m.push(measured_m - dot(baseline_m, los_B));
      slopes_m.push(cross(baseline_m, los_B));
    }
    const guess_m =
      this.weight > 0 ? this.offsets_m[baseline] : circularMean_m(raw_m, this.wavelength_m);
    const residuals_m = raw_m.map((each_m) => wrappedTo_m(each_m - guess_m, this.wavelength_m));
    return { baseline, guess_m, residuals_m, slopes_m };
  }

  /** Least squares, with each baseline's offset eliminated. */
  private bestTurn_rad(all: readonly Residuals[]): Vec3 {
    let normal: Mat3 = diagonal([DAMPING_M2, DAMPING_M2, DAMPING_M2]);
    let right: Vec3 = [0, 0, 0];
    const accumulate = (slope_m: Vec3, residual_m: number, weight: number): void => {
      normal = triple((row) => addScaled(normal[row], slope_m, weight * slope_m[row]));
      right = addScaled(right, scale(slope_m, residual_m), weight);
    };
    for (const { residuals_m, slopes_m } of all) {
      slopes_m.forEach((slope_m, at) => accumulate(slope_m, residuals_m[at], 1));
      const total_m = triple((axis) => sumOf(slopes_m.map((slope_m) => slope_m[axis])));
      accumulate(total_m, sumOf(residuals_m), -1 / (slopes_m.length + this.weight));
    }
    return transform(inverse(normal), right);
  }
}
