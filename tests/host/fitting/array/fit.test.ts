import fc from "fast-check";
import { inverse, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import {
  BASELINE_X,
  noCorrections,
  notTooShort,
  shiftOf_m,
  TERMS,
} from "../../../../host/fitting/array/corrections.js";
import { NormalEquations } from "../../../../host/fitting/array/normal-equations.js";
import { oriented } from "../../../../host/fitting/array/orientation.js";
import { cellOf, cellsAbove, SKY_CELLS } from "../../../../host/fitting/array/sky-cells.js";
import { Random } from "../../../../host/common/random.js";
import { add, cross, diagonal, norm, scale, subtract } from "../../../../host/common/vector.js";
import { parseScenario } from "../../../../host/formats/scenario/scenario.js";

it("a baseline that fits just short of 5 cm is lengthened to that, and no other", () => {
  const stated = parseScenario({ frame: "rooftop", array: { baselines_m: [[0.05, 0, 0]] } });
  const kept_m = (shift_m: number): number =>
    notTooShort(stated, noCorrections(stated).with(BASELINE_X, shift_m))[BASELINE_X];
  expect(kept_m(-0.001)).toBeCloseTo(0, 5);
  expect([kept_m(0.001), kept_m(-0.01)]).toEqual([0.001, -0.01]);
});

describe("the streaming normal equations", () => {
  // Two states that turn into each other and decay, with a known push on the first.
  const [cosine, sine, kept, push] = [Math.cos(0.4), Math.sin(0.4), 0.8, 0.3];
  const transition = new Matrix([
    [cosine, sine],
    [-sine * kept, cosine * kept],
  ]);
  const driving = new Matrix([
    [2, 1],
    [1, 2],
  ]);

  it("equal those of least squares with the whole covariance of the noise", () => {
    const property = fc.property(fc.nat(), fc.integer({ min: 4, max: 12 }), (seed, count) => {
      const random = new Random(seed, "rows");
      const draw = (rows, columns) => Matrix.rand(rows, columns, { random: () => random.normal() });
      const [design, seen, values] = [draw(count, 3), draw(count, 2), draw(count, 1)];

      const equations = new NormalEquations(3, 2);
      for (let step = 0; step < count; step++) {
        const turn = [
          [cosine, sine],
          [-sine, cosine],
        ].map((row) => [...row.entries()]);
        equations.mix(0, turn);
        equations.decay(1, kept);
        equations.shift(0, push);
        equations.disturb(0, 2, 2, 0.5);
        const unknowns = { first: 0, values: design.getRow(step) };
        const states = [...seen.getRow(step).entries()];
        equations.add({ value: values.get(step, 0), variance: 0.5, states, unknowns });
      }

      const covariance = Matrix.eye(count).mul(0.5);
      for (let origin = 0; origin < count; origin++) {
        const response = new Matrix(count, 2);
        for (let step = origin; step < count; step++) {
          response.setRow(step, seen.getRowVector(step).mmul(transition.mpow(step - origin)));
        }
        covariance.add(response.mmul(driving).mmul(response.transpose()));
        values.sub(response.getColumnVector(0).mul(push));
      }
      const weighted = design.transpose().mmul(inverse(covariance));
      const { information, projection, misfit } = equations.sums();
      expect(information.sub(weighted.mmul(design)).norm()).toBeLessThan(1e-9);
      expect(projection.sub(weighted.mmul(values)).norm()).toBeLessThan(1e-9);
      expect(misfit).toBeCloseTo(values.dot(inverse(covariance).mmul(values)), 9);
    });
    fc.assert(property, { numRuns: 20 });
  });
});

describe("an unmeasured turn of the array", () => {
  const square = [
    [0.7, 0.7, 0],
    [1.4, 0, 0],
    [0.7, -0.7, 0],
  ];
  const axes = diagonal([1, 1, 1]).map((axis_B) => ({ axis_B, sigma_rad: null }));

  it("is settled so that one antenna that is misplaced in the plane keeps its error", () => {
    const property = fc.property(fc.nat(), fc.nat(3), (seed, antenna) => {
      const random = new Random(seed, "array");
      const angle_rad = 2 * Math.PI * random.uniform();
      const error_m = [0.02 * Math.cos(angle_rad), 0.02 * Math.sin(angle_rad), 0];
      const errors_m = square.map((_, at) =>
        scale(error_m, antenna === 0 ? -1 : +(antenna === at + 1)),
      );
      const turn_rad = scale(random.normalVector(), 0.01);
      const corrections = square.flatMap((baseline_m, at) => {
        const shift_m = add(errors_m[at], cross(turn_rad, baseline_m));
        return [0, ...shift_m, ...new Array(TERMS - 4).fill(0)];
      });
      const solution = { corrections, covariance: Matrix.eye(3 * TERMS) };
      const settled = oriented(solution, new Map(square.entries()), axes).corrections;
      errors_m.forEach((planted_m, at) =>
        expect(norm(subtract(shiftOf_m(settled, at), planted_m))).toBeLessThan(0.002),
      );
    });
    fc.assert(property, { numRuns: 8 });
  });
});

describe("the sky's cells", () => {
  it("tile the hemisphere, and each holds its own centre", () => {
    const area_sr = cellsAbove(0).reduce((sum, cell) => sum + cell.area_sr, 0);
    expect(area_sr).toBeCloseTo(2 * Math.PI, 12);
    for (const cell of SKY_CELLS) expect(cellOf(cell.centre_A)).toBe(cell);
    expect(cellOf([1, -1e-18, 0]).azimuth_deg[0]).toBe(0);
  });
});
