import { Mat3 } from "./mat3";
import { Vec3 } from "./vec3";

/** Below this squared angle, the series in `setRotation` is exact to a double's last bit. */
const SERIES_LIMIT_RAD2: f64 = 1e-4;

/** Scalar last. q_BA takes components in A to components in B, and q_CA = q_CB ⊗ q_BA. */
@unmanaged
export class Quaternion {
  [key: number]: f64;
  x: f64;
  y: f64;
  z: f64;
  w: f64;

  @inline static reserve(): Quaternion {
    return changetype<Quaternion>(memory.data<f64>([0, 0, 0, 1]));
  }

  @inline @operator("[]") component(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + (index << 3));
  }

  @inline @operator("[]=") setComponent(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + (index << 3), value);
  }

  @inline get vector(): Vec3 {
    return changetype<Vec3>(this);
  }

  set(x: f64, y: f64, z: f64, w: f64): void {
    this.x = x;
    this.y = y;
    this.z = z;
    this.w = w;
  }

  setIdentity(): void {
    this.set(0, 0, 0, 1);
  }

  copy(q: Quaternion): void {
    this.set(q.x, q.y, q.z, q.w);
  }

  setInverse(q: Quaternion): void {
    this.set(-q.x, -q.y, -q.z, q.w);
  }

  /** a ⊗ b (thesis 3.35) */
  setProduct(a: Quaternion, b: Quaternion): void {
    this.set(
      a.w * b.x + a.z * b.y - a.y * b.z + a.x * b.w,
      a.w * b.y + a.x * b.z - a.z * b.x + a.y * b.w,
      a.w * b.z + a.y * b.x - a.x * b.y + a.z * b.w,
      a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
    );
  }

  /** The frame that results from turning through a rotation vector. */
  setRotation(angle_rad: Vec3): void {
    const a2 = angle_rad.dot(angle_rad);
    if (a2 < SERIES_LIMIT_RAD2) {
      this.vector.setScaled(angle_rad, 0.5 + a2 * (a2 * (1.0 / 3840) - 1.0 / 48));
      this.w = 1 + a2 * (a2 * (1.0 / 384) - 0.125);
    } else {
      const half = 0.5 * sqrt(a2);
      this.vector.setScaled(angle_rad, (0.5 * Math.sin(half)) / half);
      this.w = Math.cos(half);
    }
  }

  /** Turns the frame through a rotation vector given in its own axes. */
  turn(angle_rad: Vec3): void {
    const step = Quaternion.reserve();
    step.setRotation(angle_rad);
    this.setProduct(step, this);
  }

  /** The shorter of the two rotation vectors. */
  toRotation(angle_rad: Vec3): void {
    const sine = angle_rad.setUnit(this.vector);
    angle_rad.setScaled(angle_rad, copysign(2 * Math.atan2(sine, abs(this.w)), this.w));
  }

  normalize(): void {
    const k = 1 / sqrt(this.dot(this));
    this.set(this.x * k, this.y * k, this.z * k, this.w * k);
  }

  /** ±cos of half the angle between two attitudes. */
  dot(q: Quaternion): f64 {
    return this.x * q.x + this.y * q.y + this.z * q.z + this.w * q.w;
  }

  toDcm(dcm: Mat3): void {
    const x2 = 2 * this.x;
    const y2 = 2 * this.y;
    const z2 = 2 * this.z;
    const xx = x2 * this.x;
    const yy = y2 * this.y;
    const zz = z2 * this.z;
    const xy = x2 * this.y;
    const xz = x2 * this.z;
    const yz = y2 * this.z;
    const xw = x2 * this.w;
    const yw = y2 * this.w;
    const zw = z2 * this.w;
    dcm.row(0).set(1 - yy - zz, xy + zw, xz - yw);
    dcm.row(1).set(xy - zw, 1 - xx - zz, yz + xw);
    dcm.row(2).set(xz + yw, yz - xw, 1 - xx - yy);
  }

  /** Starts from the largest component, so that no attitude divides by a small number. */
  setDcm(c: Mat3): void {
    const trace = c.trace();
    let i = c.at(1, 1) > c.at(0, 0) ? 1 : 0;
    if (c.at(2, 2) > c.at(i, i)) i = 2;
    if (trace >= c.at(i, i)) {
      this.set(
        c.at(1, 2) - c.at(2, 1),
        c.at(2, 0) - c.at(0, 2),
        c.at(0, 1) - c.at(1, 0),
        1 + trace,
      );
    } else {
      const j = (i + 1) % 3;
      const k = (i + 2) % 3;
      this[i] = 1 + 2 * c.at(i, i) - trace;
      this[j] = c.at(i, j) + c.at(j, i);
      this[k] = c.at(i, k) + c.at(k, i);
      this.w = c.at(j, k) - c.at(k, j);
    }
    this.normalize();
  }
}
