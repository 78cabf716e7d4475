import { Vec3 } from "./vec3";

/** Three rows, end to end. */
@unmanaged
export class Mat3 {
  [key: number]: f64;

  @inline static reserve(): Mat3 {
    return changetype<Mat3>(memory.data(3 * offsetof<Vec3>(), 8));
  }

  /** Row by row, as packets list them. */
  @inline @operator("[]") entry(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + (index << 3));
  }

  @inline row(i: i32): Vec3 {
    return changetype<Vec3>(changetype<usize>(this) + i * offsetof<Vec3>());
  }

  @inline at(i: i32, j: i32): f64 {
    return this.row(i)[j];
  }

  @inline put(i: i32, j: i32, value: f64): void {
    this.row(i).setComponent(j, value);
  }

  clear(): void {
    for (let i = 0; i < 3; i++) this.row(i).clear();
  }

  copy(m: Mat3): void {
    for (let i = 0; i < 3; i++) this.row(i).copy(m.row(i));
  }

  setColumn(j: i32, v: Vec3): void {
    this.put(0, j, v.x);
    this.put(1, j, v.y);
    this.put(2, j, v.z);
  }

  addDiagonal(value: f64): void {
    for (let i = 0; i < 3; i++) this.put(i, i, this.at(i, i) + value);
  }

  /** Adds k v vᵀ to a symmetric matrix. */
  addOuter(v: Vec3, k: f64): void {
    const a = this.row(0);
    const b = this.row(1);
    const c = this.row(2);
    const ky = k * v.y;
    const kz = k * v.z;
    const x = v.x;
    const y = v.y;
    const z = v.z;
    a.x += k * x * x;
    a.y = b.x += ky * x;
    b.y += ky * y;
    a.z = c.x += kz * x;
    b.z = c.y += kz * y;
    c.z += kz * z;
  }

  /** out = M v */
  apply(out: Vec3, v: Vec3): void {
    out.set(this.row(0).dot(v), this.row(1).dot(v), this.row(2).dot(v));
  }

  isDiagonal(): bool {
    for (let i = 0; i < 3; i++)
      if (this.at(i, (i + 1) % 3) != 0 || this.at((i + 1) % 3, i) != 0) return false;
    return true;
  }

  /** out = Mᵀ v */
  applyTransposed(out: Vec3, v: Vec3): void {
    const a = this.row(0);
    const b = this.row(1);
    const c = this.row(2);
    out.set(
      a.x * v.x + b.x * v.y + c.x * v.z,
      a.y * v.x + b.y * v.y + c.y * v.z,
      a.z * v.x + b.z * v.y + c.z * v.z,
    );
  }

  /** vᵀ M v, for a symmetric matrix. */
  quadratic(v: Vec3): f64 {
    const a = this.row(0);
    const b = this.row(1);
    const across = v.x * (a.y * v.y + a.z * v.z) + b.z * v.y * v.z;
    return a.x * v.x * v.x + b.y * v.y * v.y + this.at(2, 2) * v.z * v.z + 2 * across;
  }

  trace(): f64 {
    return this.at(0, 0) + this.at(1, 1) + this.at(2, 2);
  }

  determinant(): f64 {
    const normal = Vec3.reserve();
    normal.setCross(this.row(1), this.row(2));
    return normal.dot(this.row(0));
  }

  /** Of a symmetric matrix, by its leading minors. */
  isPositive(): bool {
    const minor = this.at(0, 0) * this.at(1, 1) - this.at(0, 1) * this.at(0, 1);
    return this.at(0, 0) > 0 && minor > 0 && this.determinant() > 0;
  }

  /** No eigenvalue is larger than this. */
  frobeniusNorm(): f64 {
    let sum: f64 = 0;
    for (let i = 0; i < 3; i++) sum += this.row(i).dot(this.row(i));
    return sqrt(sum);
  }

  /** Becomes the transpose of m's inverse, and returns m's determinant; zero if that is zero. */
  setInverseTranspose(m: Mat3): f64 {
    this.row(0).setCross(m.row(1), m.row(2));
    this.row(1).setCross(m.row(2), m.row(0));
    this.row(2).setCross(m.row(0), m.row(1));
    const determinant = this.row(0).dot(m.row(0));
    const scale: f64 = determinant != 0 ? 1 / determinant : 0;
    for (let i = 0; i < 3; i++) this.row(i).setScaled(this.row(i), scale);
    return determinant;
  }

  /** Inverts a symmetric matrix. False unless it is safely positive definite. */
  setPositiveInverse(m: Mat3): bool {
    const determinant = this.setInverseTranspose(m);
    const trace = m.trace();
    return m.at(0, 0) > 0 && this.at(2, 2) > 0 && determinant > 1e-14 * trace * trace * trace;
  }
}
