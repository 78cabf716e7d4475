// Every component that remembers anything between ticks. The order is the checkpoint's layout.
import * as hypotheses from "../ambiguity/hypotheses";
import * as resolver from "../ambiguity/resolver";
import * as trial from "../ambiguity/trial";
import * as verdict from "../ambiguity/verdict";
import * as staging from "../config/staging";
import * as alignment from "../filter/alignment";
import * as covariance from "../filter/covariance";
import * as estimate from "../filter/estimate";
import * as foldBasis from "../filter/fold-basis";
import * as gyroScale from "../filter/gyro-scale";
import * as slowStates from "../filter/slow-states";
import * as stated from "../filter/stated-values";
import * as audit from "../health/audit";
import * as baselineHealth from "../health/baseline-health";
import * as channelHealth from "../health/channel-health";
import * as gyroDrift from "../health/gyro-drift";
import * as gyroGate from "../health/gyro-gate";
import * as gyroHealth from "../health/gyro-health";
import * as lineDrift from "../health/line-drift";
import * as manoeuvre from "../health/manoeuvre";
import * as noiseLevel from "../health/noise-level";
import * as urgency from "../health/urgency";
import * as wheelDoubt from "../health/wheel-doubt";
import * as archive from "../link/archive";
import * as counters from "../link/counters";
import * as outbox from "../link/outbox";
import * as sequences from "../link/sequences";
import * as channels from "../navigation/channels";
import * as navigator from "../navigation/navigator";
import * as orbit from "../navigation/orbit";
import * as cables from "../sensors/cables";
import * as clock from "../sensors/clock";
import * as gyroAsic from "../sensors/gyro-asic";
import * as receiver from "../sensors/receiver";
import * as wheels from "../sensors/wheels";
import * as commissioningReport from "./commissioning-report";
import * as gyroTask from "./gyro-task";
import * as lock from "./lock";
import * as modes from "./modes";
import * as phaseReport from "./phase-report";
import * as phaseTask from "./phase-task";

/** Version 1 had another resolver and other drift monitors. Those of this version start afresh. */
const VERSION_1_RESOLVER_BYTES: i32 = 616;
const VERSION_1_GYRO_DRIFT_BYTES: i32 = 386;
const VERSION_1_LINE_DRIFT_BYTES: i32 = 136;

export function transferState(): void {
  const isVersion1 = archive.version == 1;
  counters.transfer();
  outbox.transfer(1);
  sequences.transfer();
  staging.transfer();

  clock.transfer();
  gyroAsic.transfer();
  receiver.transfer();
  cables.transfer();

  // The orbit data lie here in the image, at CHECKPOINT_ORBITS_AT.
  orbit.transfer();
  navigator.transfer();
  channels.transfer();

  if (isVersion1) archive.skip(VERSION_1_RESOLVER_BYTES);
  estimate.transfer();
  covariance.transfer();
  slowStates.transfer();
  alignment.transfer();

  gyroHealth.transfer();
  gyroGate.transfer();
  manoeuvre.transfer();
  if (isVersion1) archive.skip(VERSION_1_GYRO_DRIFT_BYTES);
  baselineHealth.transfer();
  if (isVersion1) archive.skip(VERSION_1_LINE_DRIFT_BYTES);
  channelHealth.transfer();

  gyroTask.transfer();
  phaseReport.transfer();
  phaseTask.transfer();
  lock.transfer();
  modes.transfer();

  if (!isVersion1) transferVersion2();
  else if (archive.pass == archive.Pass.LOAD) startVersion2();
  if (archive.version >= 3) transferVersion3();
  else if (archive.pass == archive.Pass.LOAD) startVersion3();
}

function transferVersion3(): void {
  outbox.transfer(3);
  sequences.transferAdded();
  receiver.transferSwitches();
  foldBasis.transfer();
  staging.transferAdded();
  wheels.transfer();
  wheelDoubt.transfer();
}

function startVersion3(): void {
  receiver.resetSwitches();
  foldBasis.forget();
  wheels.forget();
  wheelDoubt.reset();
}

function transferVersion2(): void {
  outbox.transfer(2);
  hypotheses.transfer();
  trial.transfer();
  verdict.transfer();
  resolver.transfer();
  covariance.transferGyroScale();
  gyroScale.transfer();
  stated.transfer();
  gyroDrift.transfer();
  lineDrift.transfer();
  noiseLevel.transfer();
  audit.transfer();
  urgency.transfer();
  commissioningReport.transfer();
}

function startVersion2(): void {
  resolver.forget();
  gyroScale.forget();
  gyroScale.restart();
  gyroScale.followRate(false);
  stated.forget();
  gyroDrift.reset();
  lineDrift.reset();
  noiseLevel.reset();
  audit.reset();
  urgency.reset();
  commissioningReport.reset();
}

/** After a checking pass: what ranges alone cannot show. */
export function isStateSound(): bool {
  return staging.checkedTableIsSound;
}
