import { COMMAND_PACKETS } from "./definitions/commands.js";
import { RECEIVER_PACKETS, RECEIVER_TELEMETRY } from "./definitions/receiver.js";
import { SENSOR_PACKETS } from "./definitions/sensors.js";
import { TELEMETRY_PACKETS } from "./definitions/telemetry.js";
import type { ModuleName } from "./processor.js";
import type { Values } from "./schema.js";

/** Of both modules. Those of `receiver.wasm` are in RECEIVER_PACKETS. */
export const PACKETS = {
  ...SENSOR_PACKETS,
  ...COMMAND_PACKETS,
  ...TELEMETRY_PACKETS,
  ...RECEIVER_PACKETS,
};

/** The telemetry of both modules. */
export const DOWNLINK_PACKETS = { ...TELEMETRY_PACKETS, ...RECEIVER_TELEMETRY };

export type PacketName = keyof typeof PACKETS;
export type Body<Name extends PacketName> = Values<(typeof PACKETS)[Name]["fields"]>;

/** A packet by name and content. Narrow it on `name`. */
export type Packet<Name extends PacketName = PacketName> = {
  [N in Name]: { name: N; body: Body<N> };
}[Name];

export type SensorPacket = Packet<keyof typeof SENSOR_PACKETS>;
export type Command = Packet<keyof typeof COMMAND_PACKETS>;
export type Telemetry = Packet<keyof typeof DOWNLINK_PACKETS>;

/** The module that takes a packet or, if it is telemetry, sends it. */
export function moduleOf(name: PacketName): ModuleName {
  return name in RECEIVER_PACKETS ? "receiver" : "ads";
}
