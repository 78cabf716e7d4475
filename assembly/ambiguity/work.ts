// The resolver's allowance for one tick, in floating-point operations. Each step of a search is
// charged an upper bound of its cost, and the search pauses when the allowance is spent.

let left = 0;

export function grant(operations: i32): void {
  left = operations;
}

export function spend(operations: i32): void {
  left -= operations;
}

export function remains(): bool {
  return left > 0;
}
