import { Floats } from "./arrays";
import * as work from "./work";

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

  /** out = A v over the leading block. The zeros of v cost nothing, and its ones no product. */
  apply(out: Floats, v: Floats, size: i32): void {
    out.clear(size);
    for (let j = 0; j < size; j++) {
      const k = v[j];
      if (k == 0) continue;
      work.spend(k == 1 ? size : 2 * size);
      // Column j runs along row j to the diagonal, and then down through ever longer rows.
      const row = this.row(j);
      let entry = row.from(j);
      if (k == 1) {
        for (let i = 0; i < j; i++) out[i] += row[i];
        for (let i = j; i < size; entry = entry.from(++i)) out[i] += entry[0];
      } else {
        out.addScaled(row, k, j);
        for (let i = j; i < size; entry = entry.from(++i)) out[i] += k * entry[0];
      }
    }
  }

  /** Adds k v vᵀ to the leading block. */
  addOuter(v: Floats, k: f64, size: i32): void {
    work.spend(size * (size + 2));
    if (size == 9) {
      this.addOuter9(v, k);
      return;
    }
    let row = this.row(0);
    for (let i = 0; i < size; row = row.from(++i)) if (v[i] != 0) row.addScaled(v, k * v[i], i + 1);
  }

  /** Gauss-Jordan on pivot k, which it returns. Once all are swept, the block is minus its inverse. */
  sweep(k: i32, column: Floats, size: i32): f64 {
    const pivot = this.at(k, k);
    for (let i = 0; i < size; i++) column[i] = this.at(i, k);
    this.addOuter(column, -1 / pivot, size);
    for (let i = 0; i < size; i++) this.put(i, k, (i == k ? -1 : column[i]) / pivot);
    return pivot;
  }

  /** Every tick needs this size six times, and with rows so short a loop would cost more than its work. */
  private addOuter9(v: Floats, k: f64): void {
    this.row(0).addScaledShort(v, k * v[0], 1);
    this.row(1).addScaledShort(v, k * v[1], 2);
    this.row(2).addScaledShort(v, k * v[2], 3);
    this.row(3).addScaledShort(v, k * v[3], 4);
    this.row(4).addScaledShort(v, k * v[4], 5);
    this.row(5).addScaledShort(v, k * v[5], 6);
    this.row(6).addScaledShort(v, k * v[6], 7);
    this.row(7).addScaledShort(v, k * v[7], 8);
    this.row(8).addScaledShort(v, k * v[8], 9);
  }
}

/** a · b. The zeros of a cost nothing. */
export function sparseDot(a: Floats, b: Floats, size: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < size; i++) if (a[i] != 0) sum += a[i] * b[i];
  return sum;
}
