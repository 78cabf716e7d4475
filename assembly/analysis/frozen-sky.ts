// The filter's phase update, on satellites that stand still in body axes.
import { enabledBaselines, isFolding } from "../config/parameters";
import * as cycle from "../filter/cycle";
import { attitudeCovariance, q_BI } from "../filter/estimate";
import * as offsets from "../filter/offsets";
import * as phaseModel from "../filter/phase-model";
import { Phase, PHASES, phases } from "../filter/phase-model";
import { MAX_BASELINES, MAX_SIGHTLINES } from "../generated/constants";
import { counters } from "../link/counters";
import { Table } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { SCRATCH } from "../math/scratch";
import * as work from "../math/work";
import * as channels from "../navigation/channels";
import { SIGHTING_BYTES, Sky, SKY_HEAD_BYTES } from "../navigation/sky";
import { now_us } from "./frozen-motion";

const sky = changetype<Sky>(memory.data(SKY_HEAD_BYTES + MAX_SIGHTLINES * SIGHTING_BYTES, 8));

/** A unit vector in body axes. */
export function addSatellite(x: f64, y: f64, z: f64): void {
  if (sky.count == MAX_SIGHTLINES) return;
  const sighting = sky.at(sky.count);
  sighting.los_I.set(x, y, z);
  sighting.prn = <u16>++sky.count;
}

/** Gives each satellite the very phases that the filter expects, and lets the channels settle. */
export function start(): void {
  const expected = phaseModel.phasesOf(0);
  q_BI.toDcm(cycle.dcm_BI);
  for (let i = 0; i < sky.count; i++) {
    const sighting = sky.at(i);
    sighting.baselines = <u8>enabledBaselines;
    phaseModel.compare(expected, sighting, phaseModel.NO_CHANNEL, cycle.dcm_BI);
    for (let j = 0; j < MAX_BASELINES; j++)
      sighting.phase_m.setComponent(j, -expected.at(j).residual_m);
  }
  // A selection makes one swap at most.
  for (let i = 0; i < MAX_SIGHTLINES; i++) compare();
  // Only folding tells which satellites are used. Nothing is fused here.
  work.grant(i32.MAX_VALUE);
  if (isFolding()) cycle.foldEpoch(sky, enabledBaselines, 0);
}

function compare(): void {
  q_BI.setIdentity();
  sky.time_us = now_us;
  cycle.compareEpoch(sky, now_us, enabledBaselines, 0);
}

/** Returns false if the filter has refused an update as numerically unsound. */
export function fix(): bool {
  work.grant(i32.MAX_VALUE);
  compare();
  let present = 0;
  for (let i = 0; i < PHASES; i++) present |= (<i32>phases.at(i).present) << i;
  cycle.fuseEpoch(isFolding() ? cycle.foldEpoch(sky, enabledBaselines, 0) : present, f64.MAX_VALUE);
  return counters.numerical_faults == 0;
}

/** Whether any phase of a satellite is fused. They are numbered as they were added, from 0. */
export function isFused(satellite: i32): bool {
  const sighting = sky.at(satellite);
  return isFolding() ? sighting.used != 0 : channels.prnChannel(sighting.prn) >= 0;
}

export function adop_rad_m(): f64 {
  return channels.adop_rad_m;
}

/** Of the phase that the attitude predicts worst. Its integer is safe while this is small. */
export function worstPhaseVariance_m2(): f64 {
  const prior = Mat3.reserve();
  attitudeCovariance(prior, 0);
  const probed = changetype<Table<Phase>>(SCRATCH);
  let worst_m2: f64 = 0;
  for (let i = 0; i < sky.count; i++) {
    if (!isFused(i)) continue;
    phaseModel.compare(probed, sky.at(i), phaseModel.NO_CHANNEL, cycle.dcm_BI);
    for (let j = 0; j < MAX_BASELINES; j++) {
      const phase = probed.at(j);
      if (!phase.present) continue;
      offsets.centreSensitivity(phase, j);
      worst_m2 = max(worst_m2, prior.quadratic(phase) + phase.totalVariance_m2);
    }
  }
  return worst_m2;
}
