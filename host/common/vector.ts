export type Vec3 = [number, number, number];
/** Rows. */
export type Mat3 = [Vec3, Vec3, Vec3];
/** Scalar last. q_BN takes a vector's N components to its B components. */
export type Quaternion = [number, number, number, number];

export function triple<T>(element: (index: number) => T): [T, T, T] {
  const x = element(0);
  const y = element(1);
  const z = element(2);
  // V8 boxes the numbers in an array literal that has ever held anything else, and then in every
  // vector that shares code with it. So numbers get a literal of their own.
  if (typeof x === "number" && typeof y === "number" && typeof z === "number") return [x, y, z];
  return [x, y, z];
}

export function add(a: Vec3, b: Vec3): Vec3 {
  return [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
}

export function subtract(a: Vec3, b: Vec3): Vec3 {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function scale(v: Vec3, factor: number): Vec3 {
  return [v[0] * factor, v[1] * factor, v[2] * factor];
}

/** a + factor · b */
export function addScaled(a: Vec3, b: Vec3, factor: number): Vec3 {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function dot(a: Vec3, b: Vec3): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vec3, b: Vec3): Vec3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function norm(v: Vec3): number {
  return Math.sqrt(dot(v, v));
}

export function unit(v: Vec3): Vec3 {
  return scale(v, 1 / norm(v));
}

/** m v */
export function transform(m: Mat3, v: Vec3): Vec3 {
  return [dot(m[0], v), dot(m[1], v), dot(m[2], v)];
}

export function transpose(m: Mat3): Mat3 {
  return triple((column): Vec3 => [m[0][column], m[1][column], m[2][column]]);
}

export function diagonal([x, y, z]: Vec3): Mat3 {
  return [
    [x, 0, 0],
    [0, y, 0],
    [0, 0, z],
  ];
}

export function determinant([a, b, c]: Mat3): number {
  return dot(a, cross(b, c));
}

export function inverse(m: Mat3): Mat3 {
  const factor = 1 / determinant(m);
  return transpose(triple((row) => scale(cross(m[(row + 1) % 3], m[(row + 2) % 3]), factor)));
}
