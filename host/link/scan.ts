/** Finds the sound packets among bytes that may be damaged, as a logged inbox may be. */
import { announcedBytes, decodePackets, PacketError } from "./codec.js";
import type { Packet } from "./packets.js";

export interface FoundPacket {
  packet: Packet;
  at: number;
  bytes: number;
}

/** Null unless a sound packet begins at that byte. */
export function packetAt(data: Uint8Array, at: number): FoundPacket | null {
  const bytes = announcedBytes(data, at);
  if (bytes === 0 || at + bytes > data.length) return null;
  try {
    return { packet: decodePackets(data.subarray(at, at + bytes))[0], at, bytes };
  } catch (error) {
    if (error instanceof PacketError) return null;
    throw error;
  }
}

/** After damage it resumes at the next sound packet, as the module does. */
export function* scanPackets(data: Uint8Array): Iterable<FoundPacket> {
  for (let at = 0; at < data.length;) {
    const found = packetAt(data, at);
    if (found) yield found;
    at += found?.bytes ?? 1;
  }
}
