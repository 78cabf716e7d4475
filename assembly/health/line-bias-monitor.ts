// A line bias that creeps drags the attitude with it, so the filter's own innovations hardly show it.
// This test asks of the geometry alone whether an offset on one antenna would explain the phases
// better than any attitude does. That antenna's line bias is then set free, and its baseline stays
// in use for what its satellites say of each other.
import { longestBaseline_m, parameters } from "../config/parameters";
import { P } from "../filter/covariance";
import * as doubt from "../filter/doubt";
import { slowValue_m } from "../filter/estimate";
import { phases } from "../filter/phase-model";
import { ATTITUDE, correlatedState, LINE_BIAS } from "../filter/states";
import { EventId, MAX_BASELINES, MAX_CHANNELS } from "../generated/constants";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { clearRecord, Table } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { hasBit, markovDecay, SECOND_US, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";

/** Antenna 0 is the master, whose offset is on every baseline. */
const ANTENNAS: i32 = MAX_BASELINES + 1;
const MEMORY_S: f64 = 100;
/** In χ²: an offset is noticed, and is pinned on one antenna once that leads the others. */
const NOTICE_GATE: f64 = 12;
const ALARM_GATE: f64 = 22;
const REQUIRED_LEAD: f64 = 2;
const MISLED_S: f64 = 300;
const WANDER_M2_S: f64 = 3e-6;
const MAX_WANDER_M2: f64 = 4e-4;
const SETTLED_SIGMAS: f64 = 5;
const PROBATION_US: i64 = 300 * SECOND_US;

@unmanaged
class Watch {
  /** Fading sums, whose ratio is the antenna's offset; and the variance of the first. */
  score: f64;
  information: f64;
  scoreVariance: f64;
  /** 0 unless the line bias is free. */
  freeUntil_us: i64;

  get offset_m(): f64 {
    return this.information > 0 ? this.score / this.information : 0;
  }

  /** The healthy line bias is never known exactly, which limits how small an offset can be shown. */
  get chiSquare(): f64 {
    const floor = 2 * square(parameters.line_bias_sigma_m * this.information);
    return this.information > 0 ? square(this.score) / (this.scoreVariance + floor) : 0;
  }
}

const watches = changetype<Table<Watch>>(memory.data(ANTENNAS * offsetof<Watch>()));

/** The attitude error that a noticed offset may be causing, until it is pinned on an antenna. */
export let unexplained_rad: f64 = 0;

// One epoch's weighted least squares, in the attitude and in each antenna's offset.
const normal = Mat3.reserve();
const gradient = Vec3.reserve();
const couplings = changetype<Table<Vec3>>(memory.data(ANTENNAS * offsetof<Vec3>()));
const epochSums = changetype<Table<Watch>>(memory.data(ANTENNAS * offsetof<Watch>()));

export function reset(): void {
  for (let antenna = 0; antenna < ANTENNAS; antenna++) clearRecord(watches.at(antenna));
  unexplained_rad = 0;
}

export function isSuspect(baseline: i32): bool {
  return watches.at(0).freeUntil_us != 0 || watches.at(baseline + 1).freeUntil_us != 0;
}

/** Takes a bit for each phase about to be fused, `span_s` after the last. It may widen the covariance. */
export function observe(usedPhases: i32, span_s: f64, now_us: i64): void {
  for (let antenna = 0; antenna < ANTENNAS; antenna++) letWander(antenna, span_s, now_us);
  sumEpoch(usedPhases);
  const covariance = Mat3.reserve();
  if (!covariance.setPositiveInverse(normal)) return;

  // Correlated noise repeats from epoch to epoch, so each counts for less than a fresh one would.
  const MIDDLE_ELEVATION = 4;
  const kept = markovDecay(max(span_s, 0.1), parameters.correlated_tau_s);
  const repeated_m2 =
    (square(parameters.correlated_noise_m[MIDDLE_ELEVATION]) * (1 + kept)) / (1 - kept);
  const noise_m2 = square(parameters.white_noise_m[MIDDLE_ELEVATION]) + repeated_m2;
  const weight = 1 / (noise_m2 * (1 - parameters.baseline_correlation));
  const fading = markovDecay(span_s, MEMORY_S);
  const pull = Vec3.reserve();
  for (let antenna = 0; antenna < ANTENNAS; antenna++) {
    const watch = watches.at(antenna);
    const sums = epochSums.at(antenna);
    covariance.apply(pull, couplings.at(antenna));
    const information = weight * max(sums.information - pull.dot(couplings.at(antenna)), 0);
    watch.score = fading * watch.score + weight * (sums.score - pull.dot(gradient));
    watch.information = fading * watch.information + information;
    watch.scoreVariance = fading * fading * watch.scoreVariance + information;
  }
  judge(now_us);
}

function sumEpoch(usedPhases: i32): void {
  normal.clear();
  gradient.clear();
  for (let antenna = 0; antenna < ANTENNAS; antenna++) {
    couplings.at(antenna).clear();
    clearRecord(epochSums.at(antenna));
  }
  for (let channel = 0; channel < MAX_CHANNELS; channel++) {
    const baselines = (usedPhases >> (channel * MAX_BASELINES)) & 7;
    if (baselines != 0) sumChannel(channel, baselines);
  }
}

/** With equal correlation among k phases, the weight matrix is a multiple of I − c 1 1ᵀ. */
function sumChannel(channel: i32, baselines: i32): void {
  const rho = parameters.baseline_correlation;
  const count = popcnt(baselines);
  const share = rho / (1 + (count - 1) * rho);
  const residuals_m = Vec3.reserve();
  const total = Vec3.reserve();
  let total_m: f64 = 0;
  total.clear();
  for (let i = 0; i < MAX_BASELINES; i++) {
    if (!hasBit(baselines, i)) continue;
    const phase = phases.at(channel * MAX_BASELINES + i);
    // The error states would hide an offset, so their estimates are put back unless set free.
    residuals_m[i] = phase.residual_m + slowValue_m(correlatedState(channel, i));
    if (!isSuspect(i)) residuals_m[i] += slowValue_m(LINE_BIAS + i);
    total.setSum(total, phase);
    total_m += residuals_m[i];
    normal.addOuter(phase, 1);
  }
  normal.addOuter(total, -share);
  for (let i = 0; i < MAX_BASELINES; i++) {
    if (!hasBit(baselines, i)) continue;
    const phase = phases.at(channel * MAX_BASELINES + i);
    const weighted_m = residuals_m[i] - share * total_m;
    gradient.addScaled(phase, weighted_m);
    couplings.at(i + 1).setSum(couplings.at(i + 1), phase);
    couplings.at(i + 1).addScaled(total, -share);
    epochSums.at(i + 1).score += weighted_m;
    epochSums.at(i + 1).information += 1 - share;
  }
  const common = 1 - share * count;
  couplings.at(0).addScaled(total, common);
  epochSums.at(0).score += common * total_m;
  epochSums.at(0).information += common * count;
}

function judge(now_us: i64): void {
  let worst = 0;
  let best: f64 = 0;
  let second: f64 = 0;
  for (let antenna = 0; antenna < ANTENNAS; antenna++) {
    const chiSquare = watches.at(antenna).chiSquare;
    second = max(second, min(best, chiSquare));
    if (chiSquare > best) worst = antenna;
    best = max(best, chiSquare);
  }
  const offset_m = watches.at(worst).offset_m;
  unexplained_rad = best > NOTICE_GATE ? abs(offset_m) / longestBaseline_m : 0;
  if (best < ALARM_GATE || (best - second < REQUIRED_LEAD && best < 4 * ALARM_GATE)) return;

  // A creeping offset has grown to about twice its mean over the memory.
  addVariance(worst, square(2 * offset_m));
  for (let i = 0; i < 3; i++) {
    P.add(ATTITUDE + i, ATTITUDE + i, square(2 * unexplained_rad));
    // The filter may have put part of the creep down to the gyros.
    doubt.hiddenDrift(i, unexplained_rad / MISLED_S, 0);
  }
  if (watches.at(worst).freeUntil_us == 0)
    events.raise(EventId.BASELINE_BIAS_SHIFT, worst, offset_m);
  watches.at(worst).freeUntil_us = now_us + PROBATION_US;
  unexplained_rad = 0;
  for (let antenna = 0; antenna < ANTENNAS; antenna++) {
    const watch = watches.at(antenna);
    watch.score = watch.information = watch.scoreVariance = 0;
  }
}

/** A free line bias is bound again once it has stayed near its calibration. */
function letWander(antenna: i32, span_s: f64, now_us: i64): void {
  const watch = watches.at(antenna);
  if (watch.freeUntil_us == 0) return;
  const estimate_m = slowValue_m(LINE_BIAS + max(antenna - 1, 0));
  if (abs(estimate_m) > SETTLED_SIGMAS * parameters.line_bias_sigma_m) {
    watch.freeUntil_us = now_us + PROBATION_US;
  }
  if (now_us < watch.freeUntil_us) {
    addVariance(antenna, min(WANDER_M2_S * span_s, MAX_WANDER_M2));
  } else {
    watch.freeUntil_us = 0;
    events.raise(EventId.BASELINE_READMITTED, antenna);
  }
}

function addVariance(antenna: i32, variance_m2: f64): void {
  const baselines = antenna == 0 ? 7 : 1 << (antenna - 1);
  for (let i = 0; i < MAX_BASELINES; i++) {
    for (let j = 0; j <= i; j++) {
      if (hasBit(baselines, i) && hasBit(baselines, j))
        P.add(LINE_BIAS + i, LINE_BIAS + j, variance_m2);
    }
  }
}

export function transfer(): void {
  for (let antenna = 0; antenna < ANTENNAS; antenna++) {
    const watch = watches.at(antenna);
    watch.score = archive.real(watch.score);
    watch.information = archive.real(watch.information);
    watch.scoreVariance = archive.real(watch.scoreVariance);
    watch.freeUntil_us = archive.time(watch.freeUntil_us);
  }
  unexplained_rad = archive.real(unexplained_rad);
}
