// Straight code for vectors of nine, the size that every tick works on. With rows so short a loop would
// cost more than its work, and a vector that is held in locals need not be loaded again after each store.
import { Floats } from "./arrays";

export function dot9(a: Floats, b: Floats): f64 {
  const first = a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const second = a[3] * b[3] + a[4] * b[4] + a[5] * b[5];
  return first + second + (a[6] * b[6] + a[7] * b[7] + a[8] * b[8]);
}

/** A class, since only a method can be marked for inlining in TypeScript's syntax. */
class Row {
  /** Takes k times the first `length` of the nine from a row. A constant length compiles to no tests. */
  // prettier-ignore
  @inline static take(row: Floats, k: f64, length: i32, a: f64, b: f64, c: f64, d: f64, e: f64, f: f64, g: f64, h: f64, i: f64): void {
    row[0] -= k * a;
    if (length > 1) row[1] -= k * b;
    if (length > 2) row[2] -= k * c;
    if (length > 3) row[3] -= k * d;
    if (length > 4) row[4] -= k * e;
    if (length > 5) row[5] -= k * f;
    if (length > 6) row[6] -= k * g;
    if (length > 7) row[7] -= k * h;
    if (length > 8) row[8] -= k * i;
  }

  // prettier-ignore
  @inline static dot(row: Floats, a: f64, b: f64, c: f64, d: f64, e: f64, f: f64, g: f64, h: f64, i: f64): f64 {
    const first = row[0] * a + row[1] * b + row[2] * c;
    const second = row[3] * d + row[4] * e + row[5] * f;
    return first + second + (row[6] * g + row[7] * h + row[8] * i);
  }
}

/** Takes v vᵀ from a lower triangle that is packed by rows. */
export function subtractOuter9(triangle: Floats, v: Floats): void {
  // prettier-ignore
  const a = v[0], b = v[1], c = v[2], d = v[3], e = v[4], f = v[5], g = v[6], h = v[7], i = v[8];
  Row.take(triangle.from(0), a, 1, a, b, c, d, e, f, g, h, i);
  Row.take(triangle.from(1), b, 2, a, b, c, d, e, f, g, h, i);
  Row.take(triangle.from(3), c, 3, a, b, c, d, e, f, g, h, i);
  Row.take(triangle.from(6), d, 4, a, b, c, d, e, f, g, h, i);
  Row.take(triangle.from(10), e, 5, a, b, c, d, e, f, g, h, i);
  Row.take(triangle.from(15), f, 6, a, b, c, d, e, f, g, h, i);
  Row.take(triangle.from(21), g, 7, a, b, c, d, e, f, g, h, i);
  Row.take(triangle.from(28), h, 8, a, b, c, d, e, f, g, h, i);
  Row.take(triangle.from(36), i, 9, a, b, c, d, e, f, g, h, i);
}

/** Takes u vᵀ from a square matrix, by rows. */
export function subtractProduct9(square: Floats, u: Floats, v: Floats): void {
  // prettier-ignore
  const a = v[0], b = v[1], c = v[2], d = v[3], e = v[4], f = v[5], g = v[6], h = v[7], i = v[8];
  for (const end = u.from(9); u != end; u = u.from(1), square = square.from(9))
    Row.take(square, u[0], 9, a, b, c, d, e, f, g, h, i);
}

/** out = A v, for a square matrix by rows. `out` may be v. */
export function multiply9(out: Floats, square: Floats, v: Floats): void {
  // prettier-ignore
  const a = v[0], b = v[1], c = v[2], d = v[3], e = v[4], f = v[5], g = v[6], h = v[7], i = v[8];
  for (const end = out.from(9); out != end; out = out.from(1), square = square.from(9))
    out[0] = Row.dot(square, a, b, c, d, e, f, g, h, i);
}

/**
 * For each bit k of `rows`, adds to out[k] the dot product of v with the first nine entries of row 9 + k
 * of a packed triangle. `row` is its row 9.
 */
export function addDots9(out: Floats, row: Floats, rows: u64, v: Floats): void {
  // prettier-ignore
  const a = v[0], b = v[1], c = v[2], d = v[3], e = v[4], f = v[5], g = v[6], h = v[7], i = v[8];
  for (let length = 10; rows != 0; rows >>= 1, out = out.from(1), row = row.from(length++))
    if (rows & 1) out[0] += Row.dot(row, a, b, c, d, e, f, g, h, i);
}

/** out = k (a + b) */
export function setScaledSum9(out: Floats, a: Floats, b: Floats, k: f64): void {
  out[0] = k * (a[0] + b[0]);
  out[1] = k * (a[1] + b[1]);
  out[2] = k * (a[2] + b[2]);
  out[3] = k * (a[3] + b[3]);
  out[4] = k * (a[4] + b[4]);
  out[5] = k * (a[5] + b[5]);
  out[6] = k * (a[6] + b[6]);
  out[7] = k * (a[7] + b[7]);
  out[8] = k * (a[8] + b[8]);
}
