// Every component that remembers anything between ticks. The order is the checkpoint's layout.
import * as hypotheses from "../ambiguity/hypotheses";
import * as resolver from "../ambiguity/resolver";
import * as staging from "../config/staging";
import * as alignment from "../filter/alignment";
import * as covariance from "../filter/covariance";
import * as estimate from "../filter/estimate";
import * as slowStates from "../filter/slow-states";
import * as baselineHealth from "../health/baseline-health";
import * as channelHealth from "../health/channel-health";
import * as driftMonitor from "../health/drift-monitor";
import * as gyroGate from "../health/gyro-gate";
import * as gyroHealth from "../health/gyro-health";
import * as lineBiasMonitor from "../health/line-bias-monitor";
import * as manoeuvre from "../health/manoeuvre";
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
import * as gyroTask from "./gyro-task";
import * as lock from "./lock";
import * as modes from "./modes";
import * as phaseTask from "./phase-task";

export function transferState(): void {
  counters.transfer();
  outbox.transfer();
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

  hypotheses.transfer();
  resolver.transfer();

  estimate.transfer();
  covariance.transfer();
  slowStates.transfer();
  alignment.transfer();

  gyroHealth.transfer();
  gyroGate.transfer();
  manoeuvre.transfer();
  driftMonitor.transfer();
  baselineHealth.transfer();
  lineBiasMonitor.transfer();
  channelHealth.transfer();

  gyroTask.transfer();
  phaseTask.transfer();
  lock.transfer();
  modes.transfer();
}

/** After a checking pass: what ranges alone cannot show. */
export function isStateSound(): bool {
  return staging.checkedTableIsSound;
}
