/** Tells the host what is in a receiver's bytes. A receiver module of its own decodes and echoes them. */
import { type System, SYSTEMS } from "../../common/satellites.js";
import type { Ephemeris } from "../../formats/rinex/navigation.js";
import type { AntennaSample } from "../../formats/samples.js";
import { announcedBytes, decodePackets, PacketEncoder } from "../../link/codec.js";
import { type Body, type Packet, PACKETS } from "../../link/packets.js";
import { loadReceiver } from "../../link/processor.js";
import { antennaSample } from "../antenna-sample.js";
import { bytePackets } from "../receiver-feed.js";

export interface DecodedEpoch extends Omit<AntennaSample, "antenna"> {
  /** How many bytes of the stream it took to complete the epoch, to within a step. */
  end: number;
}

export interface Decoded {
  /** Of a faster receiver, the first in each half second. One that grows comes again. */
  epochs: DecodedEpoch[];
  /** Repeats included. */
  ephemerides: Ephemeris[];
}

export type Traffic = Body<"ReceiverTraffic">["receivers"][number];

/** An epoch of four satellites is longer than this, so a step completes one at most. */
const STEP_BYTES = 60;
const APID_MASK = 0x7ff;
/** The set-up's noises play no part in decoding. */
const SETUP = {
  ...{ rooftop: 1, baselines: 0, min_cn0_db_hz: 0 },
  ...{ pseudorange_noise_m: 1, range_rate_noise_m_s: 1, almanac_error_m: 0 },
};

export class RawDecoder {
  private readonly module = loadReceiver();
  private readonly encoder = new PacketEncoder();
  private position: number = 0;
  private lastTraffic: Uint8Array | undefined;

  constructor(systems: readonly System[] = SYSTEMS) {
    const bits = systems.reduce((sum, system) => sum | (1 << SYSTEMS.indexOf(system)), 0);
    this.call({ name: "ReceiverSetup", body: { ...SETUP, systems: bits } });
    this.call({ name: "ReceiverEcho", body: {} });
  }

  get traffic(): Traffic {
    const [packet] = this.lastTraffic ? decodePackets(this.lastTraffic) : [];
    if (packet?.name === "ReceiverTraffic") return packet.body.receivers[0];
    return { bytes: 0, messages: 0, damaged_messages: 0, epochs: 0, ephemerides: 0 };
  }

  /** RTCM's measurements have no week. They are put within half a week of this time. */
  setDate(time_us: number): void {
    this.call({ name: "ReceiverClock", body: { time_us, request_us: 0 } });
  }

  /** The next bytes, cut anywhere. */
  push(bytes: Uint8Array): Decoded {
    const decoded: Decoded = { epochs: [], ephemerides: [] };
    for (let at = 0; at < bytes.length; at += STEP_BYTES) {
      const [packet] = bytePackets(0, bytes.subarray(at, at + STEP_BYTES));
      this.position += packet.body.count;
      this.hear(this.call(packet), decoded);
    }
    return decoded;
  }

  private call(packet: Packet): Uint8Array {
    return this.module.tick(this.encoder.encode(packet));
  }

  private hear(outbox: Uint8Array, { epochs, ephemerides }: Decoded): void {
    for (let at = 0; at < outbox.length;) {
      const bytes = outbox.subarray(at, (at += announcedBytes(outbox, at)));
      // The counters come with every step, and are seldom wanted.
      if ((((bytes[0] << 8) | bytes[1]) & APID_MASK) === PACKETS.ReceiverTraffic.apid) {
        this.lastTraffic = bytes;
        continue;
      }
      const [{ name, body }] = decodePackets(bytes);
      if (name === "BroadcastOrbit") ephemerides.push(body);
      if (name !== "AntennaEpoch") continue;
      const { tag_us, satellites } = antennaSample(body);
      epochs.push({ tag_us, satellites, end: this.position });
    }
  }
}
