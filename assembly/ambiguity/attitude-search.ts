// Lists the attitudes that fit one epoch. The direction of one baseline is found first, and then,
// for each direction that fits, the roll about it: the second baseline lies on a circle.
// An array of one baseline has no roll to find, and is taken to be level about it.
import { biasMapVariance_m2, isLone, unseenAxis_B } from "../config/parameters";
import { MAX_BASELINES } from "../generated/constants";
import { copyRecord } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { chiSquareGate, hasBit, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { Sky } from "../navigation/sky";
import { worstVariance_m2 } from "../sensors/phase-noise";
import { WAVELENGTH_M } from "../sensors/signals";
import * as pointSolution from "./point-solution";
import { Progress, SphereSearch } from "./sphere-search";
import { baselines_B_m, length_m, Variant } from "./variants";

const MIN_SATELLITES: i32 = 4;
const MIN_BASELINE_SINE: f64 = 0.05;
/**
 * Satellites near one plane leave a direction so loose that the sphere's curvature rivals the noise.
 * The search could then miss the truth, so it is not made.
 */
const MAX_CURVATURE: f64 = 0.3;
const ALWAYS_SEARCHED_M: f64 = 0.03;
const OPEN_COST: i32 = 320;
const TRIAD_COST: i32 = 140;
/** A step shorter than this misstates χ² by no more than the allowance. */
const LINEAR_STEP_RAD: f64 = 0.04;
const COARSE_ALLOWANCE: f64 = 3;
const MAX_PAIR_STEPS: i32 = 2;
const OUTCLASSED: f64 = 3;

/** The last attitude found. `pointSolution` holds its χ² and sigma. */
export const q_BI = Quaternion.reserve();

const directions = SphereSearch.reserve();
const rolls = SphereSearch.reserve();
/** Rows: along the first baseline, towards the second, and normal to both. */
const triad_B = Mat3.reserve();
const triad_I = Mat3.reserve();

const variant = Variant.reserve();
let first = 0;
let second = 0;
let rolling = false;
let leastMisfit: f64 = 0;
/** With free lengths, the array is taken to keep its shape: all are scaled like the first. */
let scale: f64 = 1;
let variance_m2: f64 = 0;
/** The second baseline's projection on the first, and the variance with which a direction gives it. */
let along_m: f64 = 0;
let alongVariance_m2: f64 = 0;

/** False if the variant leaves too few phases, or badly placed ones. */
export function open(sky: Sky, searched: Variant): bool {
  work.spend(OPEN_COST);
  copyRecord(variant, searched);
  rolling = false;
  leastMisfit = f64.MAX_VALUE;
  if (!(isLone ? chooseLone(sky) : choosePair(sky))) return false;
  variance_m2 = variant.loudness * worstVariance_m2() + biasMapVariance_m2;
  directions.clear(variant.freeOffsets);
  addPhases(directions, sky, first);
  const shortest_m = variant.shortest * length_m[first];
  const longest_m = variant.longest * length_m[first];
  if (!directions.open(shortest_m, longest_m, chiSquareGate(directions.freedom))) return false;
  const spread_m2 = directions.covariance.frobeniusNorm() * (WAVELENGTH_M * WAVELENGTH_M);
  const curved_m2 = MAX_CURVATURE * length_m[first] * sqrt(variance_m2);
  if (spread_m2 > max(curved_m2, square(ALWAYS_SEARCHED_M))) return false;

  triad_B.row(0).setUnit(baselines_B_m.row(first));
  if (isLone) {
    // Body z is to point down as far as it can; x, if the baseline itself is along z.
    triad_B.row(1).setAxis(abs(unseenAxis_B.z) < 0.99 ? 2 : 0);
    return completeTriad(triad_B, triad_B.row(1));
  }
  const second_B = baselines_B_m.row(second);
  completeTriad(triad_B, second_B);
  along_m = second_B.dot(triad_B.row(0));
  const leverage = length_m[second] / length_m[first];
  alongVariance_m2 = spread_m2 * square(leverage);
  return true;
}

/** Opening a search, or refining a candidate and offering it, cannot pause. Each costs less than this. */
export function longestStep(sky: Sky, searched: Variant): i32 {
  return OPEN_COST + TRIAD_COST + (MAX_PAIR_STEPS + 1) * pointSolution.stepCost(sky, searched);
}

/** The last candidate's size, over the expected array's. */
export function stretch(): f64 {
  return pointSolution.stretch[first];
}

export function next(sky: Sky): Progress {
  const reserve = longestStep(sky, variant);
  while (work.covers(reserve)) {
    if (rolling) {
      const progress = rolls.next(reserve);
      if (progress == Progress.FOUND && refine(sky, rolls.found)) return Progress.FOUND;
      rolling = progress != Progress.EXHAUSTED;
    } else {
      const progress = directions.next(reserve);
      if (progress != Progress.FOUND) return progress;
      if (variant.isRemedy && (isLone || variant.freeLengths) && isOutclassed()) continue;
      const found_m = triad_I.row(0).setUnit(directions.found) * WAVELENGTH_M;
      scale = variant.freeLengths ? found_m / length_m[first] : 1;
      if (!isLone) rolling = openRolls(sky);
      else if (refine(sky, sky.down_I)) return Progress.FOUND;
    }
  }
  return Progress.PAUSED;
}

/** A remedy lets hundreds of directions pass, and only the closest fits could be told from chance. */
function isOutclassed(): bool {
  leastMisfit = min(leastMisfit, directions.misfit);
  return directions.misfit > OUTCLASSED * leastMisfit + (isLone ? 0.5 : <f64>directions.freedom);
}

/** An unknown offset costs a satellite, and so does an unknown length. */
function isEnough(satellites: i32): bool {
  return satellites >= MIN_SATELLITES + <i32>variant.freeOffsets + <i32>variant.freeLengths;
}

function chooseLone(sky: Sky): bool {
  for (let i = 0; i < MAX_BASELINES; i++) if (length_m[i] > 0) first = second = i;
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
      normal.setCross(baselines_B_m.row(i), baselines_B_m.row(j));
      const area_m2 = normal.norm();
      if (area_m2 < MIN_BASELINE_SINE * length_m[i] * length_m[j]) continue;
      const score = (satellites * area_m2) / sqrt(length_m[i] + length_m[j]);
      if (score <= bestScore) continue;
      bestScore = score;
      first = length_m[i] < length_m[j] ? i : j;
      second = i + j - first;
    }
  }
  return bestScore > 0;
}

function hasPhase(sky: Sky, index: i32, baseline: i32): bool {
  return (
    hasBit(variant.sightings, index) &&
    hasBit(variant.baselines & sky.at(index).baselines, baseline)
  );
}

/** The first phase of each further group only finds its offset. */
function countPhases(sky: Sky, baseline: i32): i32 {
  let count = 0;
  let groups = 0;
  for (let i = 0; i < sky.count; i++) {
    if (!hasPhase(sky, i, baseline)) continue;
    count++;
    groups |= 1 << sky.at(i).group;
  }
  return count - popcnt(groups >> 1);
}

function addPhases(search: SphereSearch, sky: Sky, baseline: i32): void {
  for (let i = 0; i < sky.count; i++) {
    const sighting = sky.at(i);
    if (hasPhase(sky, i, baseline))
      search.addRow(sighting.los_I, sighting.phase_m[baseline], variance_m2, sighting.group);
  }
}

function openRolls(sky: Sky): bool {
  rolls.clear(variant.freeOffsets);
  rolls.addAnchor(triad_I.row(0), scale * along_m, alongVariance_m2);
  addPhases(rolls, sky, second);
  // A direction that barely passed leaves little room for error in its roll.
  const left = chiSquareGate(directions.freedom + rolls.freedom) - directions.misfit;
  const second_m = scale * length_m[second];
  return rolls.open(second_m, second_m, min(left, chiSquareGate(rolls.freedom)));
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
  pointSolution.stretch.set(scale, scale, scale);
  for (let step = 0; step < MAX_PAIR_STEPS; step++) {
    if (!pointSolution.improve(q_BI, sky, variant, pair)) return false;
    if (pointSolution.step_rad2 < square(LINEAR_STEP_RAD)) break;
  }
  const gate = chiSquareGate(pointSolution.freedom) + COARSE_ALLOWANCE;
  if (pointSolution.chiSquare > variant.loudness * gate) return false;
  const isSettled = isLone && pointSolution.step_rad2 < square(LINEAR_STEP_RAD);
  return isSettled || pointSolution.improve(q_BI, sky, variant);
}
