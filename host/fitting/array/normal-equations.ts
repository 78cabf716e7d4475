/**
 * Least squares in correlated noise, one measurement at a time and in constant memory.
 *
 * The noise is a linear state-space model. A Kalman filter for it turns the measurements into
 * independent innovations, and since the filter is linear, it does the same to each column of the
 * design matrix. The normal equations of what comes out are exactly those of generalised least
 * squares (B. Friedland, "Treatment of bias in recursive filtering", 1969).
 */
import { Matrix } from "ml-matrix";

/** The entries of a sparse row that are not zero. */
export type Sparse = readonly (readonly [index: number, value: number])[];

export interface Measurement {
  value: number;
  /** Of its white noise. */
  variance: number;
  /** Its sensitivity to the noise states. */
  states: Sparse;
  /** Its sensitivity to a run of the unknowns. */
  unknowns?: { first: number; values: readonly number[] };
}

/** For a design matrix A, measurements y and the inverse W of their covariance. */
export interface Sums {
  /** AᵀWA */
  information: Matrix;
  /** AᵀWy, a column. */
  projection: Matrix;
  /** yᵀWy */
  misfit: number;
  measurements: number;
}

export class NormalEquations {
  private covariance: Float64Array[];
  /** A row for each state: what the filter has made of each column of A, and last of y. */
  private readonly estimates: Float64Array[];
  /** The lower triangle of [A y]ᵀ W [A y]. */
  private readonly products: Float64Array[];
  private readonly innovations: Float64Array;
  private gain: Float64Array;
  private measurements = 0;

  constructor(
    private readonly unknowns: number,
    states: number,
  ) {
    this.covariance = Array.from({ length: states }, () => new Float64Array(states));
    this.estimates = Array.from({ length: states }, () => new Float64Array(unknowns + 1));
    this.products = Array.from({ length: unknowns + 1 }, (_, row) => new Float64Array(row + 1));
    this.innovations = new Float64Array(unknowns + 1);
    this.gain = new Float64Array(states);
  }

  /** Appends states that are known to be zero, and returns the first. */
  addStates(count: number): number {
    const first = this.covariance.length;
    const size = first + count;
    this.covariance = Array.from({ length: size }, (_, state) => {
      const row = new Float64Array(size);
      if (state < first) row.set(this.covariance[state]);
      return row;
    });
    while (this.estimates.length < size) this.estimates.push(new Float64Array(this.unknowns + 1));
    this.gain = new Float64Array(size);
    return first;
  }

  /** The estimate of a state, were the unknowns all zero. */
  estimate(state: number): number {
    return this.estimates[state][this.unknowns];
  }

  /** Multiplies a state by a factor. Zero forgets it. */
  decay(state: number, factor: number): void {
    const row = this.covariance[state];
    for (let other = 0; other < row.length; other++) {
      row[other] *= factor;
      this.covariance[other][state] *= factor;
    }
    const estimates = this.estimates[state];
    for (let column = 0; column < estimates.length; column++) estimates[column] *= factor;
  }

  /** Replaces the states from `first` on with the given combinations of all the states. */
  mix(first: number, rows: readonly Sparse[]): void {
    for (const table of [this.estimates, this.covariance]) {
      const mixed = rows.map((row) => combine(new Float64Array(table[0].length), table, row, 1));
      table.splice(first, rows.length, ...mixed);
    }
    for (const line of this.covariance) {
      const mixed = rows.map((row) => sparseDot(row, line));
      line.set(mixed, first);
    }
  }

  /** Adds a known amount to a state. */
  shift(state: number, amount: number): void {
    this.estimates[state][this.unknowns] += amount;
  }

  /** Adds noise to `count` states from `first` on, with this correlation between any two. */
  disturb(first: number, count: number, variance: number, correlation: number = 0): void {
    for (let row = first; row < first + count; row++) {
      for (let column = first; column < first + count; column++) {
        this.covariance[row][column] += row === column ? variance : variance * correlation;
      }
    }
  }

  add({ value, variance, states, unknowns }: Measurement): void {
    const { innovations, gain, covariance, estimates, products } = this;
    innovations.fill(0);
    if (unknowns) innovations.set(unknowns.values, unknowns.first);
    innovations[this.unknowns] = value;
    combine(innovations, estimates, states, -1);
    combine(gain.fill(0), covariance, states, 1);
    const weight = 1 / (sparseDot(states, gain) + variance);

    for (let state = 0; state < gain.length; state++) {
      if (gain[state] === 0) continue;
      addScaled(estimates[state], innovations, gain[state] * weight);
      addScaled(covariance[state], gain, -gain[state] * weight);
    }
    for (let row = 0; row < products.length; row++) {
      if (innovations[row] !== 0) addScaled(products[row], innovations, innovations[row] * weight);
    }
    this.measurements++;
  }

  sums(): Sums {
    const { unknowns, products, measurements } = this;
    const information = new Matrix(unknowns, unknowns);
    information.apply((row, column) => {
      information.set(row, column, products[Math.max(row, column)][Math.min(row, column)]);
    });
    const projection = Matrix.columnVector([...products[unknowns].subarray(0, unknowns)]);
    return { information, projection, misfit: products[unknowns][unknowns], measurements };
  }
}

function addScaled(target: Float64Array, source: Float64Array, factor: number): void {
  for (let index = 0; index < target.length; index++) target[index] += factor * source[index];
}

function combine(
  sum: Float64Array,
  table: Float64Array[],
  row: Sparse,
  sign: number,
): Float64Array {
  for (const [index, value] of row) addScaled(sum, table[index], sign * value);
  return sum;
}

function sparseDot(row: Sparse, values: Float64Array): number {
  return row.reduce((sum, [index, value]) => sum + value * values[index], 0);
}
