// The leading hypothesis on trial: all the evidence that its epochs give together.
//
// An epoch that repeats the last one is no new evidence, since a false attitude that fitted once
// fits again. Time adds evidence in just two ways. Noise averages out of a true attitude's residuals
// and not out of a false one's, so the chance is taken of each satellite's mean residual. And as the
// satellites move against the array, a false attitude stops fitting unless it lies near the truth.
import { isLone, longestBaseline_m } from "../config/parameters";
import { MAX_BASELINES, MAX_SATELLITES } from "../generated/constants";
import * as archive from "../link/archive";
import { Table } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { hasBit, ln, seconds, square } from "../math/scalar";
import { SCRATCH, SCRATCH_BYTES } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { Sighting, Sky } from "../navigation/sky";
import * as biasMap from "../sensors/bias-map";
import { isGeosynchronous, wrapToWavelength } from "../sensors/signals";
import * as closure from "./closure";
import * as hypotheses from "./hypotheses";
import * as pointSolution from "./point-solution";
import { baselines_B_m, MAX_SEARCHED, SEARCHED_SKY_BYTES, Variant } from "./variants";

/** Satellites in medium orbits cross the sky at this rate from the ground, and faster from an orbit. */
const SKY_RATE_RAD_S: f64 = 1.25e-4;
const STEADIEST_M: f64 = 0.001;
/** A turn of the body counts beyond this many sigmas of the attitude. */
const TURN_SIGMAS: f64 = 2;
const MAX_AVERAGED: i32 = 255;
const SATELLITE_COST: i32 = 85;
const CREDIT_COST: i32 = 400;
const CLOSING_COST: i32 = 40;

/** The vector is a satellite's mean residual on each baseline. */
@unmanaged
class Mean extends Vec3 {
  /** 0 marks a free record. */
  prn: u16;
  baselines: u8;
  epochs: u8;
}

const means = changetype<Table<Mean>>(memory.data(MAX_SEARCHED * ((offsetof<Mean>() + 7) & ~7), 8));
const averaged = changetype<Sky>(SCRATCH);
if (<usize>SEARCHED_SKY_BYTES > SCRATCH_BYTES) ERROR("Too little scratch memory");
const q_BI_first = Quaternion.reserve();
let since_us: i64 = 0;

export let epochs: i32 = 0;
/** Mean square of the single epochs' residuals. */
export let residual_m2: f64 = 0;
/** That over the expected variance. */
export let noiseRatio: f64 = 1;
export let age_s: f64 = 0;
/** The evidence with nothing for the baselines' adding up, and with all of it. */
export let bareEvidence: f64 = 0;
export let wholeEvidence: f64 = 0;

export function restart(): void {
  epochs = 0;
  for (let i = 0; i < MAX_SEARCHED; i++) means.at(i).prn = 0;
}

/** The most that `add` can cost. */
export function cost(sky: Sky, variant: Variant): i32 {
  const perSatellite = SATELLITE_COST + CLOSING_COST + biasMap.cost();
  return 2 * pointSolution.stepCost(sky, variant) + sky.count * perSatellite + CREDIT_COST;
}

/**
 * Takes an epoch that `pointSolution` has just fitted with `q_BI`, and returns the evidence so far.
 * Hardware as stated shows its attitude in the first trial, so only that one has the benefit of closure.
 */
export function add(q_BI: Quaternion, sky: Sky, variant: Variant, isFirst: bool): f64 {
  work.spend(CREDIT_COST + CLOSING_COST * sky.count);
  if (epochs == 0) {
    q_BI_first.copy(q_BI);
    since_us = sky.time_us;
  }
  epochs = min(epochs + 1, MAX_AVERAGED);
  age_s = seconds(sky.time_us - since_us);
  residual_m2 += (pointSolution.residual_m2() - residual_m2) / epochs;
  noiseRatio = residual_m2 / pointSolution.noise_m2;
  const turn_rad = skyTurn_rad(q_BI, sky);
  average(q_BI, sky, variant);

  const q_BI_mean = Quaternion.reserve();
  q_BI_mean.copy(q_BI);
  bareEvidence = wholeEvidence = 0;
  if (epochs > 1 && !pointSolution.improve(q_BI_mean, averaged, variant)) return 0;
  const motion = motionEvidence(turn_rad, residual_m2 - pointSolution.residual_m2());
  // A lone baseline of known length can drift in two ways, and any other array in three or more.
  const ways: f64 = !isLone || variant.freeLengths ? 3 : 2;
  const evidence = pointSolution.evidence() + ways * motion;
  bareEvidence = wholeEvidence = evidence;
  if (!closure.find(averaged.heardBaselines())) return evidence;
  closeAverages();
  q_BI_mean.copy(q_BI);
  if (!pointSolution.improve(q_BI_mean, averaged, variant, closure.pair)) return 0;
  bareEvidence = min(evidence, pointSolution.evidence() + ways * motion);
  return min(evidence, bareEvidence + (isFirst ? closure.evidence(noiseRatio, variant) : 0));
}

/** How far the satellites have moved against the array since the trial began. */
function skyTurn_rad(q_BI: Quaternion, sky: Sky): f64 {
  const turn_I = Vec3.reserve();
  hypotheses.driftBetween(turn_I, q_BI_first, q_BI);
  const bodyTurn_rad = max(turn_I.norm() - TURN_SIGMAS * pointSolution.sigma_rad, 0);
  let moving = 0;
  for (let i = 0; i < sky.count; i++) if (!isGeosynchronous(sky.at(i).prn)) moving++;
  const skyRate_rad_s = SKY_RATE_RAD_S * sqrt(<f64>moving / sky.count);
  return min(max(bodyTurn_rad, skyRate_rad_s * age_s), 1);
}

/**
 * With a baseline L at an angle ψ from the truth, a false attitude's residuals drift about their means
 * by L ψ × turn / 6, RMS. They have kept within their scatter, which bounds ψ, and chance had to find the
 * attitude within that: a share of about ψ / 2 of all its room, in each way that it can drift.
 */
function motionEvidence(turn_rad: f64, scatter_m2: f64): f64 {
  const drift_m = (longestBaseline_m * pointSolution.stretch.x * turn_rad) / 3;
  // A mean of few epochs has taken up part of the scatter.
  const unbiased_m2 = (scatter_m2 * epochs) / max(epochs - 1, 1);
  return 0.5 * ln(1 + square(drift_m) / max(unbiased_m2, square(STEADIEST_M)));
}

/** Brings the means up to date, and fills `averaged` with phases that have them for residuals. */
function average(q_BI: Quaternion, sky: Sky, variant: Variant): void {
  const dcm_BI = Mat3.reserve();
  const los_B = Vec3.reserve();
  const bias_m = Vec3.reserve();
  q_BI.toDcm(dcm_BI);
  averaged.copy(sky, MAX_SEARCHED);
  for (let i = 0; i < MAX_SEARCHED; i++) if (sky.find(means.at(i).prn) < 0) means.at(i).prn = 0;
  for (let i = 0; i < sky.count; i++) {
    const sighting = averaged.at(i);
    if (!hasBit(variant.sightings, i)) sighting.baselines = 0;
    sighting.baselines &= <u8>variant.baselines;
    if (sighting.baselines == 0) continue;
    work.spend(SATELLITE_COST);
    dcm_BI.apply(los_B, sighting.los_I);
    biasMap.evaluate(bias_m, los_B);
    const mean = meanOf(sighting);
    mean.epochs = <u8>min(<i32>mean.epochs + 1, MAX_AVERAGED);
    for (let j = 0; j < MAX_BASELINES; j++) {
      if (!hasBit(sighting.baselines, j)) continue;
      const range_m = pointSolution.stretch[j] * baselines_B_m.row(j).dot(los_B);
      const fitted_m = range_m + bias_m[j] + pointSolution.offsets_m.at(sighting.group)[j];
      mean[j] += (wrapToWavelength(sighting.phase_m[j] - fitted_m) - mean[j]) / mean.epochs;
      sighting.phase_m.setComponent(j, fitted_m + mean[j]);
    }
  }
}

/** The satellite's record, or a free one. It starts afresh if its phases are not the same ones. */
function meanOf(sighting: Sighting): Mean {
  let mean = means.at(0);
  for (let i = 1; i < MAX_SEARCHED && mean.prn != sighting.prn; i++)
    if (means.at(i).prn == sighting.prn || means.at(i).prn == 0) mean = means.at(i);
  if (mean.prn != sighting.prn || mean.baselines != sighting.baselines) {
    mean.clear();
    mean.epochs = 0;
  }
  mean.prn = sighting.prn;
  mean.baselines = sighting.baselines;
  return mean;
}

/** The third baseline is about to be left out, but it can still take noise out of the other two. */
function closeAverages(): void {
  for (let i = 0; i < averaged.count; i++) {
    const sighting = averaged.at(i);
    if (popcnt(sighting.baselines) == MAX_BASELINES)
      closure.close(sighting.phase_m, meanOf(sighting));
  }
}

export function transfer(): void {
  for (let i = 0; i < MAX_SEARCHED; i++) {
    const mean = means.at(i);
    if (archive.version < 3 && i >= MAX_SATELLITES) {
      if (archive.pass == archive.Pass.LOAD) mean.prn = 0;
      continue;
    }
    archive.vector(mean);
    mean.prn = <u16>(archive.version < 3 ? archive.small(mean.prn) : archive.half(mean.prn));
    mean.baselines = <u8>archive.small(mean.baselines);
    mean.epochs = <u8>archive.small(mean.epochs);
  }
  archive.quaternion(q_BI_first);
  since_us = archive.time(since_us);
  epochs = archive.small(epochs);
  residual_m2 = archive.real(residual_m2);
}
