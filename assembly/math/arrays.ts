// Views of static memory. They know no length: every loop over one has a constant for its cap.

export const F64_BYTES: i32 = 8;

@unmanaged
export class Floats {
  [key: number]: f64;

  @inline @operator("[]") get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + (index << 3));
  }

  @inline @operator("[]=") set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + (index << 3), value);
  }

  /** The same memory, from `index` on. */
  @inline from(index: i32): Floats {
    return changetype<Floats>(changetype<usize>(this) + (index << 3));
  }

  clear(length: i32): void {
    let to = this.from(0);
    for (; length >= 3; length -= 3, to = to.from(3)) {
      to[0] = 0;
      to[1] = 0;
      to[2] = 0;
    }
    if (length > 0) to[0] = 0;
    if (length > 1) to[1] = 0;
  }

  isZero(length: i32): bool {
    for (let i = 0; i < length; i++) if (this[i] != 0) return false;
    return true;
  }

  copy(source: Floats, length: i32): void {
    let to = this.from(0);
    for (; length >= 3; length -= 3, to = to.from(3), source = source.from(3)) {
      to[0] = source[0];
      to[1] = source[1];
      to[2] = source[2];
    }
    if (length > 0) to[0] = source[0];
    if (length > 1) to[1] = source[1];
  }

  /** Becomes k v. */
  setScaled(v: Floats, k: f64, length: i32): void {
    let to = this.from(0);
    for (; length >= 3; length -= 3, to = to.from(3), v = v.from(3)) {
      to[0] = k * v[0];
      to[1] = k * v[1];
      to[2] = k * v[2];
    }
    if (length > 0) to[0] = k * v[0];
    if (length > 1) to[1] = k * v[1];
  }

  add(v: Floats, length: i32): void {
    let to = this.from(0);
    for (; length >= 3; length -= 3, to = to.from(3), v = v.from(3)) {
      to[0] += v[0];
      to[1] += v[1];
      to[2] += v[2];
    }
    if (length > 0) to[0] += v[0];
    if (length > 1) to[1] += v[1];
  }

  /** Adds k v. Most of the filter's work is done here, so it goes eight at a time. */
  addScaled(v: Floats, k: f64, length: i32): void {
    let to = this.from(0);
    for (; length >= 8; length -= 8, to = to.from(8), v = v.from(8)) to.addShort(v, k, 8);
    if (length & 4) {
      to.addShort(v, k, 4);
      to = to.from(4);
      v = v.from(4);
    }
    length &= 3;
    if (length == 0) return;
    to[0] += k * v[0];
    if (length > 1) to[1] += k * v[1];
    if (length > 2) to[2] += k * v[2];
  }

  /** The same for a constant length up to nine, which compiles to straight code with no tests. */
  @inline addShort(v: Floats, k: f64, length: i32): void {
    this[0] += k * v[0];
    if (length > 1) this[1] += k * v[1];
    if (length > 2) this[2] += k * v[2];
    if (length > 3) this[3] += k * v[3];
    if (length > 4) this[4] += k * v[4];
    if (length > 5) this[5] += k * v[5];
    if (length > 6) this[6] += k * v[6];
    if (length > 7) this[7] += k * v[7];
    if (length > 8) this[8] += k * v[8];
  }
}

@unmanaged
export class Ints {
  [key: number]: i32;

  @inline @operator("[]") get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + (index << 2));
  }

  @inline @operator("[]=") set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + (index << 2), value);
  }

  clear(length: i32): void {
    for (let i = 0; i < length; i++) this[i] = 0;
  }
}

@unmanaged
export class Bytes {
  [key: number]: i32;

  @inline @operator("[]") get(index: i32): i32 {
    return load<u8>(changetype<usize>(this) + index);
  }

  @inline @operator("[]=") set(index: i32, value: i32): void {
    store<u8>(changetype<usize>(this) + index, value);
  }
}

/** Records laid end to end, each on an eight-byte boundary. */
@unmanaged
export class Table<T> {
  @inline at(index: i32): T {
    return changetype<T>(changetype<usize>(this) + index * ((offsetof<T>() + 7) & ~7));
  }
}

/** Records are copied in whole words, which keeps every access aligned. */
export function copyRecord<T>(target: T, source: T): void {
  for (let at: usize = 0; at < offsetof<T>(); at += 4) {
    store<u32>(changetype<usize>(target) + at, load<u32>(changetype<usize>(source) + at));
  }
}

export function clearRecord<T>(target: T): void {
  for (let at: usize = 0; at < offsetof<T>(); at += 4) {
    store<u32>(changetype<usize>(target) + at, 0);
  }
}
