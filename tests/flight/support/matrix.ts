// Plain dense algebra for the expected answers. It shares nothing with the flight code.

export const DEG: f64 = Math.PI / 180;

/** A vector is a matrix of one column. */
export class Matrix {
  readonly values: StaticArray<f64>;

  constructor(
    readonly rows: i32,
    readonly columns: i32,
  ) {
    this.values = new StaticArray<f64>(rows * columns);
  }

  at(i: i32, j: i32 = 0): f64 {
    return this.values[i * this.columns + j];
  }

  put(i: i32, j: i32, value: f64): void {
    this.values[i * this.columns + j] = value;
  }

  block(top: i32, left: i32, rows: i32, columns: i32): Matrix {
    const result = new Matrix(rows, columns);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < columns; j++) result.put(i, j, this.at(top + i, left + j));
    }
    return result;
  }

  putBlock(top: i32, left: i32, block: Matrix): void {
    for (let i = 0; i < block.rows; i++) {
      for (let j = 0; j < block.columns; j++) this.put(top + i, left + j, block.at(i, j));
    }
  }

  /** Row i, as a vector. */
  row(i: i32): Matrix {
    return this.block(i, 0, 1, this.columns).transposed();
  }

  column(j: i32): Matrix {
    return this.block(0, j, this.rows, 1);
  }

  /** These columns, and then the other's. */
  beside(other: Matrix): Matrix {
    const result = new Matrix(this.rows, this.columns + other.columns);
    result.putBlock(0, 0, this);
    result.putBlock(0, this.columns, other);
    return result;
  }

  transposed(): Matrix {
    const result = new Matrix(this.columns, this.rows);
    for (let i = 0; i < this.rows; i++) {
      for (let j = 0; j < this.columns; j++) result.put(j, i, this.at(i, j));
    }
    return result;
  }

  scaled(k: f64): Matrix {
    const result = new Matrix(this.rows, this.columns);
    for (let i = 0; i < this.rows; i++) addRow(result, i, this, i, k);
    return result;
  }

  plus(other: Matrix): Matrix {
    assert(this.rows == other.rows && this.columns == other.columns, "shapes differ");
    const result = other.scaled(1);
    for (let i = 0; i < this.rows; i++) addRow(result, i, this, i, 1);
    return result;
  }

  minus(other: Matrix): Matrix {
    return this.plus(other.scaled(-1));
  }

  times(other: Matrix): Matrix {
    assert(this.columns == other.rows, "shapes do not chain");
    const result = new Matrix(this.rows, other.columns);
    for (let i = 0; i < this.rows; i++) {
      for (let k = 0; k < this.columns; k++) {
        const factor = this.at(i, k);
        if (factor != 0) addRow(result, i, other, k, factor);
      }
    }
    return result;
  }

  /** A S Aᵀ, for a symmetric S. */
  around(symmetric: Matrix): Matrix {
    return this.times(this.times(symmetric).transposed());
  }

  /** Gauss-Jordan elimination with partial pivoting. */
  inverse(): Matrix {
    const n = this.rows;
    const both = new Matrix(n, 2 * n);
    both.putBlock(0, 0, this);
    both.putBlock(0, n, identity(n));
    for (let k = 0; k < n; k++) {
      let pivot = k;
      for (let i = k + 1; i < n; i++) if (abs(both.at(i, k)) > abs(both.at(pivot, k))) pivot = i;
      const pivotRow = both.block(pivot, 0, 1, 2 * n).scaled(1 / both.at(pivot, k));
      both.putBlock(pivot, 0, both.block(k, 0, 1, 2 * n));
      for (let i = 0; i < n; i++) addRow(both, i, pivotRow, 0, -both.at(i, k));
      both.putBlock(k, 0, pivotRow);
    }
    return both.block(0, n, n, n);
  }

  /** Of a positive definite matrix, which needs no pivoting. */
  determinant(): f64 {
    const rest = this.scaled(1);
    let product: f64 = 1;
    for (let k = 0; k < this.rows; k++) {
      product *= rest.at(k, k);
      for (let i = k + 1; i < this.rows; i++)
        addRow(rest, i, rest, k, -rest.at(i, k) / rest.at(k, k));
    }
    return product;
  }

  trace(): f64 {
    let sum: f64 = 0;
    for (let i = 0; i < this.rows; i++) sum += this.at(i, i);
    return sum;
  }

  dot(other: Matrix): f64 {
    let sum: f64 = 0;
    for (let i = 0; i < this.values.length; i++) sum += this.values[i] * other.values[i];
    return sum;
  }

  norm(): f64 {
    return sqrt(this.dot(this));
  }

  unit(): Matrix {
    return this.scaled(1 / this.norm());
  }

  cross(other: Matrix): Matrix {
    return crossMatrix(this).times(other);
  }

  /** The largest magnitude of an entry; NaN if any is NaN. */
  largest(): f64 {
    let result: f64 = 0;
    for (let i = 0; i < this.values.length; i++) result = max(result, abs(this.values[i]));
    return result;
  }
}

/** Adds k times a row of the source to a row of the target. Most of the tests' time is spent here. */
function addRow(target: Matrix, targetRow: i32, source: Matrix, sourceRow: i32, k: f64): void {
  const bytes = 8 * source.columns;
  const to = changetype<usize>(target.values) + targetRow * bytes;
  const from = changetype<usize>(source.values) + sourceRow * bytes;
  for (let at = 0; at < bytes; at += 8)
    store<f64>(to + at, load<f64>(to + at) + k * load<f64>(from + at));
}

/** The values go row by row. */
export function matrix(rows: i32, values: f64[]): Matrix {
  const result = new Matrix(rows, values.length / rows);
  for (let i = 0; i < values.length; i++) result.values[i] = values[i];
  return result;
}

export function vector(x: f64, y: f64, z: f64): Matrix {
  return matrix(3, [x, y, z]);
}

export function diagonal(x: f64, y: f64, z: f64): Matrix {
  return matrix(3, [x, 0, 0, 0, y, 0, 0, 0, z]);
}

export function identity(size: i32): Matrix {
  const result = new Matrix(size, size);
  for (let i = 0; i < size; i++) result.put(i, i, 1);
  return result;
}

/** Ones on the diagonal, and the correlation everywhere else. */
export function equicorrelated(size: i32, correlation: f64): Matrix {
  const result = new Matrix(size, size);
  result.values.fill(correlation);
  for (let i = 0; i < size; i++) result.put(i, i, 1);
  return result;
}

export function outer(v: Matrix): Matrix {
  return v.times(v.transposed());
}

export function crossMatrix(v: Matrix): Matrix {
  return matrix(3, [0, -v.at(2), v.at(1), v.at(2), 0, -v.at(0), -v.at(1), v.at(0), 0]);
}

/** The direction cosines of a frame turned through a rotation vector, by Rodrigues' formula. */
export function turned(angle_rad: Matrix): Matrix {
  const angle = angle_rad.norm();
  if (angle == 0) return identity(3);
  const axis = crossMatrix(angle_rad.unit());
  const versine = 2 * Math.sin(angle / 2) ** 2;
  return identity(3)
    .minus(axis.scaled(Math.sin(angle)))
    .plus(axis.times(axis).scaled(versine));
}

/** The small rotation vector that turns one frame into another, to second order. */
export function turnBetween(from: Matrix, to: Matrix): Matrix {
  const c = to.times(from.transposed());
  return vector(c.at(1, 2) - c.at(2, 1), c.at(2, 0) - c.at(0, 2), c.at(0, 1) - c.at(1, 0)).scaled(
    0.5,
  );
}

/** A line of sight in body axes. The antennas look along −z, and azimuth runs from +x to +y. */
export function lineOfSight(azimuth_deg: f64, elevation_deg: f64): Matrix {
  const level = Math.cos(elevation_deg * DEG);
  return vector(
    level * Math.cos(azimuth_deg * DEG),
    level * Math.sin(azimuth_deg * DEG),
    -Math.sin(elevation_deg * DEG),
  );
}
