// Ground commands. Each is answered with a status.
import { modelKind, parameters } from "../config/parameters";
import * as staging from "../config/staging";
import * as restatement from "../filter/restatement";
import { Apid, CommandStatus, EventId, MAX_PRN, SensorKind } from "../generated/constants";
import {
  AcknowledgementPacket,
  ApplyParametersPacket,
  SetGpsIntervalPacket,
  SetSensorPacket,
  StartManoeuvrePacket,
  WriteCheckpointPacket,
  WriteParametersPacket,
} from "../generated/packets";
import { ParameterIndex } from "../generated/parameters";
import * as baselineHealth from "../health/baseline-health";
import * as channelHealth from "../health/channel-health";
import * as gyroHealth from "../health/gyro-health";
import * as manoeuvre from "../health/manoeuvre";
import { counters, reset as resetCounters } from "../link/counters";
import * as events from "../link/events";
import { Envelope, spaceFor } from "../link/inbox";
import * as outbox from "../link/outbox";
import { SECOND_US } from "../math/scalar";
import * as work from "../math/work";
import * as clock from "../sensors/clock";
import * as receiver from "../sensors/receiver";
import * as checkpoint from "./checkpoint";
import * as estimator from "./estimator";

/** Commands that validate a whole table or image. More in one tick would endanger its deadline. */
const MAX_COSTLY_COMMANDS: i32 = 4;
/** To validate and derive the parameters; and to restart the filter. */
const VALIDATION_COST: i32 = 2400;
const RESTART_COST: i32 = 450;
const SENSOR_NUMBER_OFFSET: i32 = 7;

const acknowledgement = AcknowledgementPacket.reserve();

let costlyCommands = 0;

export function renewAllowance(): void {
  costlyCommands = 0;
}

export function execute(envelope: Envelope): void {
  acknowledgement.detail = 0;
  const status = isOverBudget(envelope.apid) ? CommandStatus.BUSY : perform(envelope);
  if (status == CommandStatus.ACCEPTED) counters.commands_accepted++;
  else counters.commands_refused++;
  acknowledgement.apid = envelope.apid;
  acknowledgement.sequence = envelope.sequence;
  acknowledgement.status = status;
  outbox.begin(Apid.ACKNOWLEDGEMENT);
  acknowledgement.write();
  outbox.end();
}

function validates(apid: i32): bool {
  return apid == Apid.APPLY_PARAMETERS || apid == Apid.SET_SENSOR || apid == Apid.SET_GPS_INTERVAL;
}

function isOverBudget(apid: i32): bool {
  if (!validates(apid) && apid != Apid.RESTORE_CHECKPOINT) return false;
  const over = costlyCommands >= MAX_COSTLY_COMMANDS;
  costlyCommands += validates(apid) ? 1 : MAX_COSTLY_COMMANDS;
  return over;
}

function badArgument(offset: i32): CommandStatus {
  acknowledgement.detail = offset;
  return CommandStatus.BAD_ARGUMENT;
}

function perform(envelope: Envelope): CommandStatus {
  if (envelope.apid == Apid.RESTORE_CHECKPOINT) work.spend(checkpoint.PASS_COST);
  switch (envelope.apid) {
    case Apid.WRITE_PARAMETERS:
      return writeParameters(envelope);
    case Apid.APPLY_PARAMETERS:
      return applyParameters(envelope);
    case Apid.DISCARD_PARAMETERS:
      staging.discard();
      break;
    case Apid.RESET_COUNTERS:
      resetCounters();
      break;
    case Apid.RESET_FILTER:
      work.spend(RESTART_COST);
      estimator.restart();
      break;
    case Apid.SET_SENSOR:
      return setSensor(envelope);
    case Apid.SET_GPS_INTERVAL:
      return setGpsInterval(envelope);
    case Apid.START_MANOEUVRE:
      return startManoeuvre(envelope);
    case Apid.END_MANOEUVRE:
      manoeuvre.withdraw();
      break;
    case Apid.SAVE_CHECKPOINT:
      return checkpoint.requestSave();
    case Apid.WRITE_CHECKPOINT:
      return writeCheckpoint(envelope);
    case Apid.RESTORE_CHECKPOINT:
      return restoreCheckpoint();
  }
  return CommandStatus.ACCEPTED;
}

function writeParameters(envelope: Envelope): CommandStatus {
  const command = spaceFor<WriteParametersPacket>();
  if (!envelope.readInto(command)) return badArgument(envelope.faultOffset());
  const status = staging.write(command.first, command.count, command.values);
  acknowledgement.detail = staging.detail;
  return status;
}

function applyParameters(envelope: Envelope): CommandStatus {
  const command = spaceFor<ApplyParametersPacket>();
  if (!envelope.readInto(command)) return badArgument(envelope.faultOffset());
  work.spend(VALIDATION_COST + RESTART_COST);
  const formerModel = modelKind();
  restatement.noteStatement();
  const status = staging.apply(command.count);
  acknowledgement.detail = staging.detail;
  if (status == CommandStatus.ACCEPTED) {
    events.raise(EventId.PARAMETERS_APPLIED, 0, command.count);
    estimator.onNewParameters(formerModel);
  }
  return status;
}

function setParameter(index: i32, value: f64): CommandStatus {
  work.spend(VALIDATION_COST);
  const status = staging.setNow(index, value);
  acknowledgement.detail = staging.detail;
  return status;
}

function setSensor(envelope: Envelope): CommandStatus {
  const command = spaceFor<SetSensorPacket>();
  if (!envelope.readInto(command)) return badArgument(envelope.faultOffset());
  const index = command.number - 1;
  if (command.kind == SensorKind.SATELLITE) {
    channelHealth.pardon(command.number);
    if (command.number > MAX_PRN) {
      receiver.switchSatellite(command.number, command.enabled != 0);
      return CommandStatus.ACCEPTED;
    }
    const bit: u32 = 1 << index;
    const others = (<u32>parameters.satellites_disabled) & ~bit;
    return setParameter(
      ParameterIndex.SATELLITES_DISABLED,
      command.enabled ? others : others | bit,
    );
  }
  if (index >= 3) return badArgument(SENSOR_NUMBER_OFFSET);
  if (command.kind == SensorKind.GYRO) {
    gyroHealth.resetOne(index, clock.now_us);
    return setParameter(ParameterIndex.GYRO_ENABLED + index, command.enabled);
  }
  baselineHealth.resetOne(index);
  return setParameter(ParameterIndex.BASELINE_ENABLED + index, command.enabled);
}

function setGpsInterval(envelope: Envelope): CommandStatus {
  const command = spaceFor<SetGpsIntervalPacket>();
  if (!envelope.readInto(command)) return badArgument(envelope.faultOffset());
  return setParameter(ParameterIndex.GPS_INTERVAL_S, command.interval_s);
}

function startManoeuvre(envelope: Envelope): CommandStatus {
  const command = spaceFor<StartManoeuvrePacket>();
  if (!envelope.readInto(command)) return badArgument(envelope.faultOffset());
  if (!clock.started) return CommandStatus.BUSY;
  manoeuvre.announce(clock.now_us + SECOND_US * command.limit_s);
  return CommandStatus.ACCEPTED;
}

function writeCheckpoint(envelope: Envelope): CommandStatus {
  const command = spaceFor<WriteCheckpointPacket>();
  if (!envelope.readInto(command)) return badArgument(envelope.faultOffset());
  return checkpoint.stagePart(command.part, command.data);
}

function restoreCheckpoint(): CommandStatus {
  const status = checkpoint.requestRestore();
  if (status == CommandStatus.ACCEPTED) acknowledgement.detail = checkpoint.partsInConflict;
  return status;
}
