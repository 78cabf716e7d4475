/** Separate receivers on a roof, as RINEX files, from the truth model's satellites. */
import { L1_WAVELENGTH_M, SPEED_OF_LIGHT_M_S as C } from "../../host/common/constants.js";
import { fromEuler, toDcm } from "../../host/common/quaternion.js";
import { Random } from "../../host/common/random.js";
import { add, dot, transform, transpose, unit, type Vec3 } from "../../host/common/vector.js";
import { nominalAlmanac } from "../../host/formats/almanac/nominal.js";
import { GpsSatellite } from "../../host/world/constellation.js";
import { Site } from "../../host/world/site.js";
import * as rinex from "./rinex-text.js";

export const WEEK = 2303;
/** An hour before the week ends. */
export const START_S = (WEEK + 1) * 604_800 - 3600;
export const ALMANAC = nominalAlmanac(START_S);

const SITE = new Site({ latitude_deg: 48, longitude_deg: 11, height_m: 500 });
const SATELLITES = ALMANAC.map((almanac) => new GpsSatellite(almanac, START_S));

/** Each is a function of the nominal time of the epoch, in seconds from the start. */
export interface Clock {
  /** When it truly measures, less the nominal time. */
  late_s: (time_s: number) => number;
  /** What the time tag says, less the nominal time. */
  tag_s: (time_s: number) => number;
  /** An error in the pseudoranges that nothing else shares. */
  code_s: (time_s: number) => number;
}

export interface Receiver extends Partial<Clock> {
  at_B_m?: Vec3;
  version?: number;
  from_s?: number;
  until_s: number;
  interval_s?: number;
  /** Roll, pitch and yaw. */
  attitude_rad?: (time_s: number) => Vec3;
  noise_m?: number;
  /** Changes the pseudorange and phase of one satellite, or returns nothing to drop it. */
  edit?: (fields: [number, number], prn: number, time_s: number) => rinex.Field[] | undefined;
}

function antennaAt(time_s: number, { at_B_m = [0, 0, 0], attitude_rad }: Partial<Receiver>) {
  const at_N_m = transform(
    transpose(toDcm(fromEuler(attitude_rad?.(time_s) ?? [0, 0, 0]))),
    at_B_m,
  );
  const site = SITE.motionAt(time_s);
  const at_I_m = transform(transpose(toDcm(SITE.q_NI(time_s))), at_N_m);
  return { ...site, position_I_m: add(site.position_I_m, at_I_m) };
}

/** The contract's differential phase at a true instant, without errors. */
export function truePhase_cyc(prn: number, time_s: number, slave: Partial<Receiver>): number {
  const range_m = (receiver: Partial<Receiver>) =>
    SATELLITES[prn - 1].signalAt(time_s, antennaAt(time_s, receiver)).range_m;
  return (range_m({}) - range_m(slave)) / L1_WAVELENGTH_M;
}

export function observationText(receiver: Receiver): string {
  const { version = 3, from_s = 0, until_s, interval_s = 1, noise_m = 0 } = receiver;
  const random = new Random(1, JSON.stringify(receiver));
  const parts = [rinex.observationHeader(version, version === 2 ? ["C1", "L1"] : ["C1C", "L1C"])];
  for (let count = 0; from_s + count * interval_s <= until_s; count++) {
    const nominal_s = from_s + count * interval_s;
    const true_s = nominal_s + (receiver.late_s?.(nominal_s) ?? 0);
    const tag_s = Number((nominal_s + (receiver.tag_s?.(nominal_s) ?? 0)).toFixed(7));
    const antenna = antennaAt(true_s, receiver);
    const satellites: Record<string, rinex.Field[]> = {};
    for (const satellite of SATELLITES) {
      const { prn, sight_I, range_m } = satellite.signalAt(true_s, antenna);
      if (dot(sight_I, unit(antenna.position_I_m)) < 0.1) continue;
      const clocked_m = range_m + C * (tag_s - true_s);
      const clean: [number, number] = [
        clocked_m + C * (receiver.code_s?.(nominal_s) ?? 0) + 200 * noise_m * random.normal(),
        (clocked_m + noise_m * random.normal()) / L1_WAVELENGTH_M + 1000 * prn,
      ];
      const fields = receiver.edit ? receiver.edit(clean, prn, nominal_s) : clean;
      if (fields) satellites[`G${String(prn).padStart(2, "0")}`] = fields;
    }
    parts.push(rinex.epochText(version, { tag: [START_S, tag_s], satellites }));
  }
  return parts.join("");
}

/** An ephemeris every two hours, from an hour before the start. */
export function navigationText(hours = 2, version = 3): string {
  const times_s = Array.from({ length: hours / 2 + 1 }, (_, at) => START_S - 3600 + at * 7200);
  const records = times_s.flatMap((toe_s) =>
    ALMANAC.map((almanac) => rinex.ephemerisText(version, almanac, WEEK, toe_s)),
  );
  return rinex.navigationHeader(version) + records.join("");
}
