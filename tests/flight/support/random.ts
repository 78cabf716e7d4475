import { DEG, lineOfSight, Matrix, turned } from "./matrix";

/** A seeded stream (Marsaglia's 64-bit xorshift). */
export class Random {
  private state: u64;

  constructor(seed: i32) {
    this.state = <u64>seed * 2_654_435_761 + 1;
    for (let i = 0; i < 16; i++) this.uniform();
  }

  uniform(low: f64 = 0, high: f64 = 1): f64 {
    this.state ^= this.state << 13;
    this.state ^= this.state >> 7;
    this.state ^= this.state << 17;
    return low + ((high - low) * <f64>(this.state >> 11)) / 2.0 ** 53;
  }

  /** Both ends included. */
  integer(low: i32, high: i32): i32 {
    return <i32>floor(this.uniform(low, high + 1));
  }

  chance(probability: f64): bool {
    return this.uniform() < probability;
  }

  normal(sigma: f64 = 1): f64 {
    const radius = sqrt(-2 * Math.log(1 - this.uniform()));
    return sigma * radius * Math.cos(this.uniform(0, 2 * Math.PI));
  }

  matrix(rows: i32, columns: i32, sigma: f64 = 1): Matrix {
    const result = new Matrix(rows, columns);
    for (let i = 0; i < rows * columns; i++) result.values[i] = this.normal(sigma);
    return result;
  }

  vector(sigma: f64 = 1): Matrix {
    return this.matrix(3, 1, sigma);
  }

  direction(): Matrix {
    return this.vector().unit();
  }

  /** Up to half a turn. */
  rotation(): Matrix {
    return this.direction().scaled(this.uniform(0, Math.PI));
  }

  dcm(): Matrix {
    return turned(this.rotation());
  }

  /** Evenly spread over the antennas' sky above a mask. */
  lineOfSight(mask_deg: f64): Matrix {
    const elevation_rad = Math.asin(this.uniform(Math.sin(mask_deg * DEG), 1));
    return lineOfSight(this.uniform(0, 360), elevation_rad / DEG);
  }
}
