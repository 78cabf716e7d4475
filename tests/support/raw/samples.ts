/** Made-up measurements and messages of every kind. */
import { Random } from "../../../host/common/random.js";
import { type Carrier, satelliteNamed, WAVELENGTHS_M } from "../../../host/common/satellites.js";
import type { Ephemeris } from "../../../host/formats/rinex/navigation.js";
import { anyOrbit } from "./ephemerides.js";
import { type Sent, WEEK_US } from "./measurements.js";

/** It began on 2024-06-23. BeiDou's own count of it is 964. */
export const WEEK = 2320;
export const MONDAY_US = WEEK * WEEK_US + 86_400e6;

export function sighting(name: string, more: Partial<Sent> = {}): Sent {
  const prn = satelliteNamed(name) ?? 0;
  const carrier: Carrier = more.carrier ?? (name[0] === "C" ? "b1i" : "l1");
  const pseudorange_m = 2.1e7 + 54_321.987 * prn;
  return {
    ...{
      prn,
      carrier,
      pseudorange_m,
      phase_cyc: (pseudorange_m - 37.123) / WAVELENGTHS_M[carrier],
    },
    ...{
      doppler_hz: (prn - 99.5) * (5.789 / WAVELENGTHS_M[carrier]),
      cn0_db_hz: 50 - Math.floor(prn / 8),
    },
    ...{ lostLock: false, halfCycle: false, ...more },
  };
}

export const SIGHTINGS: Sent[] = [
  ..."G01 G17 G32 E02 E36 C03 C21 C60 J02".split(" ").map((name) => sighting(name)),
  sighting("G20", { halfCycle: true }),
  sighting("E11", { phase_cyc: null }),
];

/** One of each kind of navigation message, with the satellite's own week modulo 1024. */
export function orbitsAt(reference_s: number, week: number = WEEK): Ephemeris[] {
  const random = new Random(13, "orbits");
  return "G05 E11 C21 C03 C60 J02".split(" ").map((name) => {
    const own = name[0] === "C" ? week - 1356 : week;
    return anyOrbit(satelliteNamed(name) ?? 0, own % 1024, reference_s, () => random.uniform());
  });
}
