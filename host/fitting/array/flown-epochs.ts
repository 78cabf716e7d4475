/** Joins each receiver epoch to what the flight module said of that instant. */
import type { Observation } from "../../scoring/observation.js";
import { firstCarriers } from "../../scoring/offset-groups.js";
import { slerp, toDcm } from "../../common/quaternion.js";
import { type Quaternion, transform, type Vec3 } from "../../common/vector.js";
import type { ReceiverSample, SatelliteSample } from "../../formats/samples.js";
import type { Body } from "../../link/packets.js";

export interface Sighting {
  sample: SatelliteSample;
  los_N: Vec3;
  los_B: Vec3;
}

export interface FlownEpoch {
  time_us: number;
  /** The module's attitude, about which the fit is linearised. */
  q_BN: Quaternion;
  /** The tick that reported the epoch: its sigmas, biases and health. */
  report: Observation;
  navigation: Body<"Navigation">;
  sightings: Sighting[];
}

/** The module uses no epoch older than this. */
export const MAX_AGE_US = 3_000_000;
/** It corrects an epoch's tag for the receiver's clock, by at most this. */
const MAX_TAG_ERROR_US = 20_000;

export class FlownEpochs {
  private readonly recent: Observation[] = [];

  /** The epoch that this tick reported, if the module had a valid attitude around it. */
  add(report: Observation): FlownEpoch | null {
    this.recent.push(report);
    if (report.time_us - this.recent[0].time_us > MAX_AGE_US) this.recent.shift();
    const { navigation, sky = [] } = report;
    if (!navigation || navigation.status === "unknown") return null;

    const { time_us } = navigation;
    const measured = this.measuredAt(time_us);
    const q_BN = this.attitudeAt(time_us);
    if (!measured || !q_BN || !report.attitude.valid) return null;
    const dcm_BN = toDcm(q_BN);
    const samples = firstCarriers(measured);
    const sightings = sky.flatMap(({ prn, los_N }): Sighting[] => {
      const sample = samples.find((satellite) => satellite.prn === prn);
      return sample ? [{ sample, los_N, los_B: transform(dcm_BN, los_N) }] : [];
    });
    return { time_us, q_BN, report, navigation, sightings };
  }

  private measuredAt(time_us: number): ReceiverSample | undefined {
    return this.recent
      .flatMap(({ epochs }) => epochs)
      .findLast((epoch) => Math.abs(epoch.time_us - time_us) <= MAX_TAG_ERROR_US);
  }

  private attitudeAt(time_us: number): Quaternion | null {
    const next = this.recent.findIndex((tick) => tick.time_us >= time_us - MAX_TAG_ERROR_US);
    if (next < 1) return null;
    const [before, after] = this.recent.slice(next - 1, next + 1);
    if (!before.attitude.valid || !after.attitude.valid || after.resets > 0) return null;
    const fraction = (time_us - before.time_us) / (after.time_us - before.time_us);
    return slerp(before.q_BN, after.q_BN, fraction);
  }
}
