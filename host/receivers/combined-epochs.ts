/** Reads Sightlines back as the epochs of one receiver with all the antennas, and a perfect clock. */
import { SPEED_OF_LIGHT_M_S, US_PER_S } from "../common/constants.js";
import { SECOND_CARRIER, WAVELENGTHS_M } from "../common/satellites.js";
import { triple } from "../common/vector.js";
import type { AntennaSample, ReceiverSample } from "../formats/samples.js";
import { BITS } from "../link/definitions/limits.js";
import type { Body } from "../link/packets.js";

/** The module answers within this many of the master's epochs. */
const EPOCHS_KEPT = 8;

export class CombinedEpochs {
  private masters: AntennaSample[] = [];

  of(antennas: readonly AntennaSample[], bodies: readonly Body<"Sightlines">[]): ReceiverSample[] {
    const fresh = antennas.filter(({ antenna }) => antenna === 0);
    this.masters = [...this.masters, ...fresh].slice(-EPOCHS_KEPT);
    return bodies.map((body) => this.sample(body));
  }

  private sample({ time_us, clock_bias_m, satellites }: Body<"Sightlines">): ReceiverSample {
    const tag_us = time_us + (clock_bias_m / SPEED_OF_LIGHT_M_S) * US_PER_S;
    const apart_us = (epoch: AntennaSample): number => Math.abs(epoch.tag_us - tag_us);
    const master = this.masters.toSorted((a, b) => apart_us(a) - apart_us(b)).at(0);
    const clock_m = (Math.round(tag_us - time_us) / US_PER_S) * SPEED_OF_LIGHT_M_S;
    const samples = satellites
      .filter(({ prn, carrier }) => prn !== 0 && carrier !== SECOND_CARRIER)
      .map(({ prn, carrier, valid, half_cycle, phase_cyc }) => {
        const own = master?.satellites.find((tracked) => tracked.prn === prn);
        const { pseudorange_m = null, doppler_hz = null, cn0_db_hz = null } = own ?? {};
        return {
          ...{ prn, carrier, half_cycle, cn0_db_hz },
          pseudorange_m: pseudorange_m === null ? null : pseudorange_m - clock_m,
          range_rate_m_s: doppler_hz === null ? null : -doppler_hz * WAVELENGTHS_M[carrier],
          phase_cyc: triple((at) => (valid & (BITS.PHASE_BIT << at) ? phase_cyc[at] : null)),
        };
      });
    return { time_us, satellites: samples };
  }
}
