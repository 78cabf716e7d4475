/**
 * Which phases of an epoch share an offset, as the flight module has it. A line bias is known only to
 * a wavelength of L1, so it says nothing of another carrier; and separate receivers may delay each
 * system differently.
 */
import { sumOf } from "../common/numbers.js";
import { SECOND_CARRIER, systemOf, WAVELENGTHS_M } from "../common/satellites.js";
import type { ReceiverSample, SatelliteSample } from "../formats/samples.js";

/** With one receiver, the offset of this group is the line bias. */
export const MAIN_GROUP = "G";

export function groupOf({ prn, carrier = "l1" }: SatelliteSample, separateClocks: boolean): string {
  if (carrier !== "l1") return carrier;
  return separateClocks ? systemOf(prn) : MAIN_GROUP;
}

export function wavelengthOf_m({ carrier = "l1" }: SatelliteSample): number {
  return WAVELENGTHS_M[carrier];
}

/** Each satellite once. */
export function firstCarriers({ satellites }: ReceiverSample): SatelliteSample[] {
  return satellites.filter(({ carrier }) => carrier !== SECOND_CARRIER);
}

/** In the order of their first members. */
export function grouped<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    groups.set(key, [...(groups.get(key) ?? []), item]);
  }
  return [...groups.values()];
}

/** What is left of a path after whole wavelengths. */
export function wrappedTo_m(path_m: number, wavelength_m: number): number {
  return path_m - wavelength_m * Math.round(path_m / wavelength_m);
}

/** The offset that phases lie around, whatever their whole cycles. */
export function circularMean_m(paths_m: readonly number[], wavelength_m: number): number {
  const rad_m = (2 * Math.PI) / wavelength_m;
  const total = (wave: (angle_rad: number) => number): number =>
    sumOf(paths_m.map((path_m) => wave(path_m * rad_m)));
  return Math.atan2(total(Math.sin), total(Math.cos)) / rad_m;
}
