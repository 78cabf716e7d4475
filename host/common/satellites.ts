/** One number for any satellite: its PRN, plus 64 for Galileo, 128 for BeiDou or 192 for QZSS. */
import { L1_WAVELENGTH_M, SPEED_OF_LIGHT_M_S } from "./constants.js";

/** By their RINEX letters, in the order of their numbers. */
export const SYSTEMS = ["G", "E", "C", "J"] as const;
export type System = (typeof SYSTEMS)[number];

export const SYSTEM_NAMES: Record<System, string> = {
  G: "GPS",
  E: "Galileo",
  C: "BeiDou",
  J: "QZSS",
};
export const HIGHEST_PRN: Record<System, number> = { G: 32, E: 36, C: 63, J: 10 };
export const NUMBERS_PER_SYSTEM = 64;

/** `l1` is every signal at 1575.42 MHz: GPS and QZSS L1, Galileo E1 and BeiDou B1C. */
export const WAVELENGTHS_M = {
  l1: L1_WAVELENGTH_M,
  b1i: SPEED_OF_LIGHT_M_S / 1561.098e6,
  b3i: SPEED_OF_LIGHT_M_S / 1268.52e6,
};
export type Carrier = keyof typeof WAVELENGTHS_M;

/** It comes beside a satellite's first carrier, never in place of it. */
export const SECOND_CARRIER: Carrier = "b3i";

export function isSystem(letter: string): letter is System {
  return SYSTEMS.includes(letter as System);
}

/** Null if the letter or the PRN is none of ours. */
export function satelliteNumber(letter: string, prn: number): number | null {
  if (!isSystem(letter) || !(prn >= 1 && prn <= HIGHEST_PRN[letter])) return null;
  return SYSTEMS.indexOf(letter) * NUMBERS_PER_SYSTEM + prn;
}

/** From a name such as E11. Null if it is none, or none of ours. */
export function satelliteNamed(name: string): number | null {
  const match = /^([A-Z]) ?(\d+)$/.exec(name.toUpperCase());
  return match && satelliteNumber(match[1], Number(match[2]));
}

/** The numbers between one system's highest and the next one's first belong to none. */
export function isSatellite(number: number): boolean {
  return satelliteNumber(systemOf(number), prnOf(number)) === number;
}

export function systemOf(satellite: number): System {
  return SYSTEMS[Math.floor(satellite / NUMBERS_PER_SYSTEM)];
}

/** For a message, such as "GPS, Galileo or BeiDou". */
export function anyOfSystems(systems: readonly System[]): string {
  const names = systems.map((system) => SYSTEM_NAMES[system]);
  return names.join(", ").replace(/, (\w+)$/, " or $1");
}

/** Those that these satellites belong to, in the usual order. */
export function systemsAmong(satellites: readonly number[]): System[] {
  return SYSTEMS.filter((system) => satellites.some((one) => systemOf(one) === system));
}

/** Within its own system. */
export function prnOf(satellite: number): number {
  return satellite % NUMBERS_PER_SYSTEM;
}

/** As RINEX writes it, such as E11. */
export function satelliteName(satellite: number): string {
  return systemOf(satellite) + String(prnOf(satellite)).padStart(2, "0");
}
