// One tick's allowance of floating-point operations. Each costly step is charged an upper bound of
// its cost. Once the allowance is spent, the search and the fusing of phases pause.

let left = 0;

export function grant(operations: i32): void {
  left = operations;
}

export function spend(operations: i32): void {
  left -= operations;
}

/** Gives up as much of those operations as leaves the least that is named. */
export function forgo(operations: i32, least: i32): void {
  left = max(left - operations, min(left, least));
}

export function covers(operations: i32): bool {
  return left > operations;
}
