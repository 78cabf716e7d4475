// Spacecraft with no symmetry for a mistake to hide behind, and the usual square array.
import { Matrix, matrix, vector } from "./matrix";

export const FULL_INERTIA = matrix(3, [4.5, 0.4, -0.3, 0.4, 5.5, 0.25, -0.3, 0.25, 1.8]);
export const NON_PLANAR_ARRAY = matrix(3, [0.6, 0.45, -0.1, 0.9, -0.1, 0.05, 0.3, -0.5, -0.35]);
/** 3μ/R³ in a low orbit. */
export const GRADIENT_S2: f64 = 3.3e-6;

export function skewedGyroAxes(): Matrix {
  const axes = new Matrix(3, 3);
  axes.putBlock(0, 0, vector(1, 0.2, -0.1).unit().transposed());
  axes.putBlock(1, 0, vector(-0.3, 1, 0).unit().transposed());
  axes.putBlock(2, 0, vector(0.25, 0.35, 1).unit().transposed());
  return axes;
}

/** Its diagonal lies on the roll axis. */
export function squareArray(side_m: f64): Matrix {
  return matrix(3, [1, 1, 0, 2, 0, 0, 1, -1, 0]).scaled(side_m * Math.SQRT1_2);
}
