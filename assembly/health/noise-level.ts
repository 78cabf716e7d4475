// Raises the phase noise to what the innovations show. It is never taken to be below the stated one.
//
// The white noise follows the innovations' mean square. The correlated noise follows the square of
// each phase's innovations summed over minutes, which is the part that the filter cannot average away:
// body-fixed multipath and errors of antenna position show there, and hardly at all in one epoch.
import { parameters } from "../config/parameters";
import * as cycle from "../filter/cycle";
import { PHASES, phases } from "../filter/phase-model";
import { MAX_BASELINES, MAX_CHANNELS, Outcome } from "../generated/constants";
import * as archive from "../link/archive";
import { F64_BYTES, Floats } from "../math/arrays";
import { hasBit, markovDecay, square } from "../math/scalar";
import { correlatedLevel, setLevels, whiteLevel } from "../sensors/phase-noise";
import { WAVELENGTH_M } from "../sensors/signals";

/** In independent samples: the weight of the stated noise at first, and the most that the past keeps. */
const FIRST_WEIGHT: f64 = 40;
const MAX_WHITE_WEIGHT: f64 = 300;
const MAX_CORRELATED_WEIGHT: f64 = 150;
const SUM_S: f64 = 200;
/** A level is believed once it is this many of its own sigmas above the stated one. */
const BELIEVED_SIGMAS: f64 = 3;
/** A fix's residuals are believed sooner: a filter that starts too sure of itself stays so for long. */
const FIX_SIGMAS: f64 = 2;
/** One sample counts for no more than four sigmas. */
const CLIP: f64 = 16;
/** Beyond this, noisy phases could not be told from random ones. */
const LOUDEST_M: f64 = WAVELENGTH_M / 11;
const MAX_LEVEL: f64 = 1e6;
const MIDDLE_ELEVATION: i32 = 4;

/** A running mean of samples of a variance, as a multiple of the stated one. */
@unmanaged
class Level {
  mean: f64;
  weight: f64;

  reset(mean: f64): void {
    this.mean = mean;
    this.weight = FIRST_WEIGHT;
  }

  add(sample: f64, weight: f64, maxWeight: f64): void {
    this.weight = min(this.weight + weight, maxWeight);
    this.mean += ((sample - this.mean) * weight) / this.weight;
  }

  /** The mean, or `otherwise` while chance could explain the difference. */
  believed(otherwise: f64): f64 {
    const margin = BELIEVED_SIGMAS * sqrt(2 / this.weight);
    return abs(this.mean - otherwise) > margin * otherwise ? this.mean : otherwise;
  }

  transfer(): void {
    this.mean = archive.real(this.mean);
    this.weight = archive.real(this.weight);
  }
}

const white = changetype<Level>(memory.data(offsetof<Level>(), 8));
const correlated = changetype<Level>(memory.data(offsetof<Level>(), 8));
/** Fading sums of each phase's innovations in sigmas, and their variance on each channel. */
const sums = changetype<Floats>(memory.data(PHASES * F64_BYTES, 8));
const sumVariances = changetype<Floats>(memory.data(MAX_CHANNELS * F64_BYTES, 8));

export function reset(): void {
  startFrom(1);
  for (let channel = 0; channel < MAX_CHANNELS; channel++) restartChannel(channel);
}

function startFrom(level: f64): void {
  white.reset(level);
  correlated.reset(level);
  publish();
}

export function restartChannel(channel: i32): void {
  sums.from(channel * MAX_BASELINES).clear(MAX_BASELINES);
  sumVariances[channel] = 0;
}

/** Takes a fix's residuals: their mean square over the expected one, and their degrees of freedom. */
export function onFix(ratio: f64, freedom: i32): void {
  if (ratio > 1 + FIX_SIGMAS * sqrt(2 / <f64>max(freedom, 1))) startFrom(whiteLevel * ratio);
}

/** Takes a bit for each phase that the filter has tried to fuse, `span_s` after the last epoch. */
export function observe(tried: i32, span_s: f64): void {
  const fading = markovDecay(span_s, SUM_S);
  let count = 0;
  let squares: f64 = 0;
  let squaredSums: f64 = 0;
  for (let i = 0; i < PHASES; i++) {
    const channel = i / MAX_BASELINES;
    if (i % MAX_BASELINES == 0) sumVariances[channel] = fading * fading * sumVariances[channel] + 1;
    sums[i] *= fading;
    const phase = phases.at(i);
    if (!hasBit(tried, i) || phase.outcome == Outcome.UNUSED) continue;
    const squared = min(square(phase.innovation_m) / phase.variance_m2, CLIP);
    sums[i] += copysign(sqrt(squared), phase.innovation_m);
    squares += squared;
    squaredSums += min(square(sums[i]) / sumVariances[channel], CLIP);
    count++;
  }
  if (count == 0) return;
  const former = whiteLevel;
  white.add((whiteLevel * squares) / count, count, MAX_WHITE_WEIGHT);
  // The sums renew themselves only as they fade.
  const weight = count * (1 - fading);
  correlated.add((correlatedLevel * squaredSums) / count, weight, MAX_CORRELATED_WEIGHT);
  publish();
  // While the mean still holds every epoch so far, all that they taught was overrated by as much.
  if (whiteLevel > former && white.weight < MAX_WHITE_WEIGHT) cycle.discount(whiteLevel / former);
}

/** Until it has evidence of its own, the correlated noise is taken to have risen like the white. */
function publish(): void {
  const whiteNow = limited(white.believed(1), parameters.white_noise_m);
  setLevels(whiteNow, limited(correlated.believed(whiteNow), parameters.correlated_noise_m));
}

function limited(level: f64, stated_m: Floats): f64 {
  const loudest = min(square(LOUDEST_M / stated_m[MIDDLE_ELEVATION]), MAX_LEVEL);
  return max(min(level, loudest), 1);
}

export function transfer(): void {
  white.transfer();
  correlated.transfer();
  archive.reals(sums, PHASES);
  archive.reals(sumVariances, MAX_CHANNELS);
  setLevels(
    archive.within(whiteLevel, 1, MAX_LEVEL),
    archive.within(correlatedLevel, 1, MAX_LEVEL),
  );
}
