/**
 * To GPS, a rigid turn of the array is the same as a turn of the body. This finds the axes about
 * which something else has measured that turn, and settles the others by a convention: the turn that
 * moves the antennas least from where they were stated, as a sum of distances. Unlike a sum of
 * squares, that leaves the error of one misplaced antenna with that antenna.
 */
import { EigenvalueDecomposition, Matrix, pseudoInverse } from "ml-matrix";
import { cross, diagonal, norm, triple, type Vec3 } from "../../common/vector.js";
import { BASELINE_X, TERMS } from "./corrections.js";
import type { Solution } from "./solution.js";

export interface TurnAxis {
  axis_B: Vec3;
  /** 1σ of the array's turn about it, were all else known; null if it was not measured. */
  sigma_rad: number | null;
}

/** Fitted baselines, by their place in the array. */
export type Baselines = ReadonlyMap<number, Vec3>;

/** Moves smaller than this are noise, and count as their squares. */
const SMALL_MOVE_M = 1e-3;
const REWEIGHTINGS = 40;
const UNIT_AXES = diagonal([1, 1, 1]);

/** An axis counts as measured if its sigma moves the furthest antenna by less than `limit_m`. */
export function turnAxes(information: Matrix, baselines: Baselines, limit_m: number): TurnAxis[] {
  const turns = turnsAbout(UNIT_AXES, baselines, information.rows);
  const stiffness = turns.transpose().mmul(information).mmul(turns);
  const eigen = new EigenvalueDecomposition(stiffness, { assumeSymmetric: true });
  const reach_m = Math.max(...[...baselines.values()].map(norm));
  return eigen.realEigenvalues.map((value, index) => {
    const axis_B = triple((axis) => eigen.eigenvectorMatrix.get(axis, index));
    const sigma_rad = 1 / Math.sqrt(value);
    return { axis_B, sigma_rad: sigma_rad * reach_m < limit_m ? sigma_rad : null };
  });
}

/** Turns a solution about the unmeasured axes. Its covariance is then that of the shape alone. */
export function oriented(solution: Solution, baselines: Baselines, axes: TurnAxis[]): Solution {
  const unmeasured_B = axes.filter(({ sigma_rad }) => sigma_rad === null).map((a) => a.axis_B);
  if (unmeasured_B.length === 0) return solution;
  const unknowns = solution.corrections.length;
  const fitted = Matrix.columnVector([...solution.corrections]);
  const turns = turnsAbout(unmeasured_B, baselines, unknowns);
  const turnOf = leastMoveTurn(fitted, turns, [...baselines.keys()]);
  const removal = Matrix.eye(unknowns).sub(turns.mmul(turnOf));
  return {
    ...solution,
    corrections: removal.mmul(fitted).to1DArray(),
    covariance: removal.mmul(solution.covariance).mmul(removal.transpose()),
  };
}

/** A column for each axis: the corrections that a turn of one radian about it makes. */
function turnsAbout(axes_B: readonly Vec3[], baselines: Baselines, unknowns: number): Matrix {
  const turns = new Matrix(unknowns, axes_B.length);
  for (const [index, baseline_m] of baselines) {
    const moves_m = new Matrix(axes_B.map((axis_B) => cross(axis_B, baseline_m)));
    turns.setSubMatrix(moves_m.transpose(), index * TERMS + BASELINE_X, 0);
  }
  return turns;
}

/**
 * The linear map from corrections to the turn in them, by reweighted least squares. The master may be
 * the antenna that is out of place, so a shift of the whole array is fitted with the turn.
 */
function leastMoveTurn(fitted: Matrix, turns: Matrix, slaves: readonly number[]): Matrix {
  const rows = 3 * (slaves.length + 1);
  const toMoves = new Matrix(rows, fitted.rows);
  slaves.forEach((slave, index) =>
    toMoves.setSubMatrix(UNIT_AXES, 3 * index, slave * TERMS + BASELINE_X),
  );
  const rigid = new Matrix(rows, turns.columns + 3).setSubMatrix(toMoves.mmul(turns), 0, 0);
  for (let row = 0; row < rows; row += 3) rigid.setSubMatrix(UNIT_AXES, row, turns.columns);

  const moves_m = toMoves.mmul(fitted);
  let estimator = pseudoInverse(rigid, 1e-9);
  for (let round = 0; round < REWEIGHTINGS; round++) {
    const left_m = Matrix.sub(moves_m, rigid.mmul(estimator.mmul(moves_m))).to1DArray();
    const roots = left_m.map((_, row) => {
      const first = row - (row % 3);
      return Math.hypot(...left_m.slice(first, first + 3), SMALL_MOVE_M) ** -0.5;
    });
    estimator = pseudoInverse(rigid.clone().mulColumnVector(roots), 1e-9).mulRowVector(roots);
  }
  return estimator.subMatrix(0, turns.columns - 1, 0, rows - 1).mmul(toMoves);
}
