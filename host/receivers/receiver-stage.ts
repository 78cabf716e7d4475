/** Drives receiver.wasm: what goes into it in each tick, and where its output goes. */
import { SYSTEMS } from "../common/satellites.js";
import type { SensorSlice } from "../formats/samples.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { baselinesInUse, systemsOf } from "../formats/scenario/values.js";
import { packetBytes, PacketEncoder } from "../link/codec.js";
import { LIMITS } from "../link/definitions/limits.js";
import { type Body, PACKETS, type Telemetry } from "../link/packets.js";
import { type Exchange, type Processor, receiverOf } from "../link/processor.js";
import { scanPackets } from "../link/scan.js";
import { bytePackets } from "./receiver-feed.js";

export interface ReceiverOutput {
  /** For the attitude module's inbox. */
  sightlines: Uint8Array[];
  /** The same, decoded. */
  bodies: Body<"Sightlines">[];
  telemetry: Telemetry[];
}

export interface ReceiverTick extends ReceiverOutput {
  /** The module's calls. Those before the last configure it, or bring receivers' bytes that would not fit. */
  exchanges: Exchange[];
}

/** Beside the clock. */
const CHUNKS_PER_CALL = Math.floor(
  (LIMITS.RECEIVER_INBOX_BYTES - packetBytes(PACKETS.ReceiverClock)) /
    packetBytes(PACKETS.ReceiverBytes),
);

export class ReceiverStage {
  private readonly encoder = new PacketEncoder();
  private readonly run: Processor["tick"];
  private readonly epochs: Uint8Array[] = [];
  private readonly uplink: Uint8Array[] = [];
  private started: boolean = false;

  constructor(scenario: Scenario, processor?: Processor) {
    this.run = receiverOf(processor);
    this.uplink.push(this.encoder.encode({ name: "ReceiverSetup", body: setupFor(scenario) }));
  }

  /** `arrived` are the receivers' packets. What finds no room waits for the next tick. */
  async tick(time_us: number, sensors: SensorSlice, arrived: Uint8Array[]): Promise<ReceiverTick> {
    const exchanges: Exchange[] = [];
    const exchange = async (packets: Uint8Array[]): Promise<void> => {
      const inbox = Buffer.concat(packets);
      exchanges.push({ inbox, outbox: await this.run(inbox) });
    };
    for (const body of sensors.orbits ?? []) {
      this.uplink.push(this.encoder.encode({ name: "BroadcastOrbit", body }));
    }
    while (!this.started && this.uplink.length > 0) await exchange(fill([], this.uplink));
    this.started = true;
    const [early, fresh] = [true, false].map((isEarly) => this.bytePackets(sensors, isEarly));
    while (early.length > 0) await exchange(fill([], early));
    while (fresh.length > CHUNKS_PER_CALL) await exchange(fresh.splice(0, CHUNKS_PER_CALL));

    this.epochs.push(...arrived, ...fresh);
    const body = { time_us, request_us: sensors.requested_us ?? 0 };
    const clock = this.encoder.encode({ name: "ReceiverClock", body });
    await exchange(fill(fill([clock], this.epochs), this.uplink));
    return { exchanges, ...receiverOutput(exchanges) };
  }

  private bytePackets({ streams = [] }: SensorSlice, early: boolean): Uint8Array[] {
    return streams
      .filter(({ isEarly }) => isEarly === early)
      .flatMap(({ antenna, bytes }) => bytePackets(antenna, bytes))
      .map((packet) => this.encoder.encode(packet));
  }
}

/** Moves packets from the head of a queue into an inbox while they fit. */
function fill(inbox: Uint8Array[], queue: Uint8Array[]): Uint8Array[] {
  let room = inbox.reduce<number>((left, { length }) => left - length, LIMITS.RECEIVER_INBOX_BYTES);
  const tooLong = queue.findIndex(({ length }) => (room -= length) < 0);
  return [...inbox, ...queue.splice(0, tooLong < 0 ? queue.length : tooLong)];
}

export function setupFor(scenario: Scenario): Body<"ReceiverSetup"> {
  const { min_cn0_db_hz, pseudorange_noise_m, range_rate_noise_m_s, almanac_error_m } =
    scenario.gps;
  const bitsOf = (flags: boolean[]): number =>
    flags.reduce((bits, set, index) => bits | (Number(set) << index), 0);
  return {
    rooftop: Number(scenario.frame === "rooftop"),
    systems: bitsOf(SYSTEMS.map((system) => systemsOf(scenario).includes(system))),
    baselines: bitsOf(baselinesInUse(scenario)),
    ...{ min_cn0_db_hz, pseudorange_noise_m, range_rate_noise_m_s, almanac_error_m },
  };
}

export function receiverOutput(exchanges: readonly Exchange[]): ReceiverOutput {
  const output: ReceiverOutput = { sightlines: [], bodies: [], telemetry: [] };
  for (const { outbox } of exchanges) {
    for (const { packet, at, bytes } of scanPackets(outbox)) {
      if (packet.name === "Sightlines") {
        output.sightlines.push(outbox.subarray(at, at + bytes));
        output.bodies.push(packet.body);
      } else {
        output.telemetry.push(packet as Telemetry);
      }
    }
  }
  return output;
}
