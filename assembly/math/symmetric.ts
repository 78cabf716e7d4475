import { Floats } from "./arrays";

/** The lower triangle, row by row. Symmetry holds by construction, and a leading block is a prefix. */
@unmanaged
export class Symmetric {
  /** Row i up to its diagonal. */
  @inline row(i: i32): Floats {
    return changetype<Floats>(this).from((i * (i + 1)) >> 1);
  }

  @inline at(i: i32, j: i32): f64 {
    return i >= j ? this.row(i)[j] : this.row(j)[i];
  }

  put(i: i32, j: i32, value: f64): void {
    this.row(max(i, j)).set(min(i, j), value);
  }

  add(i: i32, j: i32, value: f64): void {
    this.put(i, j, this.at(i, j) + value);
  }

  clear(size: i32): void {
    this.row(0).clear((size * (size + 1)) >> 1);
  }

  /** out = A v over the leading block. The zeros of v cost nothing. */
  apply(out: Floats, v: Floats, size: i32): void {
    let started = false;
    for (let j = 0; j < size; j++) {
      const vj = v[j];
      if (vj == 0) continue;
      if (started) for (let i = 0; i < size; i++) out[i] += this.at(i, j) * vj;
      else for (let i = 0; i < size; i++) out[i] = this.at(i, j) * vj;
      started = true;
    }
    if (!started) out.clear(size);
  }

  /** Adds k v vᵀ to the leading block. */
  addOuter(v: Floats, k: f64, size: i32): void {
    for (let i = 0; i < size; i++) {
      if (v[i] == 0) continue;
      const kv = k * v[i];
      const row = this.row(i);
      for (let j = 0; j <= i; j++) row[j] += kv * v[j];
    }
  }
}

/** a · b. The zeros of a cost nothing. */
export function sparseDot(a: Floats, b: Floats, size: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < size; i++) if (a[i] != 0) sum += a[i] * b[i];
  return sum;
}
