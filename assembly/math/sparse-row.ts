import { F64_BYTES, Floats, Ints } from "./arrays";

const CAPACITY: i32 = 12;

/** A row of which only the entries that are not zero are kept. */
@unmanaged
export class SparseRow {
  count: i32;

  @inline static reserve(): SparseRow {
    return changetype<SparseRow>(memory.data(F64_BYTES + CAPACITY * (F64_BYTES + 4), 8));
  }

  @inline get values(): Floats {
    return changetype<Floats>(this).from(1);
  }

  @inline get columns(): Ints {
    return changetype<Ints>(this.values.from(CAPACITY));
  }

  clear(): void {
    this.count = 0;
  }

  /** Each column at most once. */
  add(column: i32, value: f64): void {
    const count = this.count;
    if (value == 0 || count == CAPACITY) return;
    this.columns.set(count, column);
    this.values.set(count, value);
    this.count = count + 1;
  }

  /** By its bits, as a comparison is dear without a floating-point unit. */
  @inline isOne(term: i32): bool {
    return reinterpret<u64>(this.values[term]) == reinterpret<u64>(1.0);
  }

  dot(v: Floats): f64 {
    let sum: f64 = 0;
    for (let i = 0; i < this.count; i++) {
      const entry = v[this.columns[i]];
      if (this.isOne(i)) sum += entry;
      else sum += this.values[i] * entry;
    }
    return sum;
  }
}
