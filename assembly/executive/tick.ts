// One tick: packets in, estimate, packets out.
import { Apid, EventId, INTERFACE_VERSION, TICK_US } from "../generated/constants";
import { counters } from "../link/counters";
import * as events from "../link/events";
import * as inbox from "../link/inbox";
import * as outbox from "../link/outbox";
import { seconds } from "../math/scalar";
import * as orbit from "../navigation/orbit";
import * as clock from "../sensors/clock";
import { Step } from "../sensors/clock";
import * as gyroAsic from "../sensors/gyro-asic";
import * as receiver from "../sensors/receiver";
import * as attitudeReport from "./attitude-report";
import * as dispatch from "./dispatch";
import * as estimator from "./estimator";
import * as gyroTask from "./gyro-task";
import * as modes from "./modes";

const HOUSEKEEPING_TICKS: u32 = 20;

export function run(inboxBytes: u32): i32 {
  outbox.clear();
  events.renewAllowance();
  inbox.scan(inboxBytes);
  const step = dispatch.advanceClock();
  outbox.stamp(clock.now_us);
  onClockStep(step);
  dispatch.deliverPackets();
  if (step == Step.NONE) return outbox.length;

  const epoch_us = estimator.run(step == Step.JUMP ? TICK_US : clock.step_us);
  modes.update();
  attitudeReport.publish(modes.mode, step != Step.DISPUTED);
  gyroTask.publish();
  modes.requestFix(epoch_us);
  if (++counters.ticks % HOUSEKEEPING_TICKS == 0) publishHousekeeping();
  return outbox.length;
}

function onClockStep(step: Step): void {
  if (step == Step.MISSING || step == Step.DISPUTED) {
    counters.clock_faults++;
    events.raise(EventId.CLOCK_MISSING);
  } else if (step == Step.FIRST || step == Step.JUMP) {
    // A step of the clock cannot be told from a halt of the processor, so nothing is carried over.
    if (step == Step.JUMP) events.raise(EventId.TIME_JUMP, 0, seconds(clock.step_us - TICK_US));
    gyroAsic.forgetTime();
    receiver.forgetTime();
    modes.forgetTime();
    orbit.forget();
    estimator.restart();
  }
}

function publishHousekeeping(): void {
  counters.time_us = clock.now_us;
  counters.interface_version = INTERFACE_VERSION;
  outbox.begin(Apid.HOUSEKEEPING);
  counters.write();
  outbox.end();
}
