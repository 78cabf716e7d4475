/** Statistics in constant memory. Each is null until it has a sample. */
import { triple, type Vec3 } from "../common/vector.js";

export class Mean {
  count = 0;
  private sum = 0;

  add(value: number): void {
    this.sum += value;
    this.count++;
  }

  get value(): number | null {
    return this.count > 0 ? this.sum / this.count : null;
  }
}

export class VectorRms {
  private readonly squares: Vec3 = [0, 0, 0];
  private count = 0;

  add(vector: Vec3): void {
    for (let axis = 0; axis < 3; axis++) this.squares[axis] += vector[axis] * vector[axis];
    this.count++;
  }

  perAxis(factor: number): Vec3 | null {
    if (this.count === 0) return null;
    return triple((axis) => factor * Math.sqrt(this.squares[axis] / this.count));
  }

  /** The RMS of the vector's length. */
  total(factor: number): number | null {
    const axes = this.perAxis(factor);
    return axes && Math.hypot(...axes);
  }
}

/** Normalised estimation error squared, eᵀP⁻¹e, with P given as sigmas and correlations. */
export function nees(error: Vec3, sigma: Vec3, correlation: readonly number[]): number {
  const [xy, xz, yz] = correlation;
  // Whitens the error by the Cholesky factor of the correlation matrix.
  const x = error[0] / sigma[0];
  const yy = Math.sqrt(1 - xy * xy);
  const y = (error[1] / sigma[1] - xy * x) / yy;
  const zy = (yz - xz * xy) / yy;
  const z = (error[2] / sigma[2] - xz * x - zy * y) / Math.sqrt(1 - xz * xz - zy * zy);
  return x * x + y * y + z * z;
}
