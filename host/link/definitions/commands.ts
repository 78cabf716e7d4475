import { choice, flag, list, packet, scalar } from "../schema.js";
import { SENSOR_KIND } from "./enumerations.js";
import { LIMITS } from "./limits.js";

export const COMMAND_PACKETS = {
  WriteParameters: packet(0x040, "command", "Stage consecutive parameter values.", {
    first: scalar("u16", "", "Index of the first value"),
    count: scalar("u8", "", "How many of the values count", [1, LIMITS.PARAMETERS_PER_WRITE]),
    values: list(LIMITS.PARAMETERS_PER_WRITE, scalar("f64", "", "New value", [-1e12, 1e12])),
  }),
  ApplyParameters: packet(0x041, "command", "Validate the staged values; apply all or none.", {
    count: scalar("u16", "", "How many different values were staged, so that a lost write shows"),
  }),
  DiscardParameters: packet(0x042, "command", "Forget the staged values.", {}),
  NoOp: packet(0x043, "command", "Do nothing but answer.", {}),
  ResetCounters: packet(0x044, "command", "Zero the housekeeping counters.", {}),
  ResetFilter: packet(
    0x045,
    "command",
    "Restart the filter and its monitors, and acquire again.",
    {},
  ),
  SetSensor: packet(0x046, "command", "Enable or disable a sensor. Enabling also ends isolation.", {
    kind: choice(SENSOR_KIND, "Which kind"),
    number: scalar("u8", "", "Gyro or baseline from 1, or satellite number", [
      1,
      LIMITS.MAX_SATELLITE_NUMBER,
    ]),
    enabled: flag("1 to use it"),
  }),
  SetGpsInterval: packet(0x047, "command", "Set the time between fixes once locked.", {
    interval_s: scalar("f64", "s", "The new interval", [1, 3600]),
  }),
  StartManoeuvre: packet(
    0x048,
    "command",
    "Unmodelled torque follows: loosen the dynamics, fix at 1 Hz.",
    {
      limit_s: scalar(
        "u16",
        "s",
        "It ends by itself after this, should EndManoeuvre be lost",
        [1, 65_535],
      ),
    },
  ),
  EndManoeuvre: packet(0x049, "command", "The announced manoeuvre is over.", {}),
  SaveCheckpoint: packet(
    0x04a,
    "command",
    "Take a checkpoint, and send it in CheckpointParts.",
    {},
  ),
  WriteCheckpoint: packet(0x04b, "command", "Stage one part of a checkpoint.", {
    part: scalar("u8", "", "Which part, from 0", [0, LIMITS.MAX_CHECKPOINT_PARTS - 1]),
    data: list(
      LIMITS.CHECKPOINT_PART_BYTES,
      scalar("u8", "", "Its bytes; the last is padded with zeros"),
    ),
  }),
  RestoreCheckpoint: packet(
    0x04c,
    "command",
    "Check the staged checkpoint, and continue from it.",
    {},
  ),
};
