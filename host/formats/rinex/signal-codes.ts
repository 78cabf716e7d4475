/** Which of RINEX's observation codes are the signals at or near 1575.42 MHz, and BeiDou's B3I. */
import type { Carrier, System } from "../../common/satellites.js";
import type { Edition } from "./header.js";

/** A band is a code without its first letter, such as 1C. The best comes first. */
export interface CarrierBands {
  carrier: Carrier;
  bands: string[];
}

/** Tracking modes on band 1. Some writers state none. */
const MODES: Record<System, string[]> = {
  G: [..."CWPYXLSMRN", ""],
  E: [..."CXBZA", ""],
  C: [..."PXD"],
  J: [..."CEXLS", ""],
};
/** RINEX 2.12 and 2.20 give the C/A code's observations the letter A in place of a band. */
const RINEX_2_BANDS = ["A", "1"];
/** It gave B1I band 1, which has since gone to B1C. */
const LAST_RELEASE_WITHOUT_B1C = 3.02;

/** In order of preference. B1I leads because every BeiDou satellite sends it. */
export function bandsOf(
  system: System,
  edition: Edition,
  codes: readonly string[],
): CarrierBands[] {
  if (edition.version === 2) return system === "C" ? [] : [{ carrier: "l1", bands: RINEX_2_BANDS }];
  const l1: CarrierBands = { carrier: "l1", bands: MODES[system].map((mode) => `1${mode}`) };
  if (system !== "C") return [l1];
  const hasOldNames =
    edition.release <= LAST_RELEASE_WITHOUT_B1C && !codes.some((code) => code[1] === "2");
  const bands = ["2I", "2X", "2Q", "1I", ...(hasOldNames ? ["1X"] : []), "1Q"];
  return [{ carrier: "b1i", bands }, l1, { carrier: "b3i", bands: ["6I", "6X", "6Q"] }];
}
