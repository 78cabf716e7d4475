// Guards the parameters against upsets in memory, with a checksum and a second copy.
import { EventId } from "../generated/constants";
import { PARAMETER_COUNT, ParameterIndex, Parameters } from "../generated/parameters";
import * as archive from "../link/archive";
import { counters } from "../link/counters";
import * as events from "../link/events";
import { copyRecord } from "../math/arrays";
import { checksum } from "../math/checksum";
import { derive, parameters } from "./parameters";

/** The table of the first release. A ground system that knows no more still loads a whole one. */
export const FIRST_TABLE_COUNT: i32 = ParameterIndex.BORESIGHT_B;

/** Loads are staged in it, so while one is under way it cannot mend anything. */
export const spare = Parameters.reserve();
let sum: u64 = 0;

/** Both copies failed, and the power-on values stand in until the ground loads a whole table. */
export let lost: bool = false;

/** Call after each change to the parameters, with how many of them were set. */
export function seal(count: i32): void {
  derive();
  sum = checksum(parameters);
  if (count == PARAMETER_COUNT || count == FIRST_TABLE_COUNT) lost = false;
}

export function refreshSpare(): void {
  copyRecord(spare, parameters);
}

/** Runs before the parameters are used in each tick. */
export function verify(): void {
  if (checksum(parameters) == sum) return;
  const mended = checksum(spare) == sum;
  if (mended) copyRecord(parameters, spare);
  else parameters.setDefaults();
  if (!mended) lost = true;
  seal(0);
  counters.checksum_faults++;
  events.raise(EventId.PARAMETERS_CORRUPT, <i32>mended);
}

export function transfer(): void {
  lost = archive.flag(lost);
}

seal(0);
refreshSpare();
