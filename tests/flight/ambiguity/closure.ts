import * as closure from "../../../assembly/ambiguity/closure";
import { fromVec3, restoreDefaultParameters, useBaselines, vec3 } from "../support/flight-values";
import { Matrix, matrix, vector } from "../support/matrix";
import { expectAllNear, expectNear } from "../support/near";
import { Random } from "../support/random";
import { NON_PLANAR_ARRAY, squareArray } from "../support/spacecraft";
import { plainVariant } from "./epoch";

/** Baseline k is the given multiples of the other two, and lies `off_m` from there. */
function arrayOf(random: Random, k: i32, first: f64, second: f64, off_m: f64 = 0): Matrix {
  const dcm = random.dcm();
  const a = dcm.times(vector(random.uniform(0.4, 1), 0, 0));
  const b = dcm.times(vector(random.uniform(-0.3, 0.3), random.uniform(0.4, 1), 0));
  const sum = a.scaled(first).plus(b.scaled(second));
  const baselines = new Matrix(3, 3);
  baselines.putBlock(k, 0, sum.plus(random.direction().scaled(off_m)).transposed());
  baselines.putBlock((k + 1) % 3, 0, a.transposed());
  baselines.putBlock((k + 2) % 3, 0, b.transposed());
  return baselines;
}

function closes(baselines_B_m: Matrix, heard: i32 = 0b111): bool {
  useBaselines(baselines_B_m);
  return closure.find(heard);
}

describe("the closure of an array", () => {
  beforeEach(restoreDefaultParameters);

  it("names the pair whose whole multiples make the third baseline, wherever that is listed", () => {
    const random = new Random(1);
    for (let k = 0; k < 3; k++) {
      expect(closes(arrayOf(random, k, 2, -3))).toBe(true);
      expect(closure.pair & 0b111).toBe(0b111 ^ (1 << k));
    }
  });

  it("allows an eighth of a wavelength", () => {
    const random = new Random(2);
    for (let trial = 0; trial < 30; trial++) {
      expect(closes(arrayOf(random, trial % 3, 1, -1, 0.023))).toBe(true);
      expect(closes(arrayOf(random, trial % 3, 1, -1, 0.025))).toBe(false);
    }
  });

  it("is not found without whole multiples, or without three baselines", () => {
    expect(closes(squareArray(1))).toBe(true);
    expect(closes(squareArray(1), 0b101)).toBe(false);
    expect(closes(NON_PLANAR_ARRAY)).toBe(false);
    expect(closes(arrayOf(new Random(3), 2, 0.7, 1.6))).toBe(false);
    expect(closes(matrix(3, [1, 0, 0, 0, 1, 0, 0, 0, 0]))).toBe(false);
  });

  it("leaves the phases of the vector that fits a satellite's three best", () => {
    const random = new Random(4);
    for (let k = 0; k < 3; k++) {
      const baselines_B = arrayOf(random, k, 2, -1);
      const exact_m = baselines_B.times(random.direction());
      const residual_m = random.vector(0.01);
      const A = baselines_B.times(baselines_B.block(0, 0, 2, 3).transposed());
      const fitted_m = A.around(A.transposed().times(A).inverse()).times(residual_m);
      const phase_m = vec3(exact_m.plus(residual_m));
      expect(closes(baselines_B)).toBe(true);
      closure.close(phase_m, vec3(residual_m));
      expectAllNear(fromVec3(phase_m), exact_m.plus(fitted_m), 1e-12);
    }
  });

  it("counts as one chance in ten, and only for hardware that seems as stated", () => {
    const variant = plainVariant();
    expectNear(closure.evidence(1, variant), Math.LN10, 0.01);
    expect(closure.evidence(2, variant)).toBe(0);
    variant.freeOffsets = true;
    expect(closure.evidence(1, variant)).toBe(0);
    variant.freeOffsets = false;
    variant.freeLengths = true;
    expect(closure.evidence(1, variant)).toBe(0);
  });
});
