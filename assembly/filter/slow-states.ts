// The 24 GPS error states: first-order Markov processes in their exact discrete form (thesis 2.2).
// In commissioning, the line biases and lengths walk as fast but are not drawn to the stated values.
import { commissioning, onRoof, parameters } from "../config/parameters";
import { MAX_BASELINES, MAX_CHANNELS } from "../generated/constants";
import * as archive from "../link/archive";
import { F64_BYTES, Floats } from "../math/arrays";
import { markovDecay, seconds, square } from "../math/scalar";
import { SCRATCH } from "../math/scratch";
import { sparseDot } from "../math/symmetric";
import { WAVELENGTH_M } from "../sensors/signals";
import * as covariance from "./covariance";
import { P } from "./covariance";
import { slow_m } from "./estimate";
import * as foldBasis from "./fold-basis";
import {
  ALL_STATES,
  CORRELATED,
  correlatedState,
  FAST_STATES,
  FOLDS,
  LENGTH,
  LINE_BIAS,
  STATES,
} from "./states";
import { UNKNOWN_LENGTH_M, UNKNOWN_LINE_BIAS_M } from "./unknowns";

/** Steady-state variance of each channel's correlated noise, which depends on its elevation. */
export const channelVariance_m2 = changetype<Floats>(memory.data(MAX_CHANNELS * F64_BYTES));

const decay = changetype<Floats>(SCRATCH);
let time_us: i64 = 0;

/** Forgets all that was learnt of them, which also cancels what the covariance owes them. */
export function restartAll(now_us: i64): void {
  restartGroup(LINE_BIAS, square(parameters.line_bias_sigma_m), parameters.baseline_correlation);
  restartGroup(LENGTH, lengthVariance_m2(), 0);
  if (commissioning) {
    addGroupNoise(LINE_BIAS, square(UNKNOWN_LINE_BIAS_M), 0);
    addGroupNoise(LENGTH, square(UNKNOWN_LENGTH_M), 0);
  }
  restartChannels(now_us);
}

/** Keeps the line biases and lengths. They do not age over a step of the clock. */
export function restartChannels(now_us: i64): void {
  time_us = now_us;
  foldBasis.forget();
  for (let channel = 0; channel < MAX_CHANNELS; channel++) {
    channelVariance_m2[channel] = square(parameters.correlated_noise_m[0]);
    restartChannel(channel);
  }
}

/** With separate clocks the line biases stand for their offsets, which are new at each epoch. */
export function forgetClocks(): void {
  restartGroup(LINE_BIAS, square(WAVELENGTH_M), 0);
}

/** A new satellite's noise has nothing to do with the last one's. */
export function restartChannel(channel: i32): void {
  const rho = parameters.baseline_correlation;
  restartGroup(correlatedState(channel, 0), channelVariance_m2[channel], rho);
}

/** New folds have the share T of the old ones' noise. The rest, I − T Tᵀ of its variance, is new. */
export function carryFolds(T: Floats, variance_m2: f64): void {
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    const first = correlatedState(0, baseline);
    covariance.mix(T, first, MAX_BASELINES);
    covariance.mixFour(T, slow_m.from(first - FAST_STATES), MAX_BASELINES);
  }
  const rho = parameters.baseline_correlation;
  for (let k = 0; k < FOLDS; k++) {
    channelVariance_m2[k] = variance_m2;
    for (let l = 0; l <= k; l++) {
      const kept = sparseDot(T.from(k * FOLDS), T.from(l * FOLDS), FOLDS);
      const new_m2 = variance_m2 * ((k == l ? 1 : 0) - kept);
      addNoise(correlatedState(k, 0), correlatedState(l, 0), new_m2, rho);
    }
  }
}

/** Brings them, and their covariance with the fast states, up to now. */
export function advanceTo(now_us: i64): void {
  const interval_s = seconds(now_us - time_us);
  time_us = now_us;
  const line = markovDecay(interval_s, parameters.line_bias_tau_s);
  const correlated = markovDecay(interval_s, parameters.correlated_tau_s);
  const length = markovDecay(interval_s, parameters.length_tau_s);
  for (let state = FAST_STATES; state < ALL_STATES; state++) {
    const steady: f64 = commissioning || state >= STATES ? 1 : state < CORRELATED ? line : length;
    decay[state - FAST_STATES] = state >= CORRELATED && state < LENGTH ? correlated : steady;
  }
  covariance.settle(decay, slow_m);

  const rho = parameters.baseline_correlation;
  addGroupNoise(LINE_BIAS, square(parameters.line_bias_sigma_m) * renewal(line), rho);
  addGroupNoise(LENGTH, lengthVariance_m2() * renewal(length), 0);
  const renewed = 1 - correlated * correlated;
  for (let channel = 0; channel < MAX_CHANNELS; channel++) {
    addGroupNoise(correlatedState(channel, 0), channelVariance_m2[channel] * renewed, rho);
  }
}

/** In steady-state variances: what a Markov process gains, or for a walk, how far such a process moves. */
function renewal(decay: f64): f64 {
  return commissioning ? 2 * (1 - decay) : 1 - decay * decay;
}

/** A roof is not hot and cold enough to stretch the array (thesis 3.5.1). */
function lengthVariance_m2(): f64 {
  return onRoof ? 0 : square(parameters.length_sigma_m);
}

function restartGroup(first: i32, variance_m2: f64, correlation: f64): void {
  for (let state = first; state < first + MAX_BASELINES; state++) {
    covariance.restart(state, 0);
    slow_m[state - FAST_STATES] = 0;
  }
  addGroupNoise(first, variance_m2, correlation);
}

function addGroupNoise(first: i32, variance_m2: f64, correlation: f64): void {
  addNoise(first, first, variance_m2, correlation);
}

/**
 * To the covariance of one group of three with another, or with itself. The baselines share the master
 * antenna, and so part of each error (thesis 2.4, 2.11).
 */
function addNoise(first: i32, other: i32, variance_m2: f64, correlation: f64): void {
  const shared_m2 = variance_m2 * correlation;
  for (let i = 0; i < MAX_BASELINES; i++) {
    for (let j = 0; j < MAX_BASELINES && other + j <= first + i; j++)
      P.add(first + i, other + j, i == j ? variance_m2 : shared_m2);
  }
}

export function transfer(): void {
  archive.reals(channelVariance_m2, MAX_CHANNELS);
  time_us = archive.time(time_us);
}
