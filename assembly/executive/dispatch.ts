// Hands each packet in the inbox to its owner.
import {
  Apid,
  FIRST_COMMAND_APID,
  FIRST_SENSOR_APID,
  MAX_COMMANDS,
  SENSOR_APIDS,
} from "../generated/constants";
import {
  AlmanacPacket,
  ClockPacket,
  ControlTorquePacket,
  EphemerisPacket,
  GyroFramePacket,
  ReceiverEpochPacket,
} from "../generated/packets";
import { SEQUENCE_MASK } from "../link/ccsds";
import { counters } from "../link/counters";
import * as events from "../link/events";
import * as inbox from "../link/inbox";
import { Envelope } from "../link/inbox";
import { copyRecord, Ints } from "../math/arrays";
import * as orbitStore from "../navigation/orbit-store";
import * as clock from "../sensors/clock";
import { Step } from "../sensors/clock";
import * as gyroAsic from "../sensors/gyro-asic";
import * as receiver from "../sensors/receiver";
import * as commands from "./commands";
import * as estimator from "./estimator";

/** One more than each sensor's last sequence count; 0 before its first packet. */
const nextSequences = changetype<Ints>(memory.data(SENSOR_APIDS * sizeof<i32>()));

const time = ClockPacket.reserve();
const frame = GyroFramePacket.reserve();
const epoch = ReceiverEpochPacket.reserve();
const almanac = AlmanacPacket.reserve();
const ephemeris = EphemerisPacket.reserve();
const torque = ControlTorquePacket.reserve();

/** The time comes first, wherever it lies: the other packets are judged against it. */
export function advanceClock(): Step {
  const chosen = ClockPacket.reserve();
  let found = false;
  for (let i = 0; i < inbox.count; i++) {
    const envelope = inbox.envelopes.at(i);
    if (envelope.apid != Apid.CLOCK || !envelope.readInto(time)) continue;
    if (!found || !clock.isBelievable(chosen)) copyRecord(chosen, time);
    found = true;
  }
  return found ? clock.advance(chosen) : clock.flywheel();
}

export function deliverPackets(): void {
  if (inbox.damagedRuns > 0) events.packetsDamaged(inbox.damagedRuns, inbox.damagedBytes);
  if (inbox.surplus > 0) events.packetOverflow(0, inbox.surplus);
  let commandCount = 0;
  for (let i = 0; i < inbox.count; i++) {
    const envelope = inbox.envelopes.at(i);
    if (envelope.apid < FIRST_COMMAND_APID) deliverSensorPacket(envelope);
    else if (commandCount++ < MAX_COMMANDS) commands.execute(envelope);
    else events.packetOverflow(envelope.apid);
  }
}

function deliverSensorPacket(envelope: Envelope): void {
  const slot = envelope.apid - FIRST_SENSOR_APID;
  const expected = nextSequences[slot];
  if (expected != 0 && (expected & SEQUENCE_MASK) != envelope.sequence) counters.sequence_gaps++;
  nextSequences[slot] = envelope.sequence + 1;
  if (deliver(envelope)) counters.packets_accepted++;
  else events.packetRefused(envelope.apid, envelope.faultOffset());
}

function deliver(envelope: Envelope): bool {
  switch (envelope.apid) {
    case Apid.CLOCK:
      return envelope.readInto(time);
    case Apid.GYRO_FRAME:
      if (!envelope.readInto(frame)) return false;
      gyroAsic.accept(frame);
      break;
    case Apid.RECEIVER_EPOCH:
      if (!envelope.readInto(epoch)) return false;
      receiver.accept(epoch);
      break;
    case Apid.ALMANAC:
      if (!envelope.readInto(almanac)) return false;
      orbitStore.storeAlmanac(almanac);
      break;
    case Apid.EPHEMERIS:
      if (!envelope.readInto(ephemeris)) return false;
      orbitStore.storeEphemeris(ephemeris);
      break;
    case Apid.CONTROL_TORQUE:
      if (!envelope.readInto(torque)) return false;
      estimator.controlTorque_B.copy(torque.torque_B_n_m);
      break;
  }
  return true;
}
