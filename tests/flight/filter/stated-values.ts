import { derive, parameters } from "../../../assembly/config/parameters";
import * as alignment from "../../../assembly/filter/alignment";
import { P } from "../../../assembly/filter/covariance";
import { transition } from "../../../assembly/filter/dynamics";
import * as estimate from "../../../assembly/filter/estimate";
import * as stated from "../../../assembly/filter/stated-values";
import { ALL_STATES, FAST_STATES, STATES } from "../../../assembly/filter/states";
import * as timeUpdate from "../../../assembly/filter/time-update";
import * as work from "../../../assembly/math/work";
import { SIGMA_M } from "../ambiguity/epoch";
import {
  floats,
  fromFloats,
  fromMat3,
  fromSymmetric,
  fromVec3,
  mat3,
  restoreDefaultParameters,
  useBaselines,
  vec3,
} from "../support/flight-values";
import { crossMatrix, equicorrelated, identity, Matrix, outer, vector } from "../support/matrix";
import { expectAllNear, expectNear } from "../support/near";
import { Random } from "../support/random";
import { NON_PLANAR_ARRAY } from "../support/spacecraft";
import { putCovariance } from "./correlated";
import {
  ATTITUDE,
  GYRO_BIAS,
  LENGTH,
  LINE_BIAS,
  RATE,
  UNKNOWN_GYRO_BIAS_RAD_S,
  UNKNOWN_LENGTH_M,
  UNKNOWN_LINE_BIAS_M,
} from "./dense-filter";

const ZERO = vector(0, 0, 0);
/** The hypotheses: as stated, nearly so, and anything at all. */
const PRIOR_ODDS: f64[] = [4, 1, 1];
const SIGMAS: f64[] = [1, 6];
const MEASUREMENTS = 16;

class Gaussian {
  constructor(
    readonly mean: Matrix,
    readonly covariance: Matrix,
    /** The density of what it was last conditioned on, but for a constant. */
    readonly likelihood: f64 = 1,
  ) {}

  given(H: Matrix, measured: Matrix, noise: Matrix): Gaussian {
    const spread = H.around(this.covariance).plus(noise);
    const weight = spread.inverse();
    const cross = H.times(this.covariance).transposed();
    const innovation = measured.minus(H.times(this.mean));
    const pull = weight.times(innovation);
    return new Gaussian(
      this.mean.plus(cross.times(pull)),
      this.covariance.minus(cross.around(weight)),
      Math.exp(-0.5 * pull.dot(innovation)) / sqrt(spread.determinant()),
    );
  }
}

class Group {
  constructor(
    readonly first: i32,
    readonly unknown: f64,
    readonly sigma: f64,
    readonly correlation: f64 = 0,
  ) {}

  /** Under the first or second hypothesis. */
  narrowed(state: Gaussian, hypothesis: i32): Gaussian {
    const variance = (SIGMAS[hypothesis] * this.sigma) ** 2;
    const picked = identity(STATES).block(this.first, 0, 3, STATES);
    return state.given(picked, ZERO, equicorrelated(3, this.correlation).scaled(variance));
  }
}

/** In the order in which they are weighed. */
function groups(): Group[] {
  const bias_rad_s = Math.hypot(parameters.gyro_bias_rad_s, parameters.gyro_turn_on_rad_s);
  return [
    new Group(LENGTH, UNKNOWN_LENGTH_M, parameters.length_sigma_m),
    new Group(
      LINE_BIAS,
      UNKNOWN_LINE_BIAS_M,
      parameters.line_bias_sigma_m,
      parameters.baseline_correlation,
    ),
    new Group(GYRO_BIAS, UNKNOWN_GYRO_BIAS_RAD_S, bias_rad_s),
  ];
}

/** Measurements that confound the attitude and rate with some groups, and the filter after them. */
class Experiment {
  prior: Gaussian;
  H: Matrix;
  measured: Matrix;
  filtered: Gaussian;

  /** The groups are off by `sigmas` of the stated ones. */
  constructor(random: Random, seen: Group[], sigmas: f64, attitude_rad: f64) {
    const wide = identity(STATES).scaled(0.02 ** 2);
    const all = groups();
    for (let k = 0; k < all.length; k++)
      wide.putBlock(all[k].first, all[k].first, identity(3).scaled(all[k].unknown ** 2));
    const H = new Matrix(MEASUREMENTS, STATES);
    const truth = new Matrix(STATES, 1);
    H.putBlock(0, ATTITUDE, random.matrix(MEASUREMENTS, 3, 0.3 / attitude_rad));
    H.putBlock(0, RATE, random.matrix(MEASUREMENTS, 3, 300));
    for (let k = 0; k < seen.length; k++) {
      H.putBlock(0, seen[k].first, random.matrix(MEASUREMENTS, 3, 0.15 / seen[k].sigma));
      truth.putBlock(seen[k].first, 0, random.vector(sigmas * seen[k].sigma));
    }
    const prior = new Gaussian(new Matrix(STATES, 1), wide);
    const measured = H.times(truth).plus(random.matrix(MEASUREMENTS, 1));
    this.prior = prior;
    this.H = H;
    this.measured = measured;
    this.filtered = prior.given(H, measured, identity(MEASUREMENTS));
  }

  weigh(): void {
    const mean = this.filtered.mean;
    const slowStates = mean.rows - FAST_STATES;
    alignment.start(0);
    putCovariance(this.filtered.covariance);
    estimate.gyroBias_rad_s.copy(vec3(mean.block(GYRO_BIAS, 0, 3, 1)));
    estimate.slow_m.copy(floats(mean.block(FAST_STATES, 0, slowStates, 1)), slowStates);
    stated.weigh();
  }

  /** The most that the odds against "anything at all" count for. */
  maxOdds(): f64 {
    const even_rad = (1.7 * SIGMA_M) / NON_PLANAR_ARRAY.row(1).norm();
    return min(even_rad ** 2 / this.filtered.covariance.block(0, 0, 3, 3).largest(), 10);
  }
}

class Mixture {
  state: Gaussian;
  asStated: f64;

  constructor(parts: Gaussian[], likelihoods: f64[], maxOdds: f64) {
    const odds: f64[] = [];
    for (let k = 0; k < 3; k++) odds.push(PRIOR_ODDS[k] * likelihoods[k]);
    this.asStated = odds[0] / (odds[0] + odds[1] + odds[2]);
    odds[2] = max(odds[2], (odds[0] + odds[1]) / maxOdds);
    const total = odds[0] + odds[1] + odds[2];
    let mean = new Matrix(STATES, 1);
    let covariance = new Matrix(STATES, STATES);
    for (let k = 0; k < 3; k++) mean = mean.plus(parts[k].mean.scaled(odds[k] / total));
    for (let k = 0; k < 3; k++) {
      const about = parts[k].covariance.plus(outer(parts[k].mean.minus(mean)));
      covariance = covariance.plus(about.scaled(odds[k] / total));
    }
    this.state = new Gaussian(mean, covariance);
  }
}

/** Bayes's rule in full: the measurements are fused again from each hypothesis's own prior. */
function mixFromPriors(experiment: Experiment, group: Group): Mixture {
  const parts: Gaussian[] = [];
  for (let k = 0; k < 2; k++) {
    const prior = group.narrowed(experiment.prior, k);
    parts.push(prior.given(experiment.H, experiment.measured, identity(MEASUREMENTS)));
  }
  parts.push(experiment.filtered);
  const likelihoods = [parts[0].likelihood, parts[1].likelihood, parts[2].likelihood];
  return new Mixture(parts, likelihoods, experiment.maxOdds());
}

/** The same from a later estimate, which need not be the filter's. */
function mixAfter(state: Gaussian, experiment: Experiment, group: Group): Mixture {
  const parts = [group.narrowed(state, 0), group.narrowed(state, 1), state];
  const likelihoods: f64[] = [1, 1, 1];
  for (let k = 0; k < 2; k++)
    likelihoods[k] = parts[k].likelihood / group.narrowed(experiment.prior, k).likelihood;
  return new Mixture(parts, likelihoods, experiment.maxOdds());
}

/** Of the turn that best fits errors of the antennas' positions as large as those of the lengths. */
function mountCovariance(filtered: Gaussian): Matrix {
  let normal = new Matrix(3, 3);
  for (let i = 0; i < 3; i++)
    normal = normal.plus(crossMatrix(NON_PLANAR_ARRAY.row(i)).around(identity(3)));
  let squares_m2: f64 = 0;
  for (let i = LENGTH; i < LENGTH + 3; i++)
    squares_m2 += filtered.mean.at(i) ** 2 + filtered.covariance.at(i, i);
  const variance_m2 = min((1.5 * squares_m2) / 3, 0.005 ** 2);
  return normal.inverse().scaled((1 - stated.lengthsAsStated) * variance_m2);
}

function probabilities(): Matrix {
  return vector(stated.lengthsAsStated, stated.lineBiasesAsStated, stated.gyroBiasesAsStated);
}

/** The tolerance is in sigmas. */
function expectPublished(experiment: Experiment, mixed: Gaussian, tolerance: f64): void {
  const error_rad = vec3(ZERO);
  const covariance = mat3(new Matrix(3, 3));
  stated.attitude(error_rad, covariance);
  const expected = mixed.covariance.block(0, 0, 3, 3).plus(mountCovariance(experiment.filtered));
  const shift = mixed.mean.block(0, 0, 3, 1).minus(experiment.filtered.mean.block(0, 0, 3, 1));
  expectAllNear(fromVec3(error_rad), shift, tolerance * sqrt(expected.largest()));
  expectAllNear(fromMat3(covariance), expected, tolerance * expected.largest());
}

/** From as stated to far off, so that each hypothesis leads, and from a sharp attitude to a loose. */
function expectMixture(seed: i32, index: i32, tolerance: f64): void {
  const random = new Random(seed);
  const group = groups()[index];
  let least: f64 = 1;
  let most: f64 = 0;
  for (let trial = 0; trial < 12; trial++) {
    const experiment = new Experiment(
      random,
      [group],
      3.0 ** (trial % 4),
      0.002 * 3.0 ** (trial % 3),
    );
    const expected = mixFromPriors(experiment, group);
    experiment.weigh();
    expectNear(probabilities().at(index), expected.asStated, tolerance);
    expectPublished(experiment, expected.state, tolerance);
    for (let i = 0; i < 3; i++) {
      expectNear(stated.lineBias_m(i), expected.state.mean.at(LINE_BIAS + i), tolerance * 0.01);
      expectNear(stated.lengthError_m(i), expected.state.mean.at(LENGTH + i), tolerance * 0.01);
    }
    least = min(least, expected.asStated);
    most = max(most, expected.asStated);
  }
  expect(least).toBeLessThan(0.01);
  expect(most).toBeGreaterThan(0.8);
}

/** The same estimate, with nine scale errors of about that size that go with its attitude. */
function withScales(state: Gaussian, random: Random, error: f64): Gaussian {
  const widen = identity(ALL_STATES).block(0, 0, ALL_STATES, STATES);
  widen.putBlock(STATES, ATTITUDE, random.matrix(9, 3, 0.5));
  const own = new Matrix(ALL_STATES, ALL_STATES);
  own.putBlock(STATES, STATES, identity(9).scaled(0.008 ** 2));
  const mean = widen.times(state.mean);
  mean.putBlock(STATES, 0, random.matrix(9, 1, error));
  return new Gaussian(mean, widen.around(state.covariance).plus(own));
}

/** They are within 0.1%, or anything at all. The mixture of the other states has the share of the first
 * hypothesis as its likelihood. */
function mixScales(state: Gaussian, maxOdds: f64): Gaussian {
  const picked = identity(ALL_STATES).block(STATES, 0, 9, ALL_STATES);
  const none = new Matrix(9, 1);
  const noise = identity(9).scaled(0.001 ** 2);
  const narrow = state.given(picked, none, noise);
  const prior = new Gaussian(none, identity(9).scaled(0.015 ** 2)).given(identity(9), none, noise);
  const odds = min((PRIOR_ODDS[0] * narrow.likelihood) / prior.likelihood, maxOdds);
  const share = odds / (odds + 1);
  const apart = narrow.mean.minus(state.mean);
  const covariance = state.covariance
    .scaled(1 - share)
    .plus(narrow.covariance.scaled(share))
    .plus(outer(apart).scaled(share * (1 - share)));
  const mean = state.mean.plus(apart.scaled(share));
  return new Gaussian(mean.block(0, 0, STATES, 1), covariance.block(0, 0, STATES, STATES), share);
}

describe("weighing the stated values", () => {
  beforeEach(() => {
    restoreDefaultParameters();
    parameters.gyro_turn_on_rad_s = 1e-4;
    parameters.baseline_correlation = 0;
    useBaselines(NON_PLANAR_ARRAY);
  });

  it("gives the mixture of three dense filters, for the lengths", () => {
    expectMixture(1, 0, 1e-9);
  });

  it("gives it for the line biases", () => {
    expectMixture(2, 1, 1e-9);
  });

  it("gives it for the gyro biases", () => {
    expectMixture(3, 2, 1e-9);
  });

  it("nearly gives it for line biases that are correlated", () => {
    parameters.baseline_correlation = 0.5;
    derive();
    expectMixture(4, 1, 1e-4);
  });

  it("weighs each group on the mixture of those before it, and leaves the filter alone", () => {
    const random = new Random(5);
    const all = groups();
    for (let trial = 0; trial < 8; trial++) {
      const experiment = new Experiment(random, all, 1 + trial, 0.003);
      experiment.weigh();
      let state = experiment.filtered;
      for (let k = 0; k < all.length; k++) {
        const mixture = mixAfter(state, experiment, all[k]);
        expectNear(probabilities().at(k), mixture.asStated, 1e-9);
        state = mixture.state;
      }
      expectPublished(experiment, state, 1e-9);
      expectAllNear(fromSymmetric(P, STATES), experiment.filtered.covariance, 1e-15);
    }
  });

  it("weighs the gyros' scale errors first, once they are states", () => {
    const random = new Random(7);
    const all = groups();
    let least: f64 = 1;
    let most: f64 = 0;
    for (let trial = 0; trial < 8; trial++) {
      const experiment = new Experiment(random, all, 1, 0.003);
      experiment.filtered = withScales(experiment.filtered, random, 0.003 * trial);
      work.grant(i32.MAX_VALUE);
      experiment.weigh();
      let state = mixScales(experiment.filtered, experiment.maxOdds());
      least = min(least, state.likelihood);
      most = max(most, state.likelihood);
      for (let k = 0; k < all.length; k++) state = mixAfter(state, experiment, all[k]).state;
      expectPublished(experiment, state, 1e-6);
    }
    expect(least).toBeLessThan(0.2);
    expect(most).toBeGreaterThan(0.6);
  });

  it("carries its shift of the attitude and the rate through the next tick", () => {
    const group = groups()[1];
    const experiment = new Experiment(new Random(6), [group], 1, 0.003);
    const shift = mixFromPriors(experiment, group).state.mean.minus(experiment.filtered.mean);
    experiment.weigh();
    estimate.omega_BI_B.set(0.2, -0.1, 0.3);
    timeUpdate.propagate(0.5, vec3(ZERO), vec3(ZERO), 0);
    const error_rad = vec3(ZERO);
    stated.attitude(error_rad, mat3(new Matrix(3, 3)));
    const expected = fromFloats(transition, 3, 6).times(shift.block(0, 0, 6, 1));
    expectAllNear(fromVec3(error_rad), expected, 1e-9 * expected.norm());
  });
});
