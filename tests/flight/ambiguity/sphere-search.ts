import { Progress, SphereSearch } from "../../../assembly/ambiguity/sphere-search";
import * as work from "../../../assembly/math/work";
import { fromVec3, vec3, WAVELENGTH_M } from "../support/flight-values";
import { equicorrelated, identity, lineOfSight, Matrix, outer } from "../support/matrix";
import { expectAllNear, expectNear } from "../support/near";
import { Random } from "../support/random";

/** Lengths here are in wavelengths. */
const SIGMA: f64 = 0.04;
const GATE: f64 = 16;
/** The search linearises the sphere, so it may judge a χ² this near the gate either way. */
const MARGIN: f64 = 2;

const search = SphereSearch.reserve();

class Fit {
  constructor(
    readonly vector: Matrix,
    readonly misfit: f64,
  ) {}
}

class Shape {
  rows: i32 = 0;
  length: f64 = 0;
  /** The length may be up to this much more. */
  range: f64 = 0;
  anchored: bool = false;
  /** All but an anchor share an unknown offset. */
  offset: bool = false;
}

/** Noisy projections of a random vector. All but an anchor have lost their whole wavelengths. */
class Problem {
  readonly directions: Matrix;
  readonly measured: Matrix;

  constructor(
    random: Random,
    readonly shape: Shape,
  ) {
    const rows = shape.rows;
    const directions = new Matrix(rows, 3);
    for (let i = 0; i < rows; i++) {
      const azimuth_deg = (360.0 * (i + random.uniform(0, 0.6))) / max(rows - 1, 4);
      const elevation_deg = i == 0 ? random.uniform(65, 90) : random.uniform(10, 45);
      directions.putBlock(i, 0, lineOfSight(azimuth_deg, elevation_deg).transposed());
    }
    const length = shape.length + (shape.range > 0 ? random.uniform(0, shape.range) : 0);
    const offset: f64 = shape.offset ? random.uniform() : 0;
    const truth = random.direction().scaled(length);
    const measured = directions.times(truth).plus(random.matrix(rows, 1, SIGMA));
    for (let i = shape.anchored ? 1 : 0; i < rows; i++)
      measured.values[i] += offset - nearest(measured.at(i) + offset);
    this.directions = directions;
    this.measured = measured;
  }

  open(): bool {
    const variance_m2 = (SIGMA * WAVELENGTH_M) ** 2;
    const shape = this.shape;
    search.clear(shape.offset);
    for (let i = 0; i < this.directions.rows; i++) {
      const direction = vec3(this.directions.row(i));
      const measured_m = this.measured.at(i) * WAVELENGTH_M;
      if (i == 0 && shape.anchored) search.addAnchor(direction, measured_m, variance_m2);
      else search.addRow(direction, measured_m, variance_m2);
    }
    return search.open(
      shape.length * WAVELENGTH_M,
      (shape.length + shape.range) * WAVELENGTH_M,
      GATE,
    );
  }

  /** Tries every combination of integers. */
  bruteForce(): Fit[] {
    const shape = this.shape;
    const longest = shape.length + shape.range;
    const centring = this.centring();
    const A = centring.times(this.directions);
    // The offset takes up the first phase's integer, and the others then range twice as far.
    const reach = <i32>ceil((shape.offset ? 2 : 1) * (longest + 0.7));
    const first = <i32>shape.anchored + <i32>shape.offset;
    const solver = A.transposed().times(A).inverse().times(A.transposed());
    const leftOver = centring.minus(A.times(solver));
    const ranges = new Matrix(A.rows, 1);
    const fits: Fit[] = [];
    ranges.putBlock(0, 0, this.measured);
    for (let code = 0; code < (2 * reach + 1) ** (A.rows - first); code++) {
      for (let i = first, rest = code; i < A.rows; i++, rest /= 2 * reach + 1) {
        ranges.values[i] = this.measured.at(i) + (rest % (2 * reach + 1)) - reach;
      }
      // No vector of the right length fits better than the best of any length.
      if (!isWithin(leftOver, ranges, SIGMA * sqrt(GATE + MARGIN))) continue;
      const free = solver.times(ranges);
      const length = min(max(free.norm(), shape.length), longest);
      if (abs(free.norm() - length) > 1) continue;
      const fit = fitOnSphere(A, centring.times(ranges), free.unit().scaled(length));
      if (fit.misfit < GATE + MARGIN) fits.push(fit);
    }
    return fits;
  }

  /** Least squares for an offset takes the mean out of the rows that share it. */
  private centring(): Matrix {
    const result = identity(this.shape.rows);
    if (!this.shape.offset) return result;
    const first = <i32>this.shape.anchored;
    const phases = this.shape.rows - first;
    const mean = equicorrelated(phases, 1).scaled(1.0 / phases);
    result.putBlock(first, first, identity(phases).minus(mean));
    return result;
  }
}

/** Gauss-Newton steps in the tangent plane of the sphere on which the guess lies. */
function fitOnSphere(A: Matrix, ranges: Matrix, guess: Matrix): Fit {
  let v = guess;
  for (let step = 0; step < 4; step++) {
    const radial = outer(v.unit());
    const tangent = A.times(identity(3).minus(radial)).transposed();
    const inverse = tangent.times(tangent.transposed()).plus(radial).inverse();
    const change = inverse.times(tangent.times(ranges.minus(A.times(v))));
    v = v.plus(change).unit().scaled(guess.norm());
  }
  return new Fit(v, (ranges.minus(A.times(v)).norm() / SIGMA) ** 2);
}

/** Whether each entry of M v is within the limit. It stops at the first that is not. */
function isWithin(m: Matrix, v: Matrix, limit: f64): bool {
  for (let i = 0; i < m.rows; i++) {
    let sum: f64 = 0;
    for (let j = 0; j < m.columns; j++) sum += m.at(i, j) * v.at(j);
    if (abs(sum) > limit) return false;
  }
  return true;
}

let pauses = 0;

function list(problem: Problem, allowance: i32): Fit[] {
  const fits: Fit[] = [];
  expect(problem.open()).toBe(true);
  pauses = 0;
  for (let progress = Progress.PAUSED; progress != Progress.EXHAUSTED;) {
    work.grant(allowance);
    progress = search.next();
    if (progress == Progress.FOUND) fits.push(new Fit(fromVec3(search.found), search.misfit));
    if (progress == Progress.PAUSED) pauses++;
  }
  return fits;
}

function matches(fit: Fit, among: Fit[]): Fit[] {
  const near: Fit[] = [];
  for (let i = 0; i < among.length; i++) {
    if (among[i].vector.minus(fit.vector).norm() < SIGMA) near.push(among[i]);
  }
  return near;
}

function expectBruteForce(seed: i32, trials: i32, shape: Shape): void {
  const random = new Random(seed);
  let compared = 0;
  for (let trial = 0; trial < trials; trial++) {
    const problem = new Problem(random, shape);
    const expected = problem.bruteForce();
    const found = list(problem, i32.MAX_VALUE);
    for (let i = 0; i < expected.length; i++) {
      if (expected[i].misfit > GATE - MARGIN) continue;
      expect(matches(expected[i], found).length).toBe(1, "a fit is listed once");
      compared++;
    }
    for (let i = 0; i < found.length; i++) {
      const same = matches(found[i], expected);
      expect(same.length).toBe(1, "what is listed fits");
      expectNear(found[i].misfit, same[0].misfit, MARGIN / 2);
    }
  }
  expect(compared).toBeGreaterThan(2 * trials);
}

describe("the search of a sphere", () => {
  it("lists what brute force does, with three rows on a 1.4 m baseline", () => {
    expectBruteForce(1, 2, { rows: 3, length: 7.4 });
  });

  it("lists what brute force does, with four rows on a 1 m baseline", () => {
    expectBruteForce(2, 4, { rows: 4, length: 5.25 });
  });

  it("lists what brute force does, with five rows on a 0.6 m baseline", () => {
    expectBruteForce(3, 4, { rows: 5, length: 3.15 });
  });

  it("lists what brute force does, on the circle that an anchor leaves", () => {
    expectBruteForce(4, 20, { rows: 4, length: 4.2, anchored: true });
  });

  it("lists what brute force does, over a range of lengths", () => {
    expectBruteForce(7, 2, { rows: 4, length: 3.2, range: 2 });
  });

  it("lists what brute force does, over a range of lengths and with an unknown offset", () => {
    expectBruteForce(8, 2, { rows: 5, length: 3.2, range: 0.8, offset: true });
  });

  it("lists what brute force does, on an anchor's circle with an unknown offset", () => {
    expectBruteForce(9, 10, { rows: 5, length: 4.2, anchored: true, offset: true });
  });

  it("gives the same list when it must pause after every step", () => {
    const problem = new Problem(new Random(5), { rows: 5, length: 5.25 });
    const whole = list(problem, i32.MAX_VALUE);
    const paused = list(problem, 1);
    expect(pauses).toBeGreaterThan(200);
    expect(whole.length).toBeGreaterThan(3);
    expect(paused.length).toBe(whole.length);
    for (let i = 0; i < whole.length; i++) expectAllNear(paused[i].vector, whole[i].vector, 0);
  });

  it("does not open on rows that fail to span space", () => {
    expect(new Problem(new Random(6), { rows: 2, length: 3 }).open()).toBe(false);
    const problem = new Problem(new Random(6), { rows: 5, length: 3 });
    for (let i = 0; i < 5; i++) {
      problem.directions.putBlock(i, 0, lineOfSight(40, 20 + 30 * i).transposed());
    }
    expect(problem.open()).toBe(false);
  });
});
