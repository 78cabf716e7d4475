// The filter's phase update, on satellites that stand still in body axes.
import { enabledBaselines, separateClocks } from "../config/parameters";
import * as clockOffsets from "../filter/clock-offsets";
import { attitudeCovariance } from "../filter/estimate";
import * as phaseModel from "../filter/phase-model";
import { PHASES, phases } from "../filter/phase-model";
import * as phaseUpdate from "../filter/phase-update";
import * as slowStates from "../filter/slow-states";
import { MAX_BASELINES, MAX_CHANNELS, MAX_SATELLITES } from "../generated/constants";
import { Mat3 } from "../math/mat3";
import * as channels from "../navigation/channels";
import { Sky } from "../navigation/sky";
import { now_us } from "./frozen-motion";

const sky = Sky.reserve();

/** A unit vector in body axes. */
export function addSatellite(x: f64, y: f64, z: f64): void {
  if (sky.count == MAX_SATELLITES) return;
  const sighting = sky.at(sky.count);
  sighting.los_I.set(x, y, z);
  sighting.prn = ++sky.count;
}

/** Chooses the channels and models their phases, which then hold for every epoch. */
export function start(): void {
  const dcm_BI = Mat3.reserve();
  dcm_BI.clear();
  dcm_BI.addDiagonal(1);
  for (let i = 0; i < sky.count; i++) sky.at(i).baselines = enabledBaselines;
  // A selection makes one swap at most, so it takes a few to settle.
  for (let i = 0; i < MAX_SATELLITES; i++) channels.select(sky, dcm_BI, enabledBaselines, 0);
  for (let channel = 0; channel < MAX_CHANNELS; channel++) {
    if (channels.sightings[channel] < 0) continue;
    const sighting = sky.at(channels.sightings[channel]);
    const noise_m2 = phaseModel.compare(phaseModel.phasesOf(channel), sighting, channel, dcm_BI);
    slowStates.channelVariance_m2.set(channel, noise_m2);
    slowStates.restartChannel(channel);
  }
  for (let i = 0; i < PHASES; i++) phases.at(i).residual_m = 0;
  if (separateClocks) clockOffsets.remove();
}

/** Returns false if the filter refused an update as numerically unsound. */
export function fix(): bool {
  slowStates.advanceTo(now_us);
  if (separateClocks) slowStates.forgetClocks();
  let sound = true;
  phaseUpdate.openEpoch(0);
  for (let i = 0; i < PHASES; i++) {
    const channel = i / MAX_BASELINES;
    const baseline = i % MAX_BASELINES;
    if (baseline == 0) phaseUpdate.openChannel();
    if (!phases.at(i).present) continue;
    phaseUpdate.compare(phases.at(i), channel, baseline);
    if (!phaseUpdate.fuse()) sound = false;
  }
  phaseUpdate.closeEpoch();
  return sound;
}

/** Whether any phase of a satellite is fused. They are numbered as they were added, from 0. */
export function isFused(satellite: i32): bool {
  for (let i = 0; i < PHASES; i++) {
    if (phases.at(i).present && channels.sightings[i / MAX_BASELINES] == satellite) return true;
  }
  return false;
}

export function adop_rad_m(): f64 {
  return channels.adop_rad_m;
}

/** Of the phase that the attitude predicts worst. Its integer is safe while this is small. */
export function worstPhaseVariance_m2(): f64 {
  const prior = Mat3.reserve();
  attitudeCovariance(prior, 0);
  let worst_m2: f64 = 0;
  for (let i = 0; i < PHASES; i++) {
    const phase = phases.at(i);
    if (phase.present) worst_m2 = max(worst_m2, prior.quadratic(phase) + phase.totalVariance_m2);
  }
  return worst_m2;
}
