import { decodePackets, PacketEncoder } from "../../host/link/codec.js";
import { crc16 } from "../../host/link/crc.js";
import { NodeProcessor } from "../../host/link/processor.js";
import { flyScenario } from "./flying.js";

/** Every inbox and outbox of a flight, to play to another module. `at(t)` is the index of a tick. */
export async function recordTape(input, options = {}) {
  const module = await NodeProcessor.load();
  const [inboxes, outboxes] = [[], []];
  const tick = (inbox) => {
    inboxes.push(inbox);
    outboxes.push(module.tick(inbox));
    return outboxes.at(-1);
  };
  const log = await flyScenario(input, { ...options, processor: { tick } });
  const setUp = inboxes.length - log.ticks.length;
  return { inboxes, outboxes, log, at: (t) => setUp + 2 * t - 1 };
}

/** A fresh module that has had the tape's ticks before the given one. */
export async function moduleAt(tape, index) {
  const module = await NodeProcessor.load();
  for (const inbox of tape.inboxes.slice(0, index)) module.tick(inbox);
  return module;
}

export function splitPackets(bytes) {
  const packets = [];
  for (let at = 0; at < bytes.length; at += packets.at(-1).length) {
    packets.push(Buffer.from(bytes.subarray(at, at + 7 + ((bytes[at + 4] << 8) | bytes[at + 5]))));
  }
  return packets;
}

export const nameOf = (packet) => decodePackets(packet)[0].name;

export function repairCrc(packet) {
  packet.writeUInt16BE(crc16(packet, 0, packet.length - 2), packet.length - 2);
  return packet;
}

export function encode(...packets) {
  const encoder = new PacketEncoder();
  return Buffer.concat(packets.map((packet) => encoder.encode(packet)));
}

export function bodies(outbox, name) {
  return decodePackets(outbox)
    .filter((packet) => packet.name === name)
    .map(({ body }) => body);
}

/** For `bytes` of a flight: adds commands, given as `{ time: [name, body] }`, to those ticks. */
export function sending(schedule) {
  return (inbox, t) => {
    const due = schedule[t];
    return due
      ? Buffer.concat([inbox, encode(...due.map(([name, body = {}]) => ({ name, body })))])
      : inbox;
  };
}
