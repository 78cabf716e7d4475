/** Stands in for the receivers: a tick's epochs become packets, for whichever module takes them. */
import { SECOND_CARRIER } from "../common/satellites.js";
import type {
  AntennaSample,
  Reading,
  ReceiverSample,
  SatelliteSample,
  SensorSlice,
  TrackedSample,
} from "../formats/samples.js";
import { BITS, LIMITS } from "../link/definitions/limits.js";
import { type Body, type Packet, PACKETS } from "../link/packets.js";
import { inRange, type Scalar } from "../link/schema.js";

type EpochPacket = Packet<"ReceiverEpoch" | "ArrayEpoch" | "AntennaEpoch">;
type Observation = Body<"ArrayEpoch">["satellites"][number];
type Tracking = Body<"AntennaEpoch">["satellites"][number];

const FIELDS = PACKETS.ReceiverEpoch.fields.satellites.item.fields;
const TRACKING_FIELDS = PACKETS.AntennaEpoch.fields.satellites.item.fields;

export function epochPackets({ epochs, orbits, antennas, streams }: SensorSlice): EpochPacket[] {
  if (streams) return [];
  return (
    antennas?.map(antennaEpoch) ?? epochs.map<EpochPacket>(orbits ? arrayEpoch : receiverEpoch)
  );
}

export function bytePackets(antenna: number, stream: Uint8Array): Packet<"ReceiverBytes">[] {
  return Array.from({ length: Math.ceil(stream.length / LIMITS.CHUNK_BYTES) }, (_, index) => {
    const at = index * LIMITS.CHUNK_BYTES;
    const bytes = [...stream.subarray(at, at + LIMITS.CHUNK_BYTES)];
    return { name: "ReceiverBytes", body: { antenna, count: bytes.length, bytes } };
  });
}

export function receiverEpoch({ time_us, satellites }: ReceiverSample): Packet<"ReceiverEpoch"> {
  const kept = best(satellites.map(observation), LIMITS.MAX_SATELLITES);
  return { name: "ReceiverEpoch", body: { time_us, satellites: kept } };
}

function arrayEpoch({ time_us, satellites }: ReceiverSample): Packet<"ArrayEpoch"> {
  const kept = best(satellites.map(observation), LIMITS.MAX_SIGHTLINES);
  return { name: "ArrayEpoch", body: { time_us, satellites: kept } };
}

function antennaEpoch({ antenna, tag_us, satellites }: AntennaSample): Packet<"AntennaEpoch"> {
  const kept = best(satellites.map(tracking), LIMITS.MAX_TRACKED);
  return { name: "AntennaEpoch", body: { time_us: tag_us, antenna, satellites: kept } };
}

function best<One extends Observation | Tracking>(satellites: One[], room: number): One[] {
  if (satellites.length <= room) return satellites;
  const worth = ({ carrier, valid }: One): number => (carrier === SECOND_CARRIER ? 0 : valid);
  return satellites.sort((a, b) => worth(b) - worth(a) || b.cn0_db_hz - a.cn0_db_hz).slice(0, room);
}

/** A value that the packet cannot carry is marked invalid, so that it does not cost the epoch. */
class Validity {
  bits: number = 0;

  take(reading: Reading, field: Scalar, bit: number = 0): number {
    if (reading === null || !inRange(field, reading)) return 0;
    this.bits |= bit;
    return reading;
  }
}

function observation(sample: SatelliteSample): Observation {
  const valid = new Validity();
  return {
    prn: sample.prn,
    carrier: sample.carrier ?? "l1",
    half_cycle: sample.half_cycle,
    cn0_db_hz: Math.round(valid.take(sample.cn0_db_hz, FIELDS.cn0_db_hz)),
    pseudorange_m: valid.take(sample.pseudorange_m, FIELDS.pseudorange_m, BITS.PSEUDORANGE_BIT),
    range_rate_m_s: valid.take(sample.range_rate_m_s, FIELDS.range_rate_m_s, BITS.RANGE_RATE_BIT),
    phase_cyc: sample.phase_cyc.map((phase, baseline) =>
      valid.take(phase, FIELDS.phase_cyc.item, BITS.PHASE_BIT << baseline),
    ),
    valid: valid.bits,
  };
}

function tracking(sample: TrackedSample): Tracking {
  const valid = new Validity();
  const flags =
    (sample.halfCycle ? BITS.HALF_CYCLE_BIT : 0) | (sample.lostLock ? BITS.LOST_LOCK_BIT : 0);
  return {
    prn: sample.prn,
    carrier: sample.carrier,
    cn0_db_hz: Math.round(valid.take(sample.cn0_db_hz, FIELDS.cn0_db_hz)),
    doppler_hz: valid.take(sample.doppler_hz, TRACKING_FIELDS.doppler_hz, BITS.RANGE_RATE_BIT),
    pseudorange_m: valid.take(sample.pseudorange_m, FIELDS.pseudorange_m, BITS.PSEUDORANGE_BIT),
    phase_cyc: valid.take(sample.phase_cyc, TRACKING_FIELDS.phase_cyc, BITS.PHASE_BIT),
    valid: valid.bits | flags,
  };
}
