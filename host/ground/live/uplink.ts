/** The gate between a ground link and the module: it lets whole commands through, and nothing else. */
import type { GroundCommand } from "../../formats/samples.js";
import { decodePackets, isUnsegmented, PacketError } from "../../link/codec.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { type Command, PACKETS } from "../../link/packets.js";

export interface UplinkCounters {
  /** Commands that went to the module, whatever it answered. */
  commands: number;
  /** Commands that found the queue full, or were still in it at the end. */
  commands_dropped: number;
  /** Datagrams that were not exactly one sound command. */
  junk_datagrams: number;
}

export const MAX_WAITING_COMMANDS = 256;
/** The sensors keep the rest of the inbox, so that the scheduler's own queue does not grow. */
const TICK_BYTES = LIMITS.INBOX_BYTES / 2;

export class Uplink {
  private readonly waiting: Required<GroundCommand>[] = [];
  private passed: number = 0;
  private overflowed: number = 0;
  private junk: number = 0;

  get counters(): UplinkCounters {
    return {
      commands: this.passed,
      commands_dropped: this.overflowed + this.waiting.length,
      junk_datagrams: this.junk,
    };
  }

  /** Says what is wrong with a datagram that is junk. The module judges a command's arguments. */
  receive(datagram: Uint8Array): string | null {
    let command: Command;
    try {
      command = commandIn(datagram);
    } catch (error) {
      if (!(error instanceof PacketError)) throw error;
      this.junk++;
      return error.message;
    }
    if (this.waiting.length < MAX_WAITING_COMMANDS) this.waiting.push({ ...command, datagram });
    else this.overflowed++;
    return null;
  }

  /** One tick's share, in the order of arrival. */
  take(): GroundCommand[] {
    let room = TICK_BYTES;
    let count = 0;
    for (const { datagram } of this.waiting.slice(0, LIMITS.MAX_COMMANDS)) {
      room -= datagram.length;
      if (room >= 0) count++;
    }
    this.passed += count;
    return this.waiting.splice(0, count);
  }
}

function commandIn(datagram: Uint8Array): Command {
  const packets = decodePackets(datagram);
  if (packets.length !== 1) throw new PacketError(`It holds ${packets.length} packets, not one`);
  const [packet] = packets;
  if (PACKETS[packet.name].role !== "command")
    throw new PacketError(`${packet.name} is no command`);
  if (!isUnsegmented(datagram)) throw new PacketError(`${packet.name} lacks a sequence flag`);
  return packet as Command;
}
