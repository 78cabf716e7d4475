/** Stands in for the receiver: an epoch becomes a packet of at most twelve satellites. */
import type { Reading, ReceiverSample, SatelliteSample } from "../formats/samples.js";
import { BITS, LIMITS } from "../link/definitions/limits.js";
import { SENSOR_PACKETS } from "../link/definitions/sensors.js";
import type { Body, Packet } from "../link/packets.js";
import { inRange, type Scalar } from "../link/schema.js";

const FIELDS = SENSOR_PACKETS.ReceiverEpoch.fields.satellites.item.fields;

export function receiverEpoch({ time_us, satellites }: ReceiverSample): Packet<"ReceiverEpoch"> {
  const observations = satellites.map(observation);
  if (observations.length > LIMITS.MAX_SATELLITES) {
    observations.sort((a, b) => b.valid - a.valid || b.cn0_db_hz - a.cn0_db_hz);
    observations.length = LIMITS.MAX_SATELLITES;
  }
  return { name: "ReceiverEpoch", body: { time_us, satellites: observations } };
}

/** A value that the packet cannot carry is marked invalid, so that it does not cost the epoch. */
function observation(sample: SatelliteSample): Body<"ReceiverEpoch">["satellites"][number] {
  let valid = 0;
  const take = (reading: Reading, field: Scalar, bit: number): number => {
    if (reading === null || !inRange(field, reading)) return 0;
    valid |= bit;
    return reading;
  };
  const measurements = {
    cn0_db_hz: Math.round(take(sample.cn0_db_hz, FIELDS.cn0_db_hz, 0)),
    pseudorange_m: take(sample.pseudorange_m, FIELDS.pseudorange_m, BITS.PSEUDORANGE_BIT),
    range_rate_m_s: take(sample.range_rate_m_s, FIELDS.range_rate_m_s, BITS.RANGE_RATE_BIT),
    phase_cyc: sample.phase_cyc.map((phase, baseline) =>
      take(phase, FIELDS.phase_cyc.item, BITS.PHASE_BIT << baseline),
    ),
  };
  return { prn: sample.prn, valid, half_cycle: sample.half_cycle, ...measurements };
}
