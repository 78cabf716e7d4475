/**
 * Fits the bias of eq. 2.22, a first-order Markov process, to block means by restricted maximum
 * likelihood. A Kalman filter gives the likelihood, so gaps of any length are treated exactly.
 */

export interface Series {
  times_s: readonly number[];
  values: readonly number[];
  /** Of the white noise in each value. */
  variances: readonly number[];
}

export interface MarkovFit {
  sigma: number;
  tau_s: number;
  /** False if white noise alone explains the values; `sigma` is then what it could hide. */
  seen: boolean;
  /** The time constant is as long as the log, so it is a lower bound. */
  unbounded: boolean;
  /** The coefficient of the last regressor, in its own sigmas. */
  significance: number;
}

interface Trial {
  sigma: number;
  tau_s: number;
  /** −2 log likelihood, less a constant. */
  cost: number;
  significance: number;
}

const TAU_RATIO = 1.5;
const SEARCH_STEPS = 16;
const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** 99% for two parameters. */
const SEEN_COST = 9.2;

/** A constant, and a multiple of each regressor, are fitted along with the process. */
export function fitMarkov(
  series: Series,
  regressors: readonly (readonly number[])[] = [],
): MarkovFit {
  const { times_s, values, variances } = series;
  const columns = [values.map(() => 1), ...regressors, values.map((value) => value - values[0])];
  const span_s = Math.max(times_s[times_s.length - 1] - times_s[0], 1);
  const hidden = 1 / Math.sqrt(variances.reduce((sum, variance) => sum + 1 / variance, 0));
  const widest = 10 * (Math.max(...values) - Math.min(...values)) + hidden;

  const white = trial(series, columns, 0, span_s);
  let best = white;
  for (let tau_s = span_s; tau_s * values.length >= 2 * span_s; tau_s /= TAU_RATIO) {
    const found = cheapest(hidden / 10, widest, (sigma) => trial(series, columns, sigma, tau_s));
    if (found.cost < best.cost) best = found;
  }
  const seen = white.cost - best.cost > SEEN_COST;
  const { sigma, tau_s } = seen ? best : { sigma: 3 * hidden, tau_s: span_s };
  return { sigma, tau_s, seen, unbounded: tau_s === span_s, significance: best.significance };
}

/** A golden-section search on a logarithmic scale. */
function cheapest(low: number, high: number, attempt: (sigma: number) => Trial): Trial {
  let inner = attempt(low * (high / low) ** GOLDEN);
  for (let step = 0; step < SEARCH_STEPS; step++) {
    const other = attempt((low * high) / inner.sigma);
    const [kept, dropped] = other.cost < inner.cost ? [other, inner] : [inner, other];
    if (dropped.sigma < kept.sigma) low = dropped.sigma;
    else high = dropped.sigma;
    inner = kept;
  }
  return inner;
}

/** One filter whitens every column; the last holds the values. */
function trial(
  { times_s, variances }: Series,
  columns: readonly (readonly number[])[],
  sigma: number,
  tau_s: number,
): Trial {
  const size = columns.length;
  const states = new Float64Array(size);
  const innovations = new Float64Array(size);
  const products = new Float64Array(size * size);
  let variance = 0;
  let cost = 0;
  for (let at = 0; at < times_s.length; at++) {
    const decay = at === 0 ? 0 : Math.exp((times_s[at - 1] - times_s[at]) / tau_s);
    variance = decay * decay * variance + sigma * sigma * (1 - decay * decay);
    const total = variance + variances[at];
    for (let row = 0; row < size; row++) {
      innovations[row] = columns[row][at] - decay * states[row];
      states[row] = decay * states[row] + (variance / total) * innovations[row];
      for (let column = 0; column <= row; column++) {
        products[row * size + column] += (innovations[row] * innovations[column]) / total;
      }
    }
    variance *= variances[at] / total;
    cost += Math.log(total);
  }

  // Eliminating the regressors leaves the residual's χ² in the last corner.
  let significance = 0;
  for (let pivot = 0; pivot < size - 1; pivot++) {
    const information = products[pivot * size + pivot];
    cost += Math.log(information);
    significance = Math.abs(products[(size - 1) * size + pivot]) / Math.sqrt(information);
    for (let row = pivot + 1; row < size; row++) {
      for (let column = pivot + 1; column <= row; column++) {
        products[row * size + column] -=
          (products[row * size + pivot] * products[column * size + pivot]) / information;
      }
    }
  }
  return { sigma, tau_s, cost: cost + products[size * size - 1], significance };
}

/** The Allan variance of the process (IEEE Std 952, annex C). */
export function markovAllanVariance(sigma: number, tau_s: number, cluster_s: number): number {
  const x = cluster_s / tau_s;
  if (x < 1e-3) return (2 / 3) * sigma * sigma * x;
  return ((sigma * sigma) / (x * x)) * (2 * x - 3 + 4 * Math.exp(-x) - Math.exp(-2 * x));
}
