// What one search takes the hardware to be. An epoch is searched as expected, then with unknown line
// biases, and then, while nothing has fitted, under one remedy: a looser idea of what may be wrong.
import { baselineLength_m, parameters, separateClocks } from "../config/parameters";
import { MAX_BASELINES } from "../generated/constants";
import { Mat3 } from "../math/mat3";
import { square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import { SIGHTING_BYTES, SKY_HEAD_BYTES } from "../navigation/sky";
import { worstVariance_m2 } from "../sensors/phase-noise";
import { WAVELENGTH_M } from "../sensors/signals";

export const ALL: i32 = -1;
/** The first variants of every epoch: line biases as expected, and unknown. */
export const UNKNOWN_LINE_BIASES: i32 = 1;
export const PLAIN_VARIANTS: i32 = 2;

/** More than this would add to the cost of a search, and nothing that matters to its evidence. */
export const MAX_SEARCHED: i32 = 24;
export const SEARCHED_SKY_BYTES: i32 = SKY_HEAD_BYTES + MAX_SEARCHED * SIGHTING_BYTES;

/** With fewer, chance fits some attitude to phases that are given more freedom than the expected. */
export const SATELLITES_TO_LOOSEN: i32 = 6;

/** In the order in which they are tried. */
export const enum Remedy {
  NONE,
  NOISY,
  ONE_BAD,
  OTHER_LENGTHS,
  ONE_BAD_AND_LINE_BIASES,
  VERY_NOISY,
}

/** The noise that those two remedies expect, whatever was stated. The wide gates pass 1.4 times that. */
const NOISY_M: f64 = WAVELENGTH_M / 17;
const VERY_NOISY_M: f64 = WAVELENGTH_M / 12;
/** Other lengths, as multiples of the expected ones, are searched in bands. The first is this wide. */
const LIKELIEST_BAND: f64 = 0.05;
/** The rest lie between these, with each upper edge `BAND_RATIO` times the lower. */
const SHORTEST: f64 = 0.45;
const BAND_RATIO: f64 = 1.25;
const BANDS: i32 = 7;

/** The middle of the first band. */
export let likeliestStretch: f64 = 1;

export function expectStretch(stretch: f64): void {
  likeliestStretch = plausible(stretch);
}

function plausible(stretch: f64): f64 {
  return min(max(stretch, SHORTEST), 1 / SHORTEST);
}

@unmanaged
export class Variant {
  /** The search gates on this multiple of the expected noise variance. */
  loudness: f64;
  /** The range of lengths, over the expected ones. */
  shortest: f64;
  longest: f64;
  /** Bit masks of what it uses. */
  baselines: i32;
  sightings: i32;
  freeOffsets: bool;
  freeLengths: bool;
  isRemedy: bool;

  @inline static reserve(): Variant {
    return changetype<Variant>(memory.data(offsetof<Variant>() + 7, 8));
  }

  /** Becomes an epoch's variant of that index. False if there is no such variant. */
  set(index: i32, remedy: Remedy, satellites: i32): bool {
    this.loudness = this.shortest = this.longest = 1;
    this.baselines = this.sightings = ALL;
    this.freeOffsets = index == UNKNOWN_LINE_BIASES;
    this.freeLengths = false;
    this.isRemedy = index >= PLAIN_VARIANTS;
    if (!this.isRemedy) return true;

    const step = index - PLAIN_VARIANTS;
    this.freeOffsets = remedy != Remedy.ONE_BAD || separateClocks;
    if (remedy == Remedy.OTHER_LENGTHS) {
      this.freeLengths = true;
      this.shortest = step == 0 ? likeliestStretch - LIKELIEST_BAND : SHORTEST;
      for (let band = 1; band < min(step, BANDS); band++) this.shortest *= BAND_RATIO;
      this.longest = step == 0 ? likeliestStretch + LIKELIEST_BAND : this.shortest * BAND_RATIO;
      return step <= BANDS;
    }
    if (remedy == Remedy.NOISY || remedy == Remedy.VERY_NOISY) {
      const noise_m = remedy == Remedy.NOISY ? NOISY_M : VERY_NOISY_M;
      this.loudness = max(square(noise_m) / worstVariance_m2(), 1);
      this.freeOffsets = step == 1;
      return step < PLAIN_VARIANTS && this.loudness > 1;
    }
    if (step < MAX_BASELINES) this.baselines = ~(1 << step);
    else this.sightings = ~(1 << (step - MAX_BASELINES));
    return remedy != Remedy.NONE && step < MAX_BASELINES + satellites;
  }
}

/** The stated baselines, with the lengths that the filter has learnt. */
export const baselines_B_m = Mat3.reserve();
export const length_m = Vec3.reserve();

export function expectLengths(error_m: Vec3): void {
  for (let i = 0; i < MAX_BASELINES; i++) {
    const stated_m = baselineLength_m[i];
    const stretch: f64 = stated_m > 0 ? plausible(1 + error_m[i] / stated_m) : 0;
    baselines_B_m.row(i).setScaled(parameters.baselines_B_m.row(i), stretch);
    length_m[i] = stated_m * stretch;
  }
}
