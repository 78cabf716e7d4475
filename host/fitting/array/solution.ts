/** Solves the normal equations, with each bias map held as smooth as the data allow. */
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { M_PER_MM } from "../../common/constants.js";
import { type Corrections, FIRST_MAP_TERM, LINE_BIAS, TERMS } from "./corrections.js";
import type { Sums } from "./normal-equations.js";

export interface Solution {
  corrections: Corrections;
  covariance: Matrix;
  /** The 1σ allowed to each coefficient of each baseline's map; zero where none was found. */
  mapPriors_m: number[];
  /** χ² over its degrees of freedom: 1 if the noise is as the scenario says. */
  varianceFactor: number;
}

/** What to fit. A baseline that has no phases keeps its stated values. */
export interface Freedom {
  baselines: readonly boolean[];
  lineBiases: boolean;
  maps: boolean;
}

/** For baselines and line biases. It only keeps what the data cannot see finite. */
export const LOOSE_PRIOR_M = 0.1;
const MAP_PRIORS_M = [0, 0.25, 0.5, 1, 1.5, 2, 3, 4, 6, 8, 12, 16].map((mm) => mm * M_PER_MM);
/** A map is fitted only if it makes the data this much likelier, in natural logarithms. */
const MAP_EVIDENCE = 3;
const SWEEPS = 2;

/** The sums are about `current`. The prior, like the result, is about the stated array. */
export function solve(sums: Sums, current: Corrections, freedom: Freedom): Solution {
  const stated = recentred(sums, current);
  const posteriorFor = (mapPriors_m: readonly number[], noise: number): Posterior =>
    new Posterior(stated, priors_m(freedom, mapPriors_m), noise);

  // Noise beyond the scenario's would pass for a map, so it is measured with the loosest one.
  const loosest_m = freedom.baselines.map(() => (freedom.maps ? Math.max(...MAP_PRIORS_M) : 0));
  const varianceFactor = posteriorFor(loosest_m, 1).misfit / sums.measurements;
  const noise = Math.max(1, varianceFactor);
  const mapPriors_m = freedom.maps
    ? likeliestPriors_m(loosest_m, (trial_m) => posteriorFor(trial_m, noise).logEvidence)
    : loosest_m;
  return { ...posteriorFor(mapPriors_m, noise).moments(), mapPriors_m, varianceFactor };
}

function recentred(sums: Sums, current: Corrections): Sums {
  const offset = Matrix.columnVector([...current]);
  const projection = sums.information.mmul(offset).add(sums.projection);
  const misfit = sums.misfit + offset.dot(sums.projection) + offset.dot(projection);
  return { ...sums, projection, misfit };
}

function priors_m({ baselines, lineBiases }: Freedom, mapPriors_m: readonly number[]): number[] {
  return baselines.flatMap((free, baseline) =>
    Array.from({ length: TERMS }, (_, term) => {
      if (!free || (term === LINE_BIAS && !lineBiases)) return 0;
      return term < FIRST_MAP_TERM ? LOOSE_PRIOR_M : mapPriors_m[baseline];
    }),
  );
}

/** Empirical Bayes, a baseline at a time. */
function likeliestPriors_m(
  start_m: number[],
  logEvidence: (priors_m: number[]) => number,
): number[] {
  let best_m = start_m;
  for (let step = 0; step < SWEEPS * start_m.length; step++) {
    const trials_m = MAP_PRIORS_M.map((prior_m) => best_m.with(step % start_m.length, prior_m));
    const scores = trials_m.map(logEvidence);
    scores[0] += MAP_EVIDENCE;
    best_m = trials_m[scores.indexOf(Math.max(...scores))];
  }
  return best_m;
}

/** Of the unknowns that are free, in units of their prior sigmas. */
class Posterior {
  readonly misfit: number;
  readonly logEvidence: number;
  private readonly free: number[];
  private readonly factors: CholeskyDecomposition;
  private readonly scaled: Matrix;

  constructor(
    { information, projection, misfit }: Sums,
    private readonly priors_m: number[],
    noise: number,
  ) {
    const free = (this.free = [...priors_m.keys()].filter((index) => priors_m[index] > 0));
    const sigmas_m = free.map((index) => priors_m[index]);
    const normal = Matrix.eye(free.length);
    normal.apply((row, column) => {
      const weight = (sigmas_m[row] * sigmas_m[column]) / noise;
      normal.set(
        row,
        column,
        normal.get(row, column) + weight * information.get(free[row], free[column]),
      );
    });
    const right = projection.selection(free, [0]).mulColumnVector(sigmas_m).div(noise);
    this.factors = new CholeskyDecomposition(normal);
    this.scaled = this.factors.solve(right);
    this.misfit = misfit / noise - right.dot(this.scaled);
    const logRoots = this.factors.lowerTriangularMatrix.diag().map(Math.log);
    this.logEvidence = -this.misfit / 2 - logRoots.reduce((sum, term) => sum + term);
  }

  moments(): Pick<Solution, "corrections" | "covariance"> {
    const toMetres = Matrix.diag(this.priors_m).subMatrixColumn(this.free);
    return {
      corrections: toMetres.mmul(this.scaled).to1DArray(),
      covariance: toMetres.mmul(this.factors.solve(toMetres.transpose())),
    };
  }
}
