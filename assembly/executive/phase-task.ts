// Each epoch, once there is an attitude: predicts the integers, then tests and fuses the phases.
import { separateClocks } from "../config/parameters";
import { P } from "../filter/covariance";
import * as cycle from "../filter/cycle";
import * as estimate from "../filter/estimate";
import * as prediction from "../filter/integer-prediction";
import * as phaseModel from "../filter/phase-model";
import { Phase, PHASES, phases } from "../filter/phase-model";
import * as phaseUpdate from "../filter/phase-update";
import { ATTITUDE, CORRELATED, LENGTH, LINE_BIAS } from "../filter/states";
import { Apid, MAX_BASELINES, MAX_CHANNELS, Outcome } from "../generated/constants";
import { PhaseReportPacket } from "../generated/packets";
import * as baselineHealth from "../health/baseline-health";
import * as channelHealth from "../health/channel-health";
import * as driftMonitor from "../health/drift-monitor";
import * as lineBiasMonitor from "../health/line-bias-monitor";
import * as archive from "../link/archive";
import * as outbox from "../link/outbox";
import { Table } from "../math/arrays";
import { Mat3 } from "../math/mat3";
import { hasBit, seconds, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import * as channels from "../navigation/channels";
import { Sky } from "../navigation/sky";
import * as clock from "../sensors/clock";
import { recordAbsent, recordOutcome, recordTest } from "./sensor-record";

/** Five sigmas. */
const GATE: f64 = 25;

export const enum Lock {
  /** The epoch had no phase to tell by. */
  UNTESTED,
  HELD,
  DOUBTFUL,
}

export let lastFused_us: i64 = 0;

const report = PhaseReportPacket.reserve();
const prior = Mat3.reserve();
const posterior = Mat3.reserve();
const probed = changetype<Table<Phase>>(memory.data(MAX_BASELINES * (offsetof<Phase>() + 7)));

/** The resolver has just used the phases, which is as good as having fused them. */
export function noteFix(): void {
  lastFused_us = clock.now_us;
}

export function run(sky: Sky): Lock {
  let heardBaselines = 0;
  for (let i = 0; i < sky.count; i++) heardBaselines |= sky.at(i).baselines;
  baselineHealth.observePresence(heardBaselines);
  const trusted = baselineHealth.trusted();

  const choosing = popcnt(trusted) >= 2 ? trusted : heardBaselines;
  cycle.compareEpoch(sky, clock.now_us, choosing, channelHealth.barredPrns);
  forgetFormerSatellites();
  estimate.attitudeCovariance(prior, cycle.age_s);
  prediction.check(prior, trusted);
  if (prediction.surprising) {
    driftMonitor.onSurprise(
      prediction.error_rad,
      seconds(clock.now_us - lastFused_us),
      clock.now_us,
    );
  }
  recordPrediction();
  watchBaselines();
  const sound = prediction.convincingBaselines & baselineHealth.trusted();
  const held = popcnt(sound) >= min(2, popcnt(heardBaselines));
  if (held) probeBarred(sky, sound);
  // Random phase convinces now and then, so a baseline that stands alone must have a clean record.
  fuse(held ? sound : sound & baselineHealth.quiet());
  if (held) watchChannels(sound);
  publish(sky);
  return heardBaselines == 0 ? Lock.UNTESTED : held ? Lock.HELD : Lock.DOUBTFUL;
}

function forgetFormerSatellites(): void {
  for (let channel = 0; channel < MAX_CHANNELS; channel++) {
    if (!hasBit(channels.restarted, channel)) continue;
    channelHealth.restartChannel(channel);
    for (let i = 0; i < MAX_BASELINES; i++)
      report.phases.at(channel * MAX_BASELINES + i).last_fused_us = 0;
  }
}

/** The phases that go on to the filter have their records written again there. */
function recordPrediction(): void {
  const trusted = baselineHealth.trusted();
  for (let i = 0; i < PHASES; i++) {
    const record = report.phases.at(i);
    const phase = phases.at(i);
    const baseline = i % MAX_BASELINES;
    recordAbsent(record, baselineHealth.health(baseline), lineBiasMonitor.isSuspect(baseline));
    if (!phase.present) continue;
    recordTest(record, phase.residual_m, phase.totalVariance_m2, prediction.GATE);
    if (hasBit(prediction.tested, i) && hasBit(trusted, baseline)) recordOutcome(record, false);
  }
}

function fuse(baselines: i32): void {
  const wanted = prediction.inliers & prediction.phasesOn(baselines);
  if (wanted == 0) return;
  if (!separateClocks)
    lineBiasMonitor.observe(wanted, seconds(clock.now_us - lastFused_us), clock.now_us);
  phaseUpdate.openEpoch(cycle.age_s);
  estimate.attitudeCovariance(prior, 0);
  cycle.fuseEpoch(wanted, GATE);
  for (let i = 0; i < PHASES; i++) if (hasBit(wanted, i)) recordFusing(i);
  const correction_rad = Vec3.reserve();
  correction_rad.copy(estimate.correctionOf(ATTITUDE));
  estimate.attitudeCovariance(posterior, 0);
  phaseUpdate.closeEpoch();
  // A noisy baseline would pass for a drifting gyro.
  if ((baselines & ~baselineHealth.quiet()) == 0)
    driftMonitor.onCorrection(correction_rad, prior, posterior, clock.now_us);
}

function recordFusing(index: i32): void {
  const record = report.phases.at(index);
  const phase = phases.at(index);
  record.outcome = Outcome.UNUSED;
  if (phase.outcome == Outcome.UNUSED) return;
  recordTest(record, phase.innovation_m, phase.variance_m2, GATE);
  recordOutcome(record, phase.outcome == Outcome.FUSED);
  if (phase.outcome == Outcome.FUSED) lastFused_us = clock.now_us;
}

function watchBaselines(): void {
  for (let baseline = 0; baseline < MAX_BASELINES; baseline++) {
    const count = popcnt(prediction.tested & prediction.phasesOn(1 << baseline));
    baselineHealth.observeResiduals(baseline, prediction.misfits[baseline], count);
  }
}

function watchChannels(sound: i32): void {
  for (let i = 0; i < PHASES; i++) {
    if (!hasBit(prediction.tested & prediction.phasesOn(sound), i)) continue;
    const outcome = report.phases.at(i).outcome;
    if (outcome == Outcome.UNUSED) continue;
    channelHealth.observe(i, channels.prns[i / MAX_BASELINES], outcome == Outcome.FUSED);
  }
}

function probeBarred(sky: Sky, sound: i32): void {
  for (let i = 0; i < sky.count; i++) {
    const sighting = sky.at(i);
    if (!hasBit(channelHealth.barredPrns, sighting.prn - 1) || (sighting.baselines & sound) == 0)
      continue;
    phaseModel.compare(probed, sighting, phaseModel.NO_CHANNEL, cycle.dcm_BI);
    channelHealth.probe(sighting.prn, agreesOn(sighting.baselines & sound));
  }
}

function agreesOn(baselines: i32): bool {
  for (let i = 0; i < MAX_BASELINES; i++) {
    if (!hasBit(baselines, i)) continue;
    const phase = probed.at(i);
    const rest_m = phase.wrapped(phase.residual_m - phase.dot(prediction.error_rad));
    if (square(rest_m) > prediction.GATE * phase.totalVariance_m2) return false;
  }
  return true;
}

function publish(sky: Sky): void {
  report.time_us = sky.time_us;
  report.adop_rad_m = channels.adop_rad_m;
  for (let channel = 0; channel < MAX_CHANNELS; channel++)
    report.prn.set(channel, channels.prns[channel]);
  for (let i = 0; i < MAX_BASELINES; i++) {
    report.line_bias_m.setComponent(i, estimate.slowValue_m(LINE_BIAS + i));
    report.sigma_line_bias_m.setComponent(i, sqrt(P.at(LINE_BIAS + i, LINE_BIAS + i)));
    report.length_error_m.setComponent(i, estimate.slowValue_m(LENGTH + i));
    report.sigma_length_error_m.setComponent(i, sqrt(P.at(LENGTH + i, LENGTH + i)));
  }
  for (let i = 0; i < PHASES; i++) report.correlated_m.set(i, estimate.slowValue_m(CORRELATED + i));
  outbox.begin(Apid.PHASE_REPORT);
  report.write();
  outbox.end();
}

export function transfer(): void {
  for (let i = 0; i < PHASES; i++) {
    const record = report.phases.at(i);
    record.last_fused_us = archive.time(record.last_fused_us);
  }
  lastFused_us = archive.time(lastFused_us);
}
