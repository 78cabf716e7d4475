/** Reads the sensors' samples back from the packets of a logged tick, for the report. */
import type { Carrier } from "../common/satellites.js";
import { triple } from "../common/vector.js";
import type { LoggedTick } from "../formats/packets/log.js";
import type { GyroSample, ReceiverSample, SensorSlice } from "../formats/samples.js";
import { gyroClock_us } from "../harness/gyro-feed.js";
import { BITS } from "../link/definitions/limits.js";
import type { Body } from "../link/packets.js";
import { scanPackets } from "../link/scan.js";
import { antennaSample } from "../receivers/antenna-sample.js";

/** Of a ReceiverEpoch or an ArrayEpoch. */
type Observation = Body<"ReceiverEpoch">["satellites"][number] & { carrier?: Carrier };

export function samplesIn(
  { time_us, inbox, receiver = [] }: LoggedTick,
  count_rad_s: number,
): SensorSlice {
  const sensors: SensorSlice = { gyro: [], epochs: [], torque_B_n_m: null, commands: [] };
  for (const box of [...receiver.map((call) => call.inbox), inbox]) {
    for (const { packet } of scanPackets(box)) {
      const { name, body } = packet;
      if (name === "ReceiverEpoch" || name === "ArrayEpoch")
        sensors.epochs.push(receiverSample(body));
      else if (name === "AntennaEpoch") (sensors.antennas ??= []).push(antennaSample(body));
      else if (name === "GyroFrame" && time_us !== null)
        sensors.gyro.push(gyroSample(body, time_us, count_rad_s));
    }
  }
  return sensors;
}

function gyroSample(frame: Body<"GyroFrame">, tick_us: number, count_rad_s: number): GyroSample {
  const { clock_us, interval_us, counts, valid, temperature_cc } = frame;
  return {
    // The gyros' counter wraps at 32 bits, as does this difference.
    time_us: tick_us + ((clock_us - gyroClock_us(tick_us)) | 0),
    interval_us,
    rate_rad_s: triple((axis) =>
      valid & (BITS.GYRO_AXIS_BIT << axis) ? counts[axis] * count_rad_s : null,
    ),
    temp_c: valid & BITS.GYRO_TEMPERATURE_BIT ? temperature_cc / 100 : null,
  };
}

function receiverSample({
  time_us,
  satellites,
}: {
  time_us: number;
  satellites: Observation[];
}): ReceiverSample {
  return {
    time_us,
    satellites: satellites
      .filter(({ prn }) => prn !== 0)
      .map((one) => ({
        prn: one.prn,
        carrier: one.carrier,
        half_cycle: one.half_cycle,
        cn0_db_hz: one.cn0_db_hz === 0 ? null : one.cn0_db_hz,
        pseudorange_m: one.valid & BITS.PSEUDORANGE_BIT ? one.pseudorange_m : null,
        range_rate_m_s: one.valid & BITS.RANGE_RATE_BIT ? one.range_rate_m_s : null,
        phase_cyc: triple((baseline) =>
          one.valid & (BITS.PHASE_BIT << baseline) ? one.phase_cyc[baseline] : null,
        ),
      })),
  };
}
