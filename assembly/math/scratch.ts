// Working memory that the steps of a tick use in turn: reading a packet, fixing the position, choosing
// channels, fitting a candidate, fusing a fix, weighing the stated values, filling a report.
// Nothing in it outlives the step that put it there.

export const SCRATCH_BYTES: usize = 1704;
export const SCRATCH: usize = memory.data(<i32>SCRATCH_BYTES, 8);

export function scratchRecord<T>(): T {
  if (offsetof<T>() > SCRATCH_BYTES) ERROR("The scratch block is too small for this record");
  return changetype<T>(SCRATCH);
}
