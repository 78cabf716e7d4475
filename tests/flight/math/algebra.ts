import { clearRecord, copyRecord, Floats, Table } from "../../../assembly/math/arrays";
import { Mat3 } from "../../../assembly/math/mat3";
import * as scalar from "../../../assembly/math/scalar";
import { SparseRow } from "../../../assembly/math/sparse-row";
import { sparseDot, Symmetric } from "../../../assembly/math/symmetric";
import { Vec3 } from "../../../assembly/math/vec3";
import {
  blank,
  floats,
  fromFloats,
  fromMat3,
  fromSymmetric,
  fromVec3,
  mat3,
  vec3,
} from "../support/flight-values";
import { diagonal, identity, Matrix, matrix, outer, vector } from "../support/matrix";
import { expectAllNear, expectNear } from "../support/near";
import { Random } from "../support/random";

const TRIALS = 100;

describe("a vector", () => {
  it("has a right-handed cross product", () => {
    const v = blank<Vec3>();
    v.setCross(vec3(vector(1, 0, 0)), vec3(vector(0, 1, 0)));
    expectAllNear(fromVec3(v), vector(0, 0, 1), 0);
  });

  it("may be an argument of its own operations", () => {
    const random = new Random(1);
    for (let trial = 0; trial < TRIALS; trial++) {
      const a = random.vector();
      const b = random.vector();
      const v = vec3(a);
      v.setCross(v, vec3(b));
      expectAllNear(fromVec3(v), a.cross(b), 1e-14);
      v.copy(vec3(b));
      v.setScaledSum(vec3(a), v, -2.5);
      expectAllNear(fromVec3(v), a.minus(b.scaled(2.5)), 1e-14);
      v.copy(vec3(a));
      v.setCrossAxis(v, trial % 3);
      expectAllNear(fromVec3(v), a.cross(identity(3).column(trial % 3)), 0);
    }
  });

  it("splits into direction and length, and a zero vector stays zero", () => {
    const v = vec3(vector(2, -3, 6));
    expect(v.setUnit(v)).toBe(7);
    expectAllNear(fromVec3(v), vector(2, -3, 6).scaled(1.0 / 7), 1e-16);
    v.clear();
    expect(v.setUnit(v)).toBe(0);
    expectAllNear(fromVec3(v), vector(0, 0, 0), 0);
  });

  it("is reserved once for each place in the code", () => {
    const gap = <i32>(changetype<usize>(Vec3.reserve()) - changetype<usize>(Vec3.reserve()));
    expect(abs(gap)).toBeGreaterThanOrEqual(24);
  });
});

describe("a 3 × 3 matrix", () => {
  it("multiplies a vector in place, plain or transposed", () => {
    const random = new Random(2);
    for (let trial = 0; trial < TRIALS; trial++) {
      const m = random.matrix(3, 3);
      const a = random.vector();
      const v = vec3(a);
      mat3(m).apply(v, v);
      expectAllNear(fromVec3(v), m.times(a), 1e-14);
      v.copy(vec3(a));
      mat3(m).applyTransposed(v, v);
      expectAllNear(fromVec3(v), m.transposed().times(a), 1e-14);
    }
  });

  it("gathers outer products, and gives the quadratic form of the sum", () => {
    const random = new Random(3);
    const sum = mat3(identity(3));
    let expected = identity(3);
    for (let trial = 0; trial < TRIALS; trial++) {
      const a = random.vector();
      const k = random.normal();
      sum.addOuter(vec3(a), k);
      expected = expected.plus(outer(a).scaled(k));
      expectAllNear(fromMat3(sum), expected, 1e-13);
      expectNear(sum.quadratic(vec3(a)), a.dot(expected.times(a)), 1e-11);
      expectNear(sum.frobeniusNorm(), expected.norm(), 1e-13);
    }
  });

  it("gives the transposed inverse and the determinant", () => {
    const random = new Random(4);
    const result = Mat3.reserve();
    for (let trial = 0; trial < TRIALS; trial++) {
      const m = random
        .dcm()
        .times(diagonal(2, -3, 0.5))
        .times(random.dcm());
      expectNear(result.setInverseTranspose(mat3(m)), -3, 1e-13);
      expectAllNear(fromMat3(result), m.inverse().transposed(), 1e-13);
    }
    expect(result.setInverseTranspose(mat3(matrix(3, [1, 2, 3, 4, 5, 6, 7, 8, 9])))).toBe(0);
    expect(fromMat3(result).largest()).toBe(0);
  });

  it("is taken as positive definite only with three clearly positive eigenvalues", () => {
    const random = new Random(5);
    const result = Mat3.reserve();
    for (let trial = 0; trial < TRIALS; trial++) {
      const axes = random.dcm();
      expect(result.setPositiveInverse(mat3(axes.around(diagonal(5, 1, 1e-6))))).toBe(true);
      expect(result.setPositiveInverse(mat3(axes.around(diagonal(5, 1, 0))))).toBe(false);
      expect(result.setPositiveInverse(mat3(axes.around(diagonal(5, 1, -1))))).toBe(false);
      expect(result.setPositiveInverse(mat3(axes.around(diagonal(5, -1, -1))))).toBe(false);
      expect(result.setPositiveInverse(mat3(axes.around(diagonal(-5, -1, -1))))).toBe(false);
    }
    expect(result.setPositiveInverse(mat3(diagonal(1, NaN, 1)))).toBe(false);
  });
});

describe("a packed symmetric matrix", () => {
  it("acts on its leading block as a dense one does, with sparse vectors", () => {
    const SIZE = 7;
    const random = new Random(6);
    const packed = blank<Symmetric>(4 * SIZE * (SIZE + 1));
    const dense = new Matrix(SIZE, SIZE);
    for (let trial = 0; trial < TRIALS; trial++) {
      const size = random.integer(1, SIZE);
      const v = random.matrix(size, 1);
      for (let i = 0; i < size; i++) if (random.chance(0.5)) v.put(i, 0, random.integer(0, 1));
      packed.addOuter(floats(v), 0.3, size);
      dense.putBlock(0, 0, dense.block(0, 0, size, size).plus(outer(v).scaled(0.3)));
      expectAllNear(fromSymmetric(packed, SIZE), dense, 1e-13);

      const product = floats(random.matrix(size, 1));
      const expected = dense.block(0, 0, size, size).times(v);
      const row = SparseRow.reserve();
      row.clear();
      for (let i = 0; i < size; i++) row.add(i, v.at(i));
      packed.applySparse(product, row, size);
      expectNear(row.dot(product), v.dot(expected), 1e-11);
      expectAllNear(fromFloats(product, size), expected, 1e-12);
      expectNear(sparseDot(floats(v), product, size), v.dot(expected), 1e-11);
    }
  });

  it("whitens by its Cholesky factor, which only a positive one has", () => {
    const random = new Random(7);
    for (let size = 1; size <= 9; size++) {
      const dense = random.matrix(size, size + 2).around(identity(size + 2));
      const packed = blank<Symmetric>(4 * size * (size + 1));
      for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) packed.put(i, j, dense.at(i, j));
      const v = random.matrix(size, 1);
      const whitened = floats(v);
      expect(packed.factor(size)).toBe(true);
      packed.whiten(whitened, size);
      expectNear(sparseDot(whitened, whitened, size), v.dot(dense.inverse().times(v)), 1e-9);
      packed.put(size - 1, size - 1, -1);
      expect(packed.factor(size)).toBe(false);
    }
  });
});

@unmanaged
class TwelveBytes {
  wide: f64;
  narrow: i32;
}

describe("a table of records", () => {
  it("aligns each, and copies or clears one without touching its neighbours", () => {
    const table = blank<Table<TwelveBytes>>(48);
    expect(changetype<usize>(table.at(1)) - changetype<usize>(table.at(0))).toBe(16);
    for (let i = 0; i < 3; i++) {
      table.at(i).wide = 0.1 + i;
      table.at(i).narrow = 7 + i;
    }
    copyRecord(table.at(1), table.at(2));
    clearRecord(table.at(0));
    expect(fromFloats(changetype<Floats>(table), 2).largest()).toBe(0);
    for (let i = 1; i < 3; i++) {
      expect(table.at(i).wide).toBe(2.1);
      expect(table.at(i).narrow).toBe(9);
    }
  });
});

/** The chance that χ² with an even number of degrees of freedom passes x. */
function chiSquareTail(freedom: i32, x: f64): f64 {
  let term = Math.exp(-x / 2);
  let sum: f64 = 0;
  for (let k = 1; k <= freedom / 2; k++) {
    sum += term;
    term *= x / 2 / k;
  }
  return sum;
}

describe("the scalar functions", () => {
  it("give a χ² gate that sound data pass less than once in 30,000 times, but not far less", () => {
    for (let freedom = 2; freedom <= 36; freedom += 2) {
      const tail = chiSquareTail(freedom, scalar.chiSquareGate(freedom));
      expect(tail).toBeLessThan(1.0 / 30_000);
      expect(tail).toBeGreaterThan(1.0 / 300_000);
    }
  });

  it("decay a Markov state exponentially", () => {
    for (let span_s: f64 = 1e-3; span_s < 1e6; span_s *= 3) {
      expectNear(scalar.markovDecay(span_s, 60), Math.exp(-span_s / 60), 3e-16);
    }
  });

  it("take the logarithm as the library does, from the least normal number to the greatest", () => {
    const random = new Random(40);
    const values: f64[] = [f64.MIN_NORMAL_VALUE, 0.5, 1 - 1e-16, 1, 1 + 1e-15, 2, f64.MAX_VALUE];
    for (let i = 0; i < TRIALS; i++) values.push(10.0 ** random.uniform(-300, 300));
    for (let i = 0; i < TRIALS; i++) values.push(random.uniform(0.25, 4));
    for (let i = 0; i < values.length; i++) {
      const expected = Math.log(values[i]);
      expectNear(scalar.ln(values[i]), expected, 4e-16 * max(abs(expected), 1));
    }
  });

  it("round seconds to the nearest microsecond", () => {
    expect(scalar.microseconds(604_799.9999996)).toBe(604_800_000_000);
    expect(scalar.microseconds(-1.4e-6)).toBe(-1);
  });

  it("tell finite numbers from the rest", () => {
    expect(scalar.finite(-f64.MAX_VALUE)).toBe(true);
    expect(scalar.finite(-Infinity)).toBe(false);
    expect(scalar.finite(NaN)).toBe(false);
  });
});
