// Hears every satellite of an epoch against the attitude that the channels have found. Each phase gets
// its integer and its gate here, whether it is then folded or only asked to bear the attitude out.
import { MAX_BASELINES, MAX_CHANNELS, MAX_SIGHTLINES } from "../generated/constants";
import { Table } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { hasBit, square } from "../math/scalar";
import { EPOCH_SCRATCH, EPOCH_SCRATCH_BYTES, SCRATCH } from "../math/scratch";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import { Sighting, SIGHTING_BYTES, Sky, SKY_HEAD_BYTES } from "../navigation/sky";
import { WAVELENGTH_M } from "../sensors/signals";
import * as prediction from "./integer-prediction";
import * as offsets from "./offsets";
import * as phaseModel from "./phase-model";
import { Phase, wrapTo } from "./phase-model";

const SATELLITE_COST: i32 = 150;
/** For each phase of a group whose offset is unknown. */
const CENTRING_COST: i32 = 40;
/** Of so many phases, one is hardly ever wanting that the others of its group lie close to. */
const ANCHORS: i32 = 3;

/** The vector is what the attitude leaves of the satellite's residuals. */
@unmanaged
class Testimony extends Vec3 {
  /** Of the least certain of them. */
  variance_m2: f64;
}

/** They lie behind the navigator's sky, and last as long. */
const TESTIMONIES_AT: usize = SKY_HEAD_BYTES + MAX_SIGHTLINES * SIGHTING_BYTES;
const SCRATCH_END: usize = TESTIMONIES_AT + MAX_SIGHTLINES * offsetof<Testimony>();
if (SCRATCH_END > EPOCH_SCRATCH_BYTES) ERROR("Too little scratch memory");
export const testimonies = changetype<Table<Testimony>>(EPOCH_SCRATCH + TESTIMONIES_AT);

/** The unknown offsets that were taken out on each baseline, a byte for each. */
let offsetsFound = 0;

export function cost(): i32 {
  return SATELLITE_COST + phaseModel.cost();
}

/**
 * After `prediction.check`. It leaves `reserve` of the tick's operations, and `reserveEach` more for
 * each satellite that it hears. Should they run out, the last satellites go unheard.
 */
export function listen(sky: Sky, dcm_BI: Mat3, reserve: i32, reserveEach: i32): void {
  for (let i = 0, heard = 0; i < sky.count; i++) {
    const sighting = sky.at(i);
    sighting.tested = sighting.passed = 0;
    if (sighting.baselines == 0) continue;
    reserve += reserveEach + (sighting.group == 0 ? 0 : MAX_BASELINES * CENTRING_COST);
    if (++heard <= MAX_CHANNELS || work.covers(reserve + cost()))
      hear(testimonies.at(i), sighting, dcm_BI);
  }
  offsetsFound = 0;
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    for (let group = 1; group <= sky.lastGroup; group++) centre(sky, group, baseline);
    for (let i = 0; i < sky.count; i++) {
      const inside = hasBit(sky.at(i).tested, baseline) && misfitOf(i, baseline) <= prediction.GATE;
      sky.at(i).passed |= <u8>((<i32>inside) << baseline);
    }
  }
}

/** Of a phase that was tested: its residual, squared and in sigmas. */
export function misfitOf(index: i32, baseline: i32): f64 {
  const testimony = testimonies.at(index);
  return square(testimony[baseline]) / testimony.variance_m2;
}

/** Each was chosen to fit the phases, and so takes away the evidence of one. */
export function offsetsOn(baseline: i32): i32 {
  return (offsetsFound >> (8 * baseline)) & 0xff;
}

function hear(testimony: Testimony, sighting: Sighting, dcm_BI: Mat3): void {
  const probed = changetype<Table<Phase>>(SCRATCH);
  work.spend(SATELLITE_COST);
  phaseModel.compare(probed, sighting, phaseModel.NO_CHANNEL, dcm_BI);
  testimony.variance_m2 = 0;
  let tested = 0;
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    const phase = probed.at(baseline);
    if (!phase.present) continue;
    offsets.centreSensitivity(phase, baseline);
    if (!prediction.follows(phase, baseline)) continue;
    testimony[baseline] = phase.wrapped(phase.residual_m - prediction.explained_m(phase, baseline));
    testimony.variance_m2 = max(testimony.variance_m2, phase.totalVariance_m2);
    tested |= 1 << baseline;
  }
  sighting.tested = <u8>tested;
}

function isMember(sighting: Sighting, group: i32, baseline: i32): bool {
  return <i32>sighting.group == group && hasBit(sighting.tested, baseline);
}

function deviation_m(sky: Sky, index: i32, baseline: i32, offset_m: f64): f64 {
  const wavelength_m = hasBit(sky.at(index).halfCycle, baseline)
    ? 0.5 * WAVELENGTH_M
    : WAVELENGTH_M;
  return wrapTo(testimonies.at(index)[baseline] - offset_m, wavelength_m);
}

/** Takes a group's unknown offset out of its phases on one baseline, or finds too few to test. */
function centre(sky: Sky, group: i32, baseline: i32): void {
  for (let i = 0; i < sky.count; i++)
    if (isMember(sky.at(i), group, baseline)) work.spend(CENTRING_COST);
  let offset_m: f64 = 0;
  let most = 0;
  for (let i = 0, anchors = 0; i < sky.count && anchors < ANCHORS; i++) {
    if (!isMember(sky.at(i), group, baseline) || hasBit(sky.at(i).halfCycle, baseline)) continue;
    anchors++;
    const anchor_m = testimonies.at(i)[baseline];
    let sum_m: f64 = 0;
    let near = 0;
    for (let j = 0; j < sky.count; j++) {
      if (!isMember(sky.at(j), group, baseline)) continue;
      const apart_m = deviation_m(sky, j, baseline, anchor_m);
      if (abs(apart_m) > offsets.REACH_M) continue;
      sum_m += apart_m;
      near++;
    }
    if (near > most) offset_m = anchor_m + sum_m / near;
    most = max(most, near);
  }
  const found = most >= offsets.MIN_PHASES;
  if (found) offsetsFound += 1 << (8 * baseline);
  for (let i = 0; i < sky.count; i++) {
    if (!isMember(sky.at(i), group, baseline)) continue;
    if (found) testimonies.at(i).setComponent(baseline, deviation_m(sky, i, baseline, offset_m));
    else sky.at(i).tested &= ~(1 << (<u8>baseline));
  }
}
