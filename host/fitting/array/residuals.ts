/** Measured less predicted phase, with the whole cycles that the module's attitude implies removed. */
import { L1_WAVELENGTH_M, M_PER_MM, RAD_PER_DEG } from "../../common/constants.js";
import { cross, triple, type Vec3 } from "../../common/vector.js";
import { boresight_B } from "../../formats/scenario/boresight.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { baselines_m, baselinesInUse, noiseTable_m } from "../../formats/scenario/values.js";
import {
  circularMean_m,
  grouped,
  groupOf,
  wavelengthOf_m,
  wrappedTo_m,
} from "../../scoring/offset-groups.js";
import { atElevation } from "../../world/interferometer.js";
import { elevationOf } from "../../world/visibility.js";
import { predicted_m } from "./corrections.js";
import type { FlownEpoch, Sighting } from "./flown-epochs.js";

export interface Residual {
  prn: number;
  baseline: number;
  /** The phases of a group share an offset, and a wavelength. */
  group: string;
  wavelength_m: number;
  los_B: Vec3;
  /** Its sensitivity to an error of the attitude, in m/rad. */
  lever_B_m: Vec3;
  value_m: number;
}

/** The attitude must predict a phase this well for its integer to be safe. */
const SAFE_SIGMA_M = L1_WAVELENGTH_M / 8;
const GATE_SIGMAS = 5;
/** A phase that is off by half a cycle stays outside this. */
const WIDEST_GATE_M = 0.3 * L1_WAVELENGTH_M;
/** With fewer, an offset that they share could not be told from a bad phase. */
const MIN_PHASES = 3;
/** Of a group's phases on one baseline in one epoch. Random ones seldom do as well. */
const MIN_SHARE_INSIDE = 0.75;
const CENTRE_GAIN = 0.1;

export class Residuals {
  /** Phases that failed the gate, or whose baseline did. */
  rejected = 0;
  private readonly noise_m: number[];
  /** Each group's usual offset on each baseline. It keeps a line bias near half a cycle on one side of it. */
  private readonly centres_m = triple(() => new Map<string, number>());

  /**
   * `flown` holds the array to predict with, and the noise that sets the gate. It may only pretend
   * to have separate clocks.
   */
  constructor(
    private readonly flown: Scenario,
    private readonly separateClocks: boolean,
  ) {
    const correlated_m = noiseTable_m(flown.gps.correlated_noise_mm);
    this.noise_m = noiseTable_m(flown.gps.white_noise_mm).map((white_m, index) =>
      Math.hypot(white_m, correlated_m[index]),
    );
  }

  of(epoch: FlownEpoch, cable_temp_c: readonly number[] | undefined): Residual[] {
    return baselinesInUse(this.flown).flatMap((inUse, baseline) => {
      const health = epoch.report.phase?.phases[baseline].health;
      if (!inUse || health === "isolated" || health === "disabled") return [];
      const cables_m =
        this.cableDelay_m(baseline + 1, cable_temp_c) - this.cableDelay_m(0, cable_temp_c);
      const raw = epoch.sightings
        .filter((sighting) => this.isUsable(sighting, baseline))
        .map((sighting) => this.compare(sighting, baseline, cables_m))
        .filter(({ lever_B_m }) => predictionSigma_m(epoch, lever_B_m) <= SAFE_SIGMA_M);
      return grouped(raw, ({ group }) => group).flatMap((phases) =>
        phases.length < MIN_PHASES ? [] : this.rounded(phases, epoch),
      );
    });
  }

  private isUsable({ sample, los_N }: Sighting, baseline: number): boolean {
    const { frame, array } = this.flown;
    const masked = frame === "rooftop" && elevationOf(los_N) < array.mask_deg * RAD_PER_DEG;
    const doubtful = (sample.half_cycle >> baseline) & 1;
    return sample.phase_cyc[baseline] !== null && !doubtful && !masked;
  }

  private compare({ sample, los_B }: Sighting, baseline: number, cables_m: number): Residual {
    const wavelength_m = wavelengthOf_m(sample);
    const measured_m = ((sample.phase_cyc[baseline] ?? 0) % 1) * wavelength_m;
    return {
      prn: sample.prn,
      baseline,
      group: groupOf(sample, this.separateClocks),
      wavelength_m,
      los_B,
      lever_B_m: cross(baselines_m(this.flown)[baseline], los_B),
      value_m: measured_m - cables_m - predicted_m(this.flown, baseline, los_B),
    };
  }

  /** Rounds one group about its circular mean, so that a line bias may be anywhere in the cycle. */
  private rounded(raw: Residual[], epoch: FlownEpoch): Residual[] {
    const [{ baseline, group, wavelength_m }] = raw;
    const wrapped_m = (path_m: number): number => wrappedTo_m(path_m, wavelength_m);
    const mean_m = circularMean_m(
      raw.map(({ value_m }) => value_m),
      wavelength_m,
    );
    const centre_m = this.centres_m[baseline].get(group) ?? mean_m;
    const offset_m = centre_m + wrapped_m(mean_m - centre_m);
    const inside = raw
      .map((phase) => ({ ...phase, value_m: offset_m + wrapped_m(phase.value_m - offset_m) }))
      .filter((phase) => Math.abs(phase.value_m - offset_m) <= this.gate_m(phase, epoch));
    const kept = inside.length >= MIN_SHARE_INSIDE * raw.length ? inside : [];
    this.rejected += raw.length - kept.length;
    // A clock offset goes anywhere, and would take the centre with it.
    const follows = kept.length > 0 && Math.abs(offset_m) < wavelength_m;
    if (follows)
      this.centres_m[baseline].set(group, centre_m + CENTRE_GAIN * (offset_m - centre_m));
    return kept;
  }

  private gate_m({ los_B, lever_B_m }: Residual, epoch: FlownEpoch): number {
    const noise_m = atElevation(this.noise_m, elevationOf(los_B, boresight_B(this.flown)));
    const sigma_m = Math.hypot(noise_m, predictionSigma_m(epoch, lever_B_m));
    return Math.min(GATE_SIGMAS * sigma_m, WIDEST_GATE_M);
  }

  private cableDelay_m(cable: number, temp_c: readonly number[] | undefined): number {
    const { cable_slope_mm_c, cable_reference_c } = this.flown.array;
    return temp_c ? cable_slope_mm_c[cable] * (temp_c[cable] - cable_reference_c) * M_PER_MM : 0;
  }
}

/** How far the module's own uncertainty of attitude moves a phase. */
function predictionSigma_m({ report }: FlownEpoch, lever_B_m: Vec3): number {
  const [xy, xz, yz] = report.attitude.attitude_correlation;
  const [x, y, z] = lever_B_m.map((part, axis) => part * report.sigma_rad[axis]);
  const variance = x * x + y * y + z * z + 2 * (xy * x * y + xz * x * z + yz * y * z);
  return Math.sqrt(Math.max(variance, 0));
}
