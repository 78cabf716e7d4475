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

export function systemOf(satellite: i32): System {
  return satellite >> 6;
}

export function prnOf(satellite: i32): i32 {
  return satellite & 63;
}

/** A carrier's frequency over that of L1. */
export function frequencyRatio(carrier: Carrier): f64 {
  return carrier == Carrier.B1I ? 1561.098 / 1575.42 : 1;
}

/** What is left of a range after whole wavelengths, between plus and minus half of one. */
export function wrapToWavelength(range_m: f64): f64 {
  return range_m - WAVELENGTH_M * nearest(range_m * (1 / WAVELENGTH_M));
}
