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
import { SECOND_US, seconds } from "../math/scalar";
import * as orbit from "../navigation/orbit";
import * as antennas from "./antennas";
import * as epochTask from "./epoch-task";
import * as meeting from "./meeting";
import * as orbits from "./orbits";
import { configure } from "./setup";
import * as timing from "./timing";

/** A longer step of the time is not coasted across. */
const MAX_STEP_US: i64 = 4 * SECOND_US;
/** Of an epoch, when it arrives. */
const MAX_AGE_US: i64 = 2_500_000;
const MAX_LEAD_US: i64 = TICK_US;

const clock = inbox.spaceFor<ReceiverClockPacket>();
const setup = inbox.spaceFor<ReceiverSetupPacket>();
const elements = inbox.spaceFor<BroadcastOrbitPacket>();
const arrayEpoch = inbox.spaceFor<ArrayEpochPacket>();
const antennaEpoch = inbox.spaceFor<AntennaEpochPacket>();

/** 0 until the first ReceiverClock. */
let now_us: i64 = 0;

export function run(inboxBytes: u32): i32 {
  outbox.clear();
  events.renewAllowance();
  inbox.scan(inboxBytes);
  advanceClock();
  outbox.stamp(now_us);
  deliverPackets();
  if (now_us == 0) return outbox.length;
  epochTask.run(now_us);
  orbit.advanceTo(now_us);
  return outbox.length;
}

/** The time comes first, wherever it lies. A tick without one assumes the usual period. */
function advanceClock(): void {
  const former_us = now_us;
  if (now_us != 0) now_us += TICK_US;
  for (let i = 0; i < inbox.count; i++) {
    const envelope = inbox.envelopes.at(i);
    if (envelope.apid == Apid.RECEIVER_CLOCK && envelope.readInto(clock)) now_us = clock.time_us;
  }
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
      if (!envelope.readInto(clock)) return false;
      if (clock.request_us != 0) meeting.request(clock.request_us);
      break;
    case Apid.RECEIVER_SETUP:
      if (!envelope.readInto(setup)) return false;
      configure(setup);
      restart();
      break;
    case Apid.BROADCAST_ORBIT:
      if (!envelope.readInto(elements)) return false;
      orbits.accept(elements, now_us);
      break;
    case Apid.ARRAY_EPOCH:
      if (!envelope.readInto(arrayEpoch)) return false;
      if (isTimely(envelope, arrayEpoch.time_us)) epochTask.acceptArrayEpoch(arrayEpoch);
      break;
    case Apid.ANTENNA_EPOCH:
      if (!envelope.readInto(antennaEpoch)) return false;
      if (isTimely(envelope, antennaEpoch.time_us)) antennas.accept(antennaEpoch);
      break;
  }
  return true;
}

function isTimely(envelope: Envelope, tag_us: i64): bool {
  const age_us = now_us - tag_us;
  if (now_us != 0 && age_us <= MAX_AGE_US && age_us >= -MAX_LEAD_US) return true;
  events.packetLate(envelope.apid, seconds(age_us));
  return false;
}
