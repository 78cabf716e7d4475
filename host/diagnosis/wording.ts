/** Phrases that several findings share. */
import { norm } from "../common/vector.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { baselines_m } from "../formats/scenario/values.js";
import { fixed } from "../report/kit/format.js";

export const AXES = ["x", "y", "z"];

/** As "a, b and c". */
export function listed(items: readonly (string | number)[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items.join("");
}

/** As "gyro 1" or "gyros 1 and 3", from indices that count from 0. */
export function numbered(noun: string, indices: readonly number[]): string {
  return `${noun}${indices.length > 1 ? "s" : ""} ${listed(indices.map((index) => index + 1))}`;
}

export function capitalised(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

export function statedLengths(scenario: Scenario): string {
  return `${listed(baselines_m(scenario).map((baseline_m) => fixed(norm(baseline_m), 3)))} m`;
}

/** Antenna 0 is the master. */
export function antennaPair([first, second]: readonly number[]): string {
  return first === 0
    ? `the master and antenna ${second}`
    : `antennas ${first} and ${second} (dphi${first}_cyc and dphi${second}_cyc)`;
}
