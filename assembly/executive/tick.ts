// One tick: packets in, estimate, packets out.
import * as parameterGuard from "../config/parameter-guard";
import * as staging from "../config/staging";
import { Apid, EventId, INTERFACE_VERSION, MAX_PRN, TICK_US } from "../generated/constants";
import { counters } from "../link/counters";
import * as events from "../link/events";
import * as inbox from "../link/inbox";
import * as outbox from "../link/outbox";
import { seconds } from "../math/scalar";
import * as work from "../math/work";
import * as orbit from "../navigation/orbit";
import * as orbitStore from "../navigation/orbit-store";
import * as clock from "../sensors/clock";
import { Step } from "../sensors/clock";
import * as gyroAsic from "../sensors/gyro-asic";
import * as receiver from "../sensors/receiver";
import * as wheels from "../sensors/wheels";
import * as attitudeReport from "./attitude-report";
import * as checkpoint from "./checkpoint";
import * as commissioningReport from "./commissioning-report";
import * as dispatch from "./dispatch";
import * as estimator from "./estimator";
import * as gyroTask from "./gyro-task";
import * as modes from "./modes";

const HOUSEKEEPING_TICKS: u32 = 20;
/** No tick takes more floating-point operations than this, whatever its input. */
const MAX_OPERATIONS: i32 = 55_000;
/** The part kept for steps that are not charged, and for the one that overdraws the allowance. */
const RESERVED_OPERATIONS: i32 = 5000;

export function run(inboxBytes: u32): i32 {
  work.grant(MAX_OPERATIONS - RESERVED_OPERATIONS);
  outbox.clear();
  events.renewAllowance();
  inbox.scan(inboxBytes);
  const step = dispatch.advanceClock();
  outbox.stamp(clock.now_us);
  parameterGuard.verify();
  verifyInBackground();
  onClockStep(step);
  dispatch.deliverPackets();
  if (checkpoint.restoreIfRequested()) return outbox.length;

  if (step != Step.NONE) estimate(step);
  checkpoint.service(!estimator.isBusy());
  return outbox.length;
}

function estimate(step: Step): void {
  const epoch_us = estimator.run(step == Step.JUMP ? TICK_US : clock.step_us, checkpoint.wantsRoom);
  modes.update();
  attitudeReport.publish(modes.mode, step != Step.DISPUTED);
  gyroTask.publish();
  modes.requestFix(epoch_us);
  if (++counters.ticks % HOUSEKEEPING_TICKS != 0) return;
  publishHousekeeping();
  commissioningReport.publish();
}

function verifyInBackground(): void {
  const turn = counters.ticks % MAX_PRN;
  orbitStore.verify(turn + 1);
  if (turn == 0) staging.scrubSpare();
}

function onClockStep(step: Step): void {
  if (step == Step.MISSING || step == Step.DISPUTED) {
    counters.clock_faults++;
    events.raise(EventId.CLOCK_MISSING);
  } else if (step == Step.FIRST || step == Step.JUMP) {
    // A step of the clock cannot be told from a halt of the processor, so no motion is carried over.
    if (step == Step.JUMP) events.raise(EventId.TIME_JUMP, 0, seconds(clock.step_us - TICK_US));
    gyroAsic.forgetTime();
    receiver.forgetTime();
    wheels.forget();
    modes.forgetTime();
    orbit.forget();
    if (step == Step.FIRST) estimator.restart();
    else estimator.restartMotion();
  }
}

function publishHousekeeping(): void {
  counters.time_us = clock.now_us;
  counters.interface_version = INTERFACE_VERSION;
  outbox.begin(Apid.HOUSEKEEPING);
  counters.write();
  outbox.end();
}
