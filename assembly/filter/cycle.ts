// The order of the filter's steps. The flight executive and the covariance analysis both run these;
// the executive judges the measurements between a comparison and its fusing.
import { separateClocks } from "../config/parameters";
import { MAX_BASELINES, MAX_CHANNELS, Outcome } from "../generated/constants";
import * as events from "../link/events";
import { Mat3 } from "../math/mat3";
import { Quaternion } from "../math/quaternion";
import { hasBit, seconds, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";
import * as channels from "../navigation/channels";
import { Sky } from "../navigation/sky";
import * as alignment from "./alignment";
import * as clockOffsets from "./clock-offsets";
import * as phaseModel from "./phase-model";
import { PHASES, phases } from "./phase-model";
import * as phaseUpdate from "./phase-update";
import * as slowStates from "./slow-states";
import * as timeUpdate from "./time-update";

/** The attitude at the epoch last compared, and how long before the tick that was. */
export const dcm_BI = Mat3.reserve();
export let age_s: f64 = 0;

/** Each tick, before the gyros. `nadir_I` is for the middle of the step. */
export function predict(interval_s: f64, control_B: Vec3, nadir_I: Vec3, gradient_s2: f64): void {
  if (!alignment.aligned) alignment.restartAttitude(0);
  timeUpdate.propagate(interval_s, control_B, nadir_I, gradient_s2);
  alignment.upkeep();
}

/** Gives satellites their channels, and fills `phases` with their residuals. */
export function compareEpoch(sky: Sky, now_us: i64, baselines: i32, barredPrns: i32): void {
  const q_BI = Quaternion.reserve();
  age_s = seconds(now_us - sky.time_us);
  slowStates.advanceTo(now_us);
  if (separateClocks) slowStates.forgetClocks();
  timeUpdate.attitudeBefore(q_BI, age_s);
  q_BI.toDcm(dcm_BI);
  channels.select(sky, dcm_BI, baselines, barredPrns);
  for (let channel = 0; channel < MAX_CHANNELS; channel++) compareChannel(sky, channel);
  if (separateClocks) clockOffsets.remove();
}

function compareChannel(sky: Sky, channel: i32): void {
  const out = phaseModel.phasesOf(channel);
  if (channels.sightings[channel] < 0) {
    for (let i = 0; i < MAX_BASELINES; i++) out.at(i).present = false;
    return;
  }
  const sighting = sky.at(channels.sightings[channel]);
  const isNew = hasBit(channels.restarted, channel);
  const known = isNew ? phaseModel.NO_CHANNEL : channel;
  slowStates.channelVariance_m2.set(channel, phaseModel.compare(out, sighting, known, dcm_BI));
  if (isNew) slowStates.restartChannel(channel);
}

/**
 * Fuses the wanted phases whose squared innovation is within `gate` variances, while the tick's
 * operations last. Each is left with its outcome, and the correction waits for `closeEpoch`.
 */
export function fuseEpoch(wanted: i32, gate: f64): void {
  for (let i = 0; i < PHASES; i++) {
    if (i % MAX_BASELINES == 0) phaseUpdate.openChannel();
    if (!hasBit(wanted, i)) continue;
    const phase = phases.at(i);
    phase.outcome = Outcome.UNUSED;
    if (!work.remains()) continue;
    phaseUpdate.compare(phase, i / MAX_BASELINES, i % MAX_BASELINES);
    const passed = square(phase.innovation_m) <= gate * phase.variance_m2;
    const fused = passed && phaseUpdate.fuse(phase);
    if (passed && !fused) events.numericalFault();
    phase.outcome = fused ? Outcome.FUSED : Outcome.REJECTED;
  }
}
