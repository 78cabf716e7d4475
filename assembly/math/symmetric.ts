import { Floats } from "./arrays";
import { subtractOuter9 } from "./nine";
import { SparseRow } from "./sparse-row";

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
    const entry = this.row(max(i, j)).from(min(i, j));
    entry[0] += value;
  }

  clear(size: i32): void {
    this.row(0).clear((size * (size + 1)) >> 1);
  }

  /** out = A hᵀ over the leading block. */
  applySparse(out: Floats, h: SparseRow, size: i32): void {
    let term = 0;
    if (h.count >= 3 && h.columns[0] == 0 && h.columns[1] == 1 && h.columns[2] == 2) {
      this.applyFirstThree(out, h.values[0], h.values[1], h.values[2], size);
      term = 3;
    } else if (h.count > 0 && h.isOne(0)) {
      this.copyColumn(out, h.columns[term++], size);
    } else {
      out.clear(size);
    }
    for (; term < h.count; term++) this.addColumn(out, h.columns[term], h.values[term], size);
  }

  /** out = column a + column b over the first nine rows, for a from 6 to 8 and b from 3 to 5. */
  sumColumns9(out: Floats, a: i32, b: i32): void {
    const rowA = this.row(a);
    const rowB = this.row(b);
    out[0] = rowA[0] + rowB[0];
    out[1] = rowA[1] + rowB[1];
    out[2] = rowA[2] + rowB[2];
    out[3] = rowA[3] + rowB[3];
    out[4] = rowA[4] + this.at(4, b);
    out[5] = rowA[5] + this.row(5)[b];
    out[6] = rowA[6] + this.row(6)[b];
    out[7] = this.at(7, a) + this.row(7)[b];
    out[8] = this.row(8)[a] + this.row(8)[b];
  }

  /** These columns lie side by side in every row but the first two. */
  private applyFirstThree(out: Floats, x: f64, y: f64, z: f64, size: i32): void {
    for (let i = 0; i < 2; i++) out[i] = x * this.at(i, 0) + y * this.at(1, i) + z * this.at(2, i);
    let row = this.row(2);
    for (let i = 2; i < size; row = row.from(++i)) out[i] = x * row[0] + y * row[1] + z * row[2];
  }

  /** Column j runs along row j to the diagonal, and then down through ever longer rows. */
  private copyColumn(out: Floats, j: i32, size: i32): void {
    out.copy(this.row(j), j);
    for (let entry = this.row(j).from(j); j < size; entry = entry.from(++j)) out[j] = entry[0];
  }

  private addColumn(out: Floats, j: i32, k: f64, size: i32): void {
    const row = this.row(j);
    let entry = row.from(j);
    let to = out.from(j);
    if (k == 1) {
      out.add(row, j);
      for (; j < size; entry = entry.from(++j), to = to.from(1)) to[0] += entry[0];
    } else {
      out.addScaled(row, k, j);
      for (; j < size; entry = entry.from(++j), to = to.from(1)) to[0] += k * entry[0];
    }
  }

  /** Adds k times one column to another, and so to its row. It leaves that column's diagonal entry. */
  addColumnTo(target: i32, source: i32, k: f64, size: i32): void {
    const last = max(target, source);
    for (let j = 0; j <= last; j++) if (j != target) this.add(target, j, k * this.at(source, j));
    let row = this.row(last + 1);
    for (let j = last + 1; j < size; row = row.from(++j)) row[target] += k * row[source];
  }

  /** Adds k v vᵀ to the leading block. */
  addOuter(v: Floats, k: f64, size: i32): void {
    let row = this.row(0);
    for (let i = 0; i < size; row = row.from(++i)) if (v[i] != 0) row.addScaled(v, k * v[i], i + 1);
  }

  /** Takes v vᵀ from the leading block, which has at least nine rows. */
  subtractOuter(v: Floats, size: i32): void {
    subtractOuter9(this.row(0), v);
    let i = 9;
    for (; i + 1 < size; i += 2) this.subtractTwoRows(v, i);
    if (i < size) this.subtractRow(v, i);
  }

  private subtractRow(v: Floats, i: i32): void {
    if (v[i] != 0) this.row(i).addScaled(v, -v[i], i + 1);
  }

  /** For an odd i, so that the row has whole pairs of entries. The next row shares each load of v. */
  private subtractTwoRows(v: Floats, i: i32): void {
    const k = v[i];
    const l = v[i + 1];
    if (k == 0 || l == 0) {
      this.subtractRow(v, i);
      this.subtractRow(v, i + 1);
      return;
    }
    let upper = this.row(i);
    let lower = upper.from(i + 1);
    let left = i + 1;
    for (; left >= 6; left -= 6, upper = upper.from(6), lower = lower.from(6), v = v.from(6)) {
      Symmetric.takeTwo(upper, lower, v, k, l, 0);
      Symmetric.takeTwo(upper, lower, v, k, l, 2);
      Symmetric.takeTwo(upper, lower, v, k, l, 4);
    }
    if (left >= 2) Symmetric.takeTwo(upper, lower, v, k, l, 0);
    if (left == 4) Symmetric.takeTwo(upper, lower, v, k, l, 2);
    lower[left] -= l * l;
  }

  // prettier-ignore
  @inline private static takeTwo(upper: Floats, lower: Floats, v: Floats, k: f64, l: f64, at: i32): void {
    const a = v[at];
    const b = v[at + 1];
    upper[at] -= k * a;
    upper[at + 1] -= k * b;
    lower[at] -= l * a;
    lower[at + 1] -= l * b;
  }

  /**
   * Becomes its Cholesky factor L, with the reciprocals on the diagonal. False unless it was positive
   * definite.
   */
  factor(size: i32): bool {
    for (let i = 0; i < size; i++) {
      const row = this.row(i);
      this.whiten(row, i);
      const pivot = row[i] - sparseDot(row, row, i);
      if (!(pivot > 0)) return false;
      row[i] = 1 / sqrt(pivot);
    }
    return true;
  }

  /** After `factor`: v = L⁻¹ v. */
  whiten(v: Floats, size: i32): void {
    for (let i = 0; i < size; i++) {
      const row = this.row(i);
      let rest = v[i];
      for (let j = 0; j < i; j++) rest -= row[j] * v[j];
      v[i] = rest * row[i];
    }
  }
}

/** a · b. The zeros of a cost nothing. */
export function sparseDot(a: Floats, b: Floats, size: i32): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < size; i++) if (a[i] != 0) sum += a[i] * b[i];
  return sum;
}
