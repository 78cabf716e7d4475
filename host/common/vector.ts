export type Vec3 = [number, number, number];
/** Rows. */
export type Mat3 = [Vec3, Vec3, Vec3];
/** Scalar last. q_BN takes a vector's N components to its B components. */
export type Quaternion = [number, number, number, number];
