// Every satellite at the cost of four.
//
// A satellite's phases are linear in the row (1, s): a one for the line biases, and its line of sight.
// Stack those rows, each over its noise, as G, and let F be an orthonormal basis of G's columns. Each
// column of F is a fold: a weighted sum of satellites that has the noise of one, and is independent
// of the other three. Together they hold all that the epoch says. From one epoch to the next, the
// folds' correlated noise changes by T = F_newᵀ F_old, over the satellites that are in both.
import { parameters } from "../config/parameters";
import { MAX_SIGHTLINES } from "../generated/constants";
import * as archive from "../link/archive";
import { Bytes, F64_BYTES, Floats } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { hasBit } from "../math/scalar";
import { SCRATCH, SCRATCH_BYTES } from "../math/scratch";
import { sparseDot } from "../math/symmetric";
import { Vec3 } from "../math/vec3";
import { Sky } from "../navigation/sky";
import { correlatedVariance_m2, whiteVariance_m2 } from "../sensors/phase-noise";
import { FOLDS } from "./states";

/** Its noise goes on while a satellite's phases are missing, so it keeps its place for a few epochs. */
const MAX_ABSENCES: i32 = 3;
/** A column with less than this left of it depends on those before. */
const NEGLIGIBLE: f64 = 1e-10;

/** These three last for one step. By columns, F; then each satellite's weight, and T by rows. */
const F = changetype<Floats>(SCRATCH);
export const weights = F.from(FOLDS * MAX_SIGHTLINES);
export const T = weights.from(MAX_SIGHTLINES);
if (
  <usize>(((FOLDS + 1) * MAX_SIGHTLINES + FOLDS * FOLDS) * F64_BYTES + MAX_SIGHTLINES) >
  SCRATCH_BYTES
)
  ERROR("Too little scratch memory");

/** Bit i: sighting i is folded. */
export let members: i32 = 0;
/** The noise of a fold. */
export let white_m2: f64 = 0;
export let correlated_m2: f64 = 0;

/** The last epoch's members: their numbers, the epochs since each had a phase, and their rows of F. */
const formerPrns: usize = memory.data(MAX_SIGHTLINES * sizeof<u16>(), 2);
const absences = changetype<Bytes>(memory.data(MAX_SIGHTLINES));
const formerRows: usize = memory.data(MAX_SIGHTLINES * FOLDS * sizeof<f32>(), 4);
let formerCount = 0;

export function column(fold: i32): Floats {
  return F.from(fold * MAX_SIGHTLINES);
}

export function isInUse(): bool {
  return formerCount > 0;
}

/** The next folds will have nothing in common with the last. */
export function forget(): void {
  formerCount = 0;
}

/** After `hearing.listen`. `barred` has a bit for each sighting that may not be folded. */
export function build(sky: Sky, dcm_BI: Mat3, barred: i32): void {
  chooseMembers(sky, barred);
  fillRows(sky, dcm_BI);
  for (let group = 1; group <= sky.lastGroup; group++) removeOffset(sky, group);
  for (let fold = 0; fold < FOLDS; fold++) orthonormalise(fold, sky.count);
  findChange(sky);
  remember(sky);
}

function formerPlace(prn: i32): i32 {
  for (let place = 0; place < formerCount; place++)
    if (<i32>load<u16>(formerPrns + 2 * place) == prn) return place;
  return -1;
}

/** Where there are more satellites than channels, those that have one keep it. */
function chooseMembers(sky: Sky, barred: i32): void {
  members = 0;
  for (let newcomers = 0; newcomers <= 1; newcomers++) {
    for (let i = 0; i < sky.count && popcnt(members) < <i32>parameters.channels; i++) {
      const place = formerPlace(sky.at(i).prn);
      const heard = sky.at(i).tested != 0;
      const stays = place >= 0 && (heard || absences[place] < MAX_ABSENCES);
      if ((newcomers ? heard : stays) && !hasBit(barred, i)) members |= 1 << i;
    }
  }
}

/** Each weight is the noise on the boresight over the satellite's own. */
function fillRows(sky: Sky, dcm_BI: Mat3): void {
  const los_B = Vec3.reserve();
  los_B.copy(parameters.boresight_B);
  const reference_m2 = whiteVariance_m2(los_B) + correlatedVariance_m2(los_B);
  let whiteShare: f64 = 0;
  F.clear((FOLDS + 1) * MAX_SIGHTLINES);
  for (let i = 0; i < sky.count; i++) {
    if (!hasBit(members, i)) continue;
    dcm_BI.apply(los_B, sky.at(i).los_I);
    const ownWhite_m2 = whiteVariance_m2(los_B);
    const own_m2 = ownWhite_m2 + correlatedVariance_m2(los_B);
    whiteShare += ownWhite_m2 / own_m2;
    weights[i] = sqrt(reference_m2 / own_m2);
    column(0).set(i, weights[i]);
    for (let axis = 0; axis < 3; axis++) column(1 + axis).set(i, weights[i] * los_B[axis]);
  }
  white_m2 = (reference_m2 * whiteShare) / max(popcnt(members), 1);
  correlated_m2 = reference_m2 - white_m2;
}

/** A group with an offset of its own says only how its satellites differ from their mean. */
function removeOffset(sky: Sky, group: i32): void {
  const ones = column(0);
  for (let fold = FOLDS - 1; fold >= 0; fold--) {
    const values = column(fold);
    let along: f64 = 0;
    let length2: f64 = 0;
    for (let i = 0; i < sky.count; i++) {
      if (<i32>sky.at(i).group != group) continue;
      along += ones[i] * values[i];
      length2 += ones[i] * ones[i];
    }
    if (length2 == 0) return;
    const mean = along / length2;
    for (let i = 0; i < sky.count; i++)
      if (<i32>sky.at(i).group == group) values[i] -= mean * ones[i];
  }
}

/** One step of Gram-Schmidt. With fewer than four satellites, some folds are empty. */
function orthonormalise(fold: i32, count: i32): void {
  const values = column(fold);
  for (let earlier = 0; earlier < fold; earlier++) {
    const other = column(earlier);
    const along = sparseDot(values, other, count);
    for (let i = 0; i < count; i++) values[i] -= along * other[i];
  }
  const length2 = sparseDot(values, values, count);
  const scale: f64 = length2 > NEGLIGIBLE ? 1 / sqrt(length2) : 0;
  for (let i = 0; i < count; i++) values[i] *= scale;
}

function formerAt(place: i32, fold: i32): usize {
  return formerRows + (place * FOLDS + fold) * sizeof<f32>();
}

function findChange(sky: Sky): void {
  T.clear(FOLDS * FOLDS);
  for (let i = 0; i < sky.count; i++) {
    const place = hasBit(members, i) ? formerPlace(sky.at(i).prn) : -1;
    for (let entry = 0; entry < FOLDS * FOLDS && place >= 0; entry++)
      T[entry] += column(entry / FOLDS)[i] * load<f32>(formerAt(place, entry % FOLDS));
  }
}

function remember(sky: Sky): void {
  const missed = changetype<Bytes>(T.from(FOLDS * FOLDS));
  for (let i = 0; i < sky.count; i++) {
    const place = formerPlace(sky.at(i).prn);
    missed[i] = sky.at(i).tested != 0 || place < 0 ? 0 : absences[place] + 1;
  }
  formerCount = 0;
  for (let i = 0; i < sky.count; i++) {
    if (!hasBit(members, i)) continue;
    store<u16>(formerPrns + 2 * formerCount, sky.at(i).prn);
    absences[formerCount] = missed[i];
    for (let fold = 0; fold < FOLDS; fold++)
      store<f32>(formerAt(formerCount, fold), <f32>column(fold)[i]);
    formerCount++;
  }
}

export function transfer(): void {
  formerCount = archive.small(formerCount, MAX_SIGHTLINES);
  for (let at = formerPrns; at < formerPrns + 2 * MAX_SIGHTLINES; at += 2)
    store<u16>(at, archive.half(load<u16>(at)));
  archive.bytes(absences, MAX_SIGHTLINES, MAX_ABSENCES);
  for (let at = formerRows; at < formerAt(MAX_SIGHTLINES, 0); at += sizeof<f32>())
    store<f32>(at, archive.fraction(load<f32>(at)));
}
