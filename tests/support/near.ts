import { expect } from "vitest";

/** Every element is within the tolerance of its counterpart. */
export function expectNear(
  actual: readonly (number | null)[],
  expected: readonly number[],
  tolerance: number,
): void {
  expect(actual).toHaveLength(expected.length);
  const worst = Math.max(
    ...actual.map((value, index) => Math.abs((value ?? NaN) - expected[index])),
  );
  expect(worst, `[${actual.join(", ")}] against [${expected.join(", ")}]`).toBeLessThanOrEqual(
    tolerance,
  );
}
