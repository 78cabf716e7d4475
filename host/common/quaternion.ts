/** Attitude quaternions in the convention of the thesis (3.28, 3.35): q_CA = q_CB ⊗ q_BA. */
import { type Mat3, norm, type Quaternion, scale, type Vec3 } from "./vector.js";

/** Nearer than about this to ±90° of pitch, in radians, rounding alone would split yaw from roll. */
const GIMBAL_LOCK = 1e-9;

/** q ⊗ p: first p, then q. */
export function multiply(q: Quaternion, p: Quaternion): Quaternion {
  return [
    q[3] * p[0] + q[2] * p[1] - q[1] * p[2] + q[0] * p[3],
    -q[2] * p[0] + q[3] * p[1] + q[0] * p[2] + q[1] * p[3],
    q[1] * p[0] - q[0] * p[1] + q[3] * p[2] + q[2] * p[3],
    -q[0] * p[0] - q[1] * p[1] - q[2] * p[2] + q[3] * p[3],
  ];
}

export function conjugate(q: Quaternion): Quaternion {
  return [-q[0], -q[1], -q[2], q[3]];
}

/** The same attitude with unit length and a scalar part that is not negative. */
export function normalize(q: Quaternion): Quaternion {
  const length = Math.sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
  const factor = (q[3] < 0 ? -1 : 1) / length;
  return [q[0] * factor, q[1] * factor, q[2] * factor, q[3] * factor];
}

/** dcm_BN from q_BN. */
export function toDcm(q: Quaternion): Mat3 {
  const x = q[0];
  const y = q[1];
  const z = q[2];
  const w = q[3];
  return [
    [1 - 2 * (y * y + z * z), 2 * (x * y + z * w), 2 * (x * z - y * w)],
    [2 * (x * y - z * w), 1 - 2 * (x * x + z * z), 2 * (y * z + x * w)],
    [2 * (x * z + y * w), 2 * (y * z - x * w), 1 - 2 * (x * x + y * y)],
  ];
}

/** Shepperd's method: each case is 4 qᵢ q, for the component qᵢ that is safest to divide by. */
export function fromDcm(m: Mat3): Quaternion {
  const x = m[0];
  const y = m[1];
  const z = m[2];
  const trace = x[0] + y[1] + z[2];
  switch (Math.max(x[0], y[1], z[2], trace)) {
    case x[0]:
      return normalize([1 + 2 * x[0] - trace, x[1] + y[0], x[2] + z[0], y[2] - z[1]]);
    case y[1]:
      return normalize([x[1] + y[0], 1 + 2 * y[1] - trace, y[2] + z[1], z[0] - x[2]]);
    case z[2]:
      return normalize([x[2] + z[0], y[2] + z[1], 1 + 2 * z[2] - trace, x[1] - y[0]]);
    default:
      return normalize([y[2] - z[1], z[0] - x[2], x[1] - y[0], 1 + trace]);
  }
}

/** The frame that is turned about this vector by its length. */
export function fromRotationVector(rotation_rad: Vec3): Quaternion {
  const angle_rad = norm(rotation_rad);
  const vector = scale(rotation_rad, angle_rad > 0 ? Math.sin(angle_rad / 2) / angle_rad : 0);
  return [vector[0], vector[1], vector[2], Math.cos(angle_rad / 2)];
}

/** In radians, the short way round. */
export function toRotationVector(q: Quaternion): Vec3 {
  const vector: Vec3 = [q[0], q[1], q[2]];
  const sine = norm(vector);
  if (sine === 0) return [0, 0, 0];
  const angle_rad = 2 * Math.atan2(sine, Math.abs(q[3]));
  return scale(vector, (q[3] < 0 ? -angle_rad : angle_rad) / sine);
}

/** The angles are listed by axis, and applied in the order yaw, pitch, roll (3-2-1). */
export function fromEuler([roll_rad, pitch_rad, yaw_rad]: Vec3): Quaternion {
  const yawed = fromRotationVector([0, 0, yaw_rad]);
  const pitched = multiply(fromRotationVector([0, pitch_rad, 0]), yawed);
  return multiply(fromRotationVector([roll_rad, 0, 0]), pitched);
}

/**
 * Roll, pitch and yaw (3-2-1) in radians. It finds yaw ± roll first, of which one stays exact at
 * ±90° of pitch; there roll is given as zero.
 */
export function toEuler([x, y, z, w]: Quaternion): Vec3 {
  const noseUp = Math.hypot(w + y, z - x);
  const noseDown = Math.hypot(w - y, z + x);
  let halfDifference_rad = Math.atan2(z - x, w + y);
  let halfSum_rad = Math.atan2(z + x, w - y);
  if (noseDown < GIMBAL_LOCK) halfSum_rad = halfDifference_rad;
  if (noseUp < GIMBAL_LOCK) halfDifference_rad = halfSum_rad;
  return [
    wrapAngle(halfSum_rad - halfDifference_rad),
    2 * Math.atan2(noseUp, noseDown) - Math.PI / 2,
    wrapAngle(halfSum_rad + halfDifference_rad),
  ];
}

/** The turn from the estimated body axes to the true ones (3.34), in body axes and radians. */
export function attitudeError(q_true: Quaternion, q_est: Quaternion): Vec3 {
  return toRotationVector(multiply(q_true, conjugate(q_est)));
}

/** Constant-rate interpolation along the shorter arc. */
export function slerp(from: Quaternion, to: Quaternion, fraction: number): Quaternion {
  return multiply(fromRotationVector(scale(attitudeError(to, from), fraction)), from);
}

/** Into (−π, π]. */
export function wrapAngle(angle_rad: number): number {
  return angle_rad - 2 * Math.PI * Math.ceil(angle_rad / (2 * Math.PI) - 0.5);
}
