// A parameter load: values are staged, then validated together, then applied at once or not at all.
import { CommandStatus } from "../generated/constants";
import { PARAMETER_COUNT, parameterInRange, Parameters } from "../generated/parameters";
import { Floats, Ints } from "../math/arrays";
import { hasBit } from "../math/scalar";
import { derive, parameters } from "./parameters";
import { CONSISTENT, firstInconsistent } from "./validation";

const MASK_WORDS: i32 = (PARAMETER_COUNT + 31) >> 5;

const staged = Parameters.reserve();
/** A bit for each value that has been staged. */
const written = changetype<Ints>(memory.data(MASK_WORDS * sizeof<i32>()));

/** Says more about the last status returned. */
export let detail: i32 = 0;

export function discard(): void {
  written.clear(MASK_WORDS);
}

export function write(first: i32, count: i32, values: Floats): CommandStatus {
  for (let i = 0; i < count; i++) {
    detail = first + i;
    if (!parameterInRange(first + i, values[i])) return CommandStatus.OUT_OF_RANGE;
  }
  for (let i = 0; i < count; i++) {
    const index = first + i;
    staged.values.set(index, values[i]);
    written[index >> 5] |= 1 << (index & 31);
  }
  detail = 0;
  return CommandStatus.ACCEPTED;
}

/** A refused load stays staged, so that the ground need only mend it. */
export function apply(statedCount: i32): CommandStatus {
  detail = 0;
  for (let i = 0; i < PARAMETER_COUNT; i++) {
    if (hasBit(written[i >> 5], i & 31)) detail++;
    else staged.values.set(i, parameters.values[i]);
  }
  if (detail != statedCount) return CommandStatus.INCOMPLETE;
  detail = firstInconsistent(staged);
  if (detail != CONSISTENT) return CommandStatus.INCONSISTENT;

  parameters.values.copy(staged.values, PARAMETER_COUNT);
  derive();
  discard();
  detail = 0;
  return CommandStatus.ACCEPTED;
}
