// Lists the attitudes that fit one epoch. The direction of one baseline is found first, and then,
// for each direction that fits, the roll about it: the second baseline lies on a circle.
// An array of one baseline has no roll to find, and is taken to be level about it.
import {
  baselineLength_m,
  biasMapVariance_m2,
  parameters,
  separateClocks,
  unseenAxis_B,
} from "../config/parameters";
import { MAX_BASELINES } from "../generated/constants";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { chiSquareGate, hasBit, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { Sky } from "../navigation/sky";
import { worstVariance_m2 } from "../sensors/phase-noise";
import { WAVELENGTH_M } from "../sensors/receiver";
import * as pointSolution from "./point-solution";
import { Progress, SphereSearch } from "./sphere-search";

const MIN_SATELLITES: i32 = 4;
const MIN_BASELINE_SINE: f64 = 0.05;
/**
 * Satellites near one plane leave a direction so loose that the sphere's curvature rivals the noise.
 * The search could then miss the truth, so it is not made.
 */
const MAX_CURVATURE: f64 = 0.3;
const ALWAYS_SEARCHED_M: f64 = 0.03;
const OPEN_COST: i32 = 250;
const TRIAD_COST: i32 = 140;
/** A step shorter than this misstates χ² by no more than the allowance. */
const LINEAR_STEP_RAD: f64 = 0.04;
const COARSE_ALLOWANCE: f64 = 3;
const MAX_PAIR_STEPS: i32 = 2;

/** The last attitude found. `pointSolution` holds its χ² and sigma. */
export const q_BI = Quaternion.reserve();

const directions = SphereSearch.reserve();
const rolls = SphereSearch.reserve();
/** Rows: along the first baseline, towards the second, and normal to both. */
const triad_B = Mat3.reserve();
const triad_I = Mat3.reserve();

let baselines = 0;
let sightings = 0;
let first = 0;
let second = 0;
let rolling = false;
let variance_m2: f64 = 0;
/** The second baseline's projection on the first, and the variance with which a direction gives it. */
let along_m: f64 = 0;
let alongVariance_m2: f64 = 0;

/** Searches on the given baselines and sightings. False if they are too few, or badly placed. */
export function open(sky: Sky, baselineBits: i32, sightingBits: i32): bool {
  work.spend(OPEN_COST);
  baselines = baselineBits;
  sightings = sightingBits;
  rolling = false;
  if (!(isLone() ? chooseLone(sky) : choosePair(sky))) return false;
  variance_m2 = worstVariance_m2() + biasMapVariance_m2;
  directions.clear(separateClocks);
  addPhases(directions, sky, first);
  if (!directions.open(baselineLength_m[first], chiSquareGate(directions.freedom))) return false;
  const spread_m2 = directions.covariance.frobeniusNorm() * (WAVELENGTH_M * WAVELENGTH_M);
  const curved_m2 = MAX_CURVATURE * baselineLength_m[first] * sqrt(variance_m2);
  if (spread_m2 > max(curved_m2, square(ALWAYS_SEARCHED_M))) return false;

  triad_B.row(0).setUnit(parameters.baselines_B_m.row(first));
  if (isLone()) {
    // Body z is to point down as far as it can; x, if the baseline itself is along z.
    triad_B.row(1).setAxis(abs(unseenAxis_B.z) < 0.99 ? 2 : 0);
    return completeTriad(triad_B, triad_B.row(1));
  }
  const second_B = parameters.baselines_B_m.row(second);
  completeTriad(triad_B, second_B);
  along_m = second_B.dot(triad_B.row(0));
  const leverage = baselineLength_m[second] / baselineLength_m[first];
  alongVariance_m2 = spread_m2 * square(leverage);
  return true;
}

/** A refinement cannot pause, so it may overdraw the allowance by this much. */
export function longestStep(sky: Sky): i32 {
  return TRIAD_COST + (MAX_PAIR_STEPS + 1) * pointSolution.stepCost(sky);
}

export function next(sky: Sky): Progress {
  while (work.remains()) {
    if (rolling) {
      const progress = rolls.next();
      if (progress == Progress.FOUND && refine(sky, rolls.found)) return Progress.FOUND;
      rolling = progress != Progress.EXHAUSTED;
    } else {
      const progress = directions.next();
      if (progress != Progress.FOUND) return progress;
      triad_I.row(0).setUnit(directions.found);
      if (!isLone()) rolling = openRolls(sky);
      else if (refine(sky, sky.down_I)) return Progress.FOUND;
    }
  }
  return Progress.PAUSED;
}

function isLone(): bool {
  return !unseenAxis_B.isZero();
}

/** An unknown clock offset costs a satellite. */
function isEnough(satellites: i32): bool {
  return satellites >= MIN_SATELLITES + <i32>separateClocks;
}

function chooseLone(sky: Sky): bool {
  for (let i = 0; i < MAX_BASELINES; i++) if (baselineLength_m[i] > 0) first = second = i;
  return isEnough(countPhases(sky, first));
}

/** The pair that spans most area; among equals the shorter, which has fewer integers to try. */
function choosePair(sky: Sky): bool {
  const normal = Vec3.reserve();
  let bestScore: f64 = 0;
  for (let i = 0; i < MAX_BASELINES; i++) {
    for (let j = 0; j < i; j++) {
      const satellites = min(countPhases(sky, i), countPhases(sky, j));
      if (!isEnough(satellites)) continue;
      normal.setCross(parameters.baselines_B_m.row(i), parameters.baselines_B_m.row(j));
      const area_m2 = normal.norm();
      if (area_m2 < MIN_BASELINE_SINE * baselineLength_m[i] * baselineLength_m[j]) continue;
      const score = (satellites * area_m2) / sqrt(baselineLength_m[i] + baselineLength_m[j]);
      if (score <= bestScore) continue;
      bestScore = score;
      first = baselineLength_m[i] < baselineLength_m[j] ? i : j;
      second = i + j - first;
    }
  }
  return bestScore > 0;
}

function hasPhase(sky: Sky, index: i32, baseline: i32): bool {
  return hasBit(sightings, index) && hasBit(baselines & sky.at(index).baselines, baseline);
}

function countPhases(sky: Sky, baseline: i32): i32 {
  let count = 0;
  for (let i = 0; i < sky.count; i++) if (hasPhase(sky, i, baseline)) count++;
  return count;
}

function addPhases(search: SphereSearch, sky: Sky, baseline: i32): void {
  for (let i = 0; i < sky.count; i++) {
    if (!hasPhase(sky, i, baseline)) continue;
    search.addRow(sky.at(i).los_I, sky.at(i).phase_m[baseline], variance_m2);
  }
}

function openRolls(sky: Sky): bool {
  rolls.clear(separateClocks);
  rolls.addAnchor(triad_I.row(0), along_m, alongVariance_m2);
  addPhases(rolls, sky, second);
  // A direction that barely passed leaves little room for error in its roll.
  const left = chiSquareGate(directions.freedom + rolls.freedom) - directions.misfit;
  return rolls.open(baselineLength_m[second], min(left, chiSquareGate(rolls.freedom)));
}

function completeTriad(triad: Mat3, towards: Vec3): bool {
  triad.row(2).setCross(triad.row(0), towards);
  const area = triad.row(2).setUnit(triad.row(2));
  triad.row(1).setCross(triad.row(2), triad.row(0));
  return area > 0;
}

/** The third baseline's integers are rounded only once the first two have sharpened the attitude. */
function refine(sky: Sky, towards_I: Vec3): bool {
  work.spend(TRIAD_COST);
  if (!completeTriad(triad_I, towards_I)) return false;
  const dcm_BI = Mat3.reserve();
  for (let i = 0; i < 3; i++) {
    dcm_BI.row(i).set(triad_B.at(0, i), triad_B.at(1, i), triad_B.at(2, i));
    triad_I.applyTransposed(dcm_BI.row(i), dcm_BI.row(i));
  }
  q_BI.setDcm(dcm_BI);

  // Under a flat sky the triad can be degrees off, so the integers come from the vectors themselves.
  const pair = (1 << first) | (1 << second);
  pointSolution.pinned_I.row(second).setScaled(towards_I, WAVELENGTH_M);
  pointSolution.pinned_I.row(first).setScaled(directions.found, WAVELENGTH_M);
  pointSolution.pin(pair);
  for (let step = 0; step < MAX_PAIR_STEPS; step++) {
    if (!pointSolution.improve(q_BI, sky, pair, sightings)) return false;
    if (pointSolution.step_rad2 < square(LINEAR_STEP_RAD)) break;
  }
  return (
    pointSolution.chiSquare <= chiSquareGate(pointSolution.freedom) + COARSE_ALLOWANCE &&
    pointSolution.improve(q_BI, sky, baselines, sightings)
  );
}
