/** Reads one antenna's measurements back from their packet. */
import type { AntennaSample } from "../formats/samples.js";
import { BITS } from "../link/definitions/limits.js";
import type { Body } from "../link/packets.js";

export function antennaSample({
  time_us,
  antenna,
  satellites,
}: Body<"AntennaEpoch">): AntennaSample {
  return {
    antenna,
    tag_us: time_us,
    satellites: satellites
      .filter(({ prn }) => prn !== 0)
      .map(({ prn, carrier, valid, cn0_db_hz, pseudorange_m, phase_cyc, doppler_hz }) => ({
        prn,
        carrier,
        cn0_db_hz: cn0_db_hz === 0 ? null : cn0_db_hz,
        pseudorange_m: valid & BITS.PSEUDORANGE_BIT ? pseudorange_m : null,
        phase_cyc: valid & BITS.PHASE_BIT ? phase_cyc : null,
        doppler_hz: valid & BITS.RANGE_RATE_BIT ? doppler_hz : null,
        lostLock: (valid & BITS.LOST_LOCK_BIT) !== 0,
        halfCycle: (valid & BITS.HALF_CYCLE_BIT) !== 0,
      })),
  };
}
