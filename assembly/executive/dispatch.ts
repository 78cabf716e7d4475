// Hands each packet in the inbox to its owner.
import { Apid, FIRST_COMMAND_APID, MAX_COMMANDS } from "../generated/constants";
import {
  AlmanacPacket,
  CableTemperaturesPacket,
  ClockPacket,
  ControlTorquePacket,
  EphemerisPacket,
  GyroFramePacket,
  ReceiverEpochPacket,
  WheelMomentumPacket,
} from "../generated/packets";
import { counters } from "../link/counters";
import * as events from "../link/events";
import * as inbox from "../link/inbox";
import { Envelope } from "../link/inbox";
import * as sequences from "../link/sequences";
import { copyRecord } from "../math/arrays";
import * as orbitStore from "../navigation/orbit-store";
import * as cables from "../sensors/cables";
import * as clock from "../sensors/clock";
import { Step } from "../sensors/clock";
import * as gyroAsic from "../sensors/gyro-asic";
import * as receiver from "../sensors/receiver";
import * as wheels from "../sensors/wheels";
import * as commands from "./commands";
import * as estimator from "./estimator";

const time = inbox.spaceFor<ClockPacket>();
const frame = inbox.spaceFor<GyroFramePacket>();
const epoch = inbox.spaceFor<ReceiverEpochPacket>();
const almanac = inbox.spaceFor<AlmanacPacket>();
const ephemeris = inbox.spaceFor<EphemerisPacket>();
const temperatures = inbox.spaceFor<CableTemperaturesPacket>();
const torque = inbox.spaceFor<ControlTorquePacket>();
const momentum = inbox.spaceFor<WheelMomentumPacket>();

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
  commands.renewAllowance();
  estimator.controlTorque_B.clear();
  let commandCount = 0;
  for (let i = 0; i < inbox.count; i++) {
    const envelope = inbox.envelopes.at(i);
    if (<i32>envelope.apid < FIRST_COMMAND_APID) deliverSensorPacket(envelope);
    else if (commandCount++ < MAX_COMMANDS) commands.execute(envelope);
    else events.packetOverflow(envelope.apid);
  }
}

function deliverSensorPacket(envelope: Envelope): void {
  sequences.observe(envelope.apid, envelope.sequence);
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
    case Apid.SIGHTLINES:
      return receiver.acceptSightlines(envelope);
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
    case Apid.WHEEL_MOMENTUM:
      if (!envelope.readInto(momentum)) return false;
      wheels.accept(momentum);
      break;
    case Apid.CABLE_TEMPERATURES:
      if (!envelope.readInto(temperatures)) return false;
      cables.accept(temperatures.temperature_c);
      break;
  }
  return true;
}
