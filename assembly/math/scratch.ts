// Working memory that the steps of a tick use in turn: reading a packet, fixing the position, choosing
// channels, fitting a candidate, fusing a fix, weighing the stated values, filling a report.
// Nothing in it outlives the step that put it there.
import { IN_RECEIVER, INBOX_BYTES } from "../generated/constants";

export const SCRATCH_BYTES: usize = IN_RECEIVER ? 3840 : 1704;
export const SCRATCH: usize = memory.data(<i32>SCRATCH_BYTES, 8);

/** Its upper part, for a step whose callees use the start: the time update, and the attitude's report. */
export const STEP_SCRATCH: usize = SCRATCH + 1024;

/** The inbox. Once its packets are delivered, an epoch's sky has it until the tick ends. */
export const EPOCH_SCRATCH_BYTES: usize = INBOX_BYTES;
export const EPOCH_SCRATCH: usize = memory.data(INBOX_BYTES, 8);

export function scratchRecord<T>(): T {
  if (offsetof<T>() > SCRATCH_BYTES) ERROR("The scratch block is too small for this record");
  return changetype<T>(SCRATCH);
}
