/** Statistics in constant memory. Each is null until it has a sample. */
import { dot, inverse, transform, triple, type Vec3 } from "../common/vector.js";

export class Mean {
  private sum = 0;
  private count = 0;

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

  add(vector: readonly number[]): void {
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
export function nees(
  error: Vec3,
  sigma: readonly number[],
  correlation: readonly number[],
): number {
  const [xy, xz, yz] = correlation;
  const scaled = triple((axis) => error[axis] / sigma[axis]);
  const weight = inverse([
    [1, xy, xz],
    [xy, 1, yz],
    [xz, yz, 1],
  ]);
  return dot(scaled, transform(weight, scaled));
}
