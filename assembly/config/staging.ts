// A parameter load: values are staged, then validated together, then applied at once or not at all.
import { CommandStatus } from "../generated/constants";
import { PARAMETER_COUNT, parameterInRange } from "../generated/parameters";
import * as archive from "../link/archive";
import { Pass } from "../link/archive";
import * as reader from "../link/reader";
import { Floats, Ints } from "../math/arrays";
import { hasBit } from "../math/scalar";
import * as guard from "./parameter-guard";
import { parameters } from "./parameters";
import { CONSISTENT, firstInconsistent } from "./validation";

const MASK_WORDS: i32 = (PARAMETER_COUNT + 31) >> 5;

const staged = guard.spare;
/** A bit for each value that has been staged. */
const written = changetype<Ints>(memory.data(MASK_WORDS * sizeof<i32>()));

/** Says more about the last status returned. */
export let detail: i32 = 0;

/** Of the table in the checkpoint last checked. */
export let checkedTableIsSound: bool = false;

export function discard(): void {
  written.clear(MASK_WORDS);
  guard.refreshSpare();
}

export function isLoading(): bool {
  for (let i = 0; i < MASK_WORDS; i++) if (written[i] != 0) return true;
  return false;
}

/** Renews the spare copy, so that an upset there does not wait to meet one in the parameters. */
export function scrubSpare(): void {
  if (!isLoading()) guard.refreshSpare();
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
  const status = validate();
  if (status != CommandStatus.ACCEPTED) return status;

  parameters.values.copy(staged.values, PARAMETER_COUNT);
  guard.seal(statedCount);
  discard();
  detail = 0;
  return CommandStatus.ACCEPTED;
}

/** The ranges are checked again, since staged values may have waited long in memory. */
function validate(): CommandStatus {
  for (detail = 0; detail < PARAMETER_COUNT; detail++) {
    if (!parameterInRange(detail, staged.values[detail])) return CommandStatus.OUT_OF_RANGE;
  }
  detail = firstInconsistent(staged);
  return detail == CONSISTENT ? CommandStatus.ACCEPTED : CommandStatus.INCONSISTENT;
}

/** Changes one value at once, for the commands that stand for a parameter. */
export function setNow(index: i32, value: f64): CommandStatus {
  const former = parameters.values[index];
  parameters.values.set(index, value);
  detail = firstInconsistent(parameters);
  if (detail != CONSISTENT) {
    parameters.values.set(index, former);
    return CommandStatus.INCONSISTENT;
  }
  guard.seal(1);
  scrubSpare();
  detail = 0;
  return CommandStatus.ACCEPTED;
}

/** The first release's part of the table. An image that has no more leaves the rest at its defaults. */
export function transfer(): void {
  if (archive.pass == Pass.CHECK) staged.setDefaults();
  if (archive.pass == Pass.LOAD) parameters.setDefaults();
  transferValues(0, guard.FIRST_TABLE_COUNT, archive.version < 3);
  guard.transfer();
}

export function transferAdded(): void {
  transferValues(guard.FIRST_TABLE_COUNT, PARAMETER_COUNT, true);
}

/** Checking borrows the staging table, so no load may be under way. */
function transferValues(first: i32, end: i32, isLast: bool): void {
  if (archive.pass != Pass.CHECK) {
    archive.reals(parameters.values.from(first), end - first);
    if (archive.pass == Pass.SAVE) return;
    discard();
    guard.seal(0);
    return;
  }
  for (let i = first; i < end; i++)
    staged.values.set(i, reader.readF64(-f64.MAX_VALUE, f64.MAX_VALUE));
  if (!isLast) return;
  checkedTableIsSound = validate() == CommandStatus.ACCEPTED;
  guard.refreshSpare();
}
