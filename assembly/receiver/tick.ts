// One tick of the receiver module: packets in, at most one epoch, packets out.
import { Apid, TICK_US } from "../generated/constants";
import {
  AntennaEpochPacket,
  ArrayEpochPacket,
  BroadcastOrbitPacket,
  ReceiverClockPacket,
  ReceiverSetupPacket,
} from "../generated/packets";
import * as events from "../link/events";
import * as inbox from "../link/inbox";
import { Envelope } from "../link/inbox";
import * as outbox from "../link/outbox";
import { SECOND_US } from "../math/scalar";
import * as orbit from "../navigation/orbit";
import * as antennas from "./antennas";
import * as clock from "./clock";
import * as epochTask from "./epoch-task";
import * as meeting from "./meeting";
import * as orbits from "./orbits";
import * as calendar from "./raw/calendar";
import * as echo from "./raw/echo";
import * as intake from "./raw/intake";
import { configure } from "./setup";
import * as timing from "./timing";

/** A longer step of the time is not coasted across. */
const MAX_STEP_US: i64 = 4 * SECOND_US;

const time = inbox.spaceFor<ReceiverClockPacket>();
const setup = inbox.spaceFor<ReceiverSetupPacket>();
const elements = inbox.spaceFor<BroadcastOrbitPacket>();
const arrayEpoch = inbox.spaceFor<ArrayEpochPacket>();
const antennaEpoch = inbox.spaceFor<AntennaEpochPacket>();

export function run(inboxBytes: u32): i32 {
  outbox.clear();
  events.renewAllowance();
  inbox.scan(inboxBytes);
  advanceClock();
  outbox.stamp(clock.now_us);
  deliverPackets();
  if (!echo.takesOutbox() && clock.now_us != 0 && !clock.isBetweenTicks) {
    epochTask.run(clock.now_us);
    orbit.advanceTo(clock.now_us);
  }
  intake.publish();
  return outbox.length;
}

/**
 * The time comes first, wherever it lies. A tick without one assumes the usual period. But a call
 * with nothing but receivers' bytes is no tick, so that they need not all fit in one inbox.
 */
function advanceClock(): void {
  const former_us = clock.now_us;
  let now_us = former_us == 0 ? 0 : former_us + TICK_US;
  let onlyBytes = inbox.count > 0;
  for (let i = 0; i < inbox.count; i++) {
    const envelope = inbox.envelopes.at(i);
    if (envelope.apid != Apid.RECEIVER_BYTES) onlyBytes = false;
    if (envelope.apid != Apid.RECEIVER_CLOCK || !envelope.readInto(time)) continue;
    now_us = time.time_us;
    calendar.set(now_us);
  }
  clock.set(onlyBytes ? former_us : now_us, onlyBytes);
  if (now_us < former_us || now_us - former_us > MAX_STEP_US) restart();
}

/** The satellites' orbits stay. */
function restart(): void {
  orbit.forget();
  antennas.forget();
  meeting.forget();
  timing.forget();
  epochTask.forget();
}

function deliverPackets(): void {
  if (inbox.damagedRuns > 0) events.packetsDamaged(inbox.damagedRuns, inbox.damagedBytes);
  if (inbox.surplus > 0) events.packetOverflow(0, inbox.surplus);
  for (let i = 0; i < inbox.count; i++) {
    const envelope = inbox.envelopes.at(i);
    if (!deliver(envelope)) events.packetRefused(envelope.apid, envelope.faultOffset());
  }
}

function deliver(envelope: Envelope): bool {
  switch (envelope.apid) {
    case Apid.RECEIVER_CLOCK:
      if (!envelope.readInto(time)) return false;
      if (time.request_us != 0) meeting.request(time.request_us);
      break;
    case Apid.RECEIVER_SETUP:
      if (!envelope.readInto(setup)) return false;
      configure(setup);
      echo.stop();
      restart();
      break;
    case Apid.BROADCAST_ORBIT:
      if (!envelope.readInto(elements)) return false;
      orbits.accept(elements, clock.now_us);
      break;
    case Apid.ARRAY_EPOCH:
      if (!envelope.readInto(arrayEpoch)) return false;
      if (clock.isTimely(envelope.apid, arrayEpoch.time_us)) epochTask.acceptArrayEpoch(arrayEpoch);
      break;
    case Apid.ANTENNA_EPOCH:
      if (!envelope.readInto(antennaEpoch)) return false;
      if (clock.isTimely(envelope.apid, antennaEpoch.time_us)) antennas.accept(antennaEpoch);
      break;
    case Apid.RECEIVER_BYTES:
      return intake.accept(envelope);
    case Apid.RECEIVER_ECHO:
      echo.start();
      break;
  }
  return true;
}
