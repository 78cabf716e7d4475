// What u-blox's two messages share.
import { System } from "../../sensors/signals";

export const PAYLOAD_AT: i32 = 6;
export const NO_SYSTEM: i32 = -1;

export function systemOfGnssId(id: i32): i32 {
  if (id == 0) return System.GPS;
  if (id == 2) return System.GALILEO;
  if (id == 3) return System.BEIDOU;
  return id == 5 ? System.QZSS : NO_SYSTEM;
}

/** Of a BeiDou satellite. */
export function isGeostationary(prn: i32): bool {
  return prn <= 5 || prn >= 59;
}
