/** Each `set…` method writes its result into `this`, which may be one of the arguments. */
@unmanaged
export class Vec3 {
  [key: number]: f64;
  x: f64;
  y: f64;
  z: f64;

  /** Inlined, so each call site gets a static vector of its own. */
  @inline static reserve(): Vec3 {
    return changetype<Vec3>(memory.data(offsetof<Vec3>(), 8));
  }

  @inline @operator("[]") component(axis: i32): f64 {
    return load<f64>(changetype<usize>(this) + (axis << 3));
  }

  @inline @operator("[]=") setComponent(axis: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + (axis << 3), value);
  }

  set(x: f64, y: f64, z: f64): void {
    this.x = x;
    this.y = y;
    this.z = z;
  }

  clear(): void {
    this.set(0, 0, 0);
  }

  copy(v: Vec3): void {
    this.set(v.x, v.y, v.z);
  }

  setAxis(axis: i32): void {
    this.clear();
    this[axis] = 1;
  }

  setSum(a: Vec3, b: Vec3): void {
    this.set(a.x + b.x, a.y + b.y, a.z + b.z);
  }

  setDifference(a: Vec3, b: Vec3): void {
    this.set(a.x - b.x, a.y - b.y, a.z - b.z);
  }

  setScaled(v: Vec3, k: f64): void {
    this.set(v.x * k, v.y * k, v.z * k);
  }

  /** a + k b */
  setScaledSum(a: Vec3, b: Vec3, k: f64): void {
    this.set(a.x + b.x * k, a.y + b.y * k, a.z + b.z * k);
  }

  addScaled(v: Vec3, k: f64): void {
    this.setScaledSum(this, v, k);
  }

  setCross(a: Vec3, b: Vec3): void {
    this.set(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
  }

  /** v × (unit vector along `axis`), which takes no arithmetic. */
  setCrossAxis(v: Vec3, axis: i32): void {
    if (axis == 0) this.set(0, v.z, -v.y);
    else if (axis == 1) this.set(-v.z, 0, v.x);
    else this.set(v.y, -v.x, 0);
  }

  /** Becomes the direction of v, and returns its length. A zero vector stays zero. */
  setUnit(v: Vec3): f64 {
    const length = v.norm();
    this.setScaled(v, length > 0 ? 1 / length : 0);
    return length;
  }

  isZero(): bool {
    return this.x == 0 && this.y == 0 && this.z == 0;
  }

  /** The size of its largest component. */
  largest(): f64 {
    return max(abs(this.x), max(abs(this.y), abs(this.z)));
  }

  dot(v: Vec3): f64 {
    return this.x * v.x + this.y * v.y + this.z * v.z;
  }

  distance(v: Vec3): f64 {
    const x = this.x - v.x;
    const y = this.y - v.y;
    const z = this.z - v.z;
    return sqrt(x * x + y * y + z * z);
  }

  norm(): f64 {
    return sqrt(this.dot(this));
  }
}
