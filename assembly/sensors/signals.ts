// The satellite systems and their carriers. A satellite's number is 64 times its system, plus its PRN.
import { Carrier } from "../generated/constants";

export const enum System {
  GPS,
  GALILEO,
  BEIDOU,
  QZSS,
}

export const SPEED_OF_LIGHT_M_S: f64 = 299_792_458;
/** Of L1. The attitude code scales every other carrier to this one. */
export const WAVELENGTH_M: f64 = SPEED_OF_LIGHT_M_S / 1575.42e6;

/** Added to a satellite's number, it names the sighting of its second carrier. */
export const SECOND_CARRIER: i32 = 256;
/** Bit PRN: a BeiDou satellite that is geostationary, or inclined and geosynchronous. */
const SYNCHRONOUS_BEIDOU: u64 = ((<u64>0xf800_01c0) << 32) | 0x0001_27fe;

export function systemOf(satellite: i32): System {
  return (satellite >> 6) & 3;
}

export function prnOf(satellite: i32): i32 {
  return satellite & 63;
}

/** Such a satellite moves slowly across the sky, or not at all. */
export function isGeosynchronous(satellite: i32): bool {
  if (systemOf(satellite) != System.BEIDOU) return systemOf(satellite) == System.QZSS;
  return ((SYNCHRONOUS_BEIDOU >> prnOf(satellite)) & 1) != 0;
}

/** A carrier's frequency over that of L1. */
export function frequencyRatio(carrier: Carrier): f64 {
  if (carrier == Carrier.L1) return 1;
  return carrier == Carrier.B1I ? 1561.098 / 1575.42 : 1268.52 / 1575.42;
}

/** What is left of a range after whole wavelengths, between plus and minus half of one. */
export function wrapToWavelength(range_m: f64): f64 {
  return range_m - WAVELENGTH_M * nearest(range_m * (1 / WAVELENGTH_M));
}
