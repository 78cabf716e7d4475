// Ground commands. Each is answered with a status.
import * as staging from "../config/staging";
import { Apid, CommandStatus, EventId } from "../generated/constants";
import {
  AcknowledgementPacket,
  ApplyParametersPacket,
  WriteParametersPacket,
} from "../generated/packets";
import { counters } from "../link/counters";
import * as events from "../link/events";
import { Envelope } from "../link/inbox";
import * as outbox from "../link/outbox";
import * as estimator from "./estimator";

const acknowledgement = AcknowledgementPacket.reserve();

export function execute(envelope: Envelope): void {
  acknowledgement.detail = 0;
  const status = perform(envelope);
  if (status == CommandStatus.BAD_ARGUMENT) acknowledgement.detail = envelope.faultOffset();
  if (status == CommandStatus.ACCEPTED) counters.commands_accepted++;
  else counters.commands_refused++;
  acknowledgement.apid = envelope.apid;
  acknowledgement.sequence = envelope.sequence;
  acknowledgement.status = status;
  outbox.begin(Apid.ACKNOWLEDGEMENT);
  acknowledgement.write();
  outbox.end();
}

function perform(envelope: Envelope): CommandStatus {
  switch (envelope.apid) {
    case Apid.WRITE_PARAMETERS:
      return writeParameters(envelope);
    case Apid.APPLY_PARAMETERS:
      return applyParameters(envelope);
    case Apid.DISCARD_PARAMETERS:
      staging.discard();
      break;
  }
  return CommandStatus.ACCEPTED;
}

function writeParameters(envelope: Envelope): CommandStatus {
  const command = WriteParametersPacket.reserve();
  if (!envelope.readInto(command)) return CommandStatus.BAD_ARGUMENT;
  const status = staging.write(command.first, command.count, command.values);
  acknowledgement.detail = staging.detail;
  return status;
}

function applyParameters(envelope: Envelope): CommandStatus {
  const command = ApplyParametersPacket.reserve();
  if (!envelope.readInto(command)) return CommandStatus.BAD_ARGUMENT;
  const status = staging.apply(command.count);
  acknowledgement.detail = staging.detail;
  if (status == CommandStatus.ACCEPTED) {
    events.raise(EventId.PARAMETERS_APPLIED, 0, command.count);
    estimator.onNewParameters();
  }
  return status;
}
