import { Matrix } from "./matrix";

export function expectNear(actual: f64, expected: f64, tolerance: f64): void {
  if (abs(actual - expected) <= tolerance) return;
  expect(actual).toBe(expected, `further apart than ${tolerance}`);
}

export function expectAllNear(actual: Matrix, expected: Matrix, tolerance: f64): void {
  const worst = actual.minus(expected).largest();
  if (worst <= tolerance) return;
  const message = `[${actual.values.join(", ")}] against [${expected.values.join(", ")}]`;
  expect(worst).toBeLessThanOrEqual(tolerance, message);
}
