// The filter as the thesis prints it: 33 states, every matrix whole at every tick, each batch of
// measurements fused at once through a matrix inverse, and the covariance in Joseph's form.
// In commissioning it has wider priors, and the gyros' nine scale errors as plain constants.
import { commissioning, parameters } from "../../../assembly/config/parameters";
import { Floats } from "../../../assembly/math/arrays";
import { fromFloats, fromMat3 } from "../support/flight-values";
import { DEG, equicorrelated, identity, Matrix, matrix, outer, turned } from "../support/matrix";

export const ATTITUDE = 0;
export const RATE = 3;
export const GYRO_BIAS = 6;
export const LINE_BIAS = 9;
export const CORRELATED = 12;
export const LENGTH = 30;
export const GYRO_SCALE = 33;
export const CHANNELS = 6;

export const UNKNOWN_LINE_BIAS_M: f64 = 0.1;
export const UNKNOWN_LENGTH_M: f64 = 0.01;
export const UNKNOWN_GYRO_BIAS_RAD_S: f64 = 0.6 * DEG;
const UNKNOWN_GYRO_SCALE: f64 = 0.015;

/** Measurements to fuse together. Those of one source have correlated noise (2.8). */
export class Batch {
  readonly rows: Matrix[] = [];
  readonly residuals: f64[] = [];
  readonly sigmas: f64[] = [];
  readonly sources: i32[] = [];

  add(source: i32, row: Matrix, residual: f64, sigma: f64): void {
    this.sources.push(source);
    this.rows.push(row);
    this.residuals.push(residual);
    this.sigmas.push(sigma);
  }

  sensitivity(): Matrix {
    const H = new Matrix(this.rows.length, this.rows[0].rows);
    for (let i = 0; i < H.rows; i++) H.putBlock(i, 0, this.rows[i].transposed());
    return H;
  }

  noise(): Matrix {
    const R = new Matrix(this.rows.length, this.rows.length);
    for (let i = 0; i < R.rows; i++) {
      for (let j = 0; j < R.rows; j++) {
        if (this.sources[i] != this.sources[j]) continue;
        const correlation: f64 = i == j ? 1 : parameters.baseline_correlation;
        R.put(i, j, correlation * this.sigmas[i] * this.sigmas[j]);
      }
    }
    return R;
  }
}

/** A table with an entry every 10° of elevation. */
export function sigmaAt(table_m: Floats, los_B: Matrix): f64 {
  const place = max(Math.asin(-los_B.at(2)) / (10 * DEG), 0);
  let sigma_m: f64 = 0;
  for (let i = 0; i < 10; i++) sigma_m += table_m[i] * max(1 - abs(place - i), 0);
  return sigma_m;
}

function stateCount(channels: i32): i32 {
  return (commissioning ? GYRO_SCALE + 9 : GYRO_SCALE) + 3 * (channels - CHANNELS);
}

function correlatedState(channel: i32): i32 {
  return channel < CHANNELS ? CORRELATED + 3 * channel : stateCount(channel);
}

export class DenseFilter {
  readonly size: i32;
  P: Matrix;
  /** The estimate. Its attitude entries stay zero: `dcm_BI` holds the attitude. */
  x: Matrix;
  dcm_BI: Matrix = identity(3);
  gyroBiasMean: Matrix = new Matrix(3, 1);
  /** The rate on which the scale errors act in a gyro's row, from the one at which they began. */
  scaledRate: Matrix = new Matrix(3, 1);
  readonly channelSigma_m: StaticArray<f64>;

  /** The states of any channels beyond the thesis's six come last. */
  constructor(readonly channels: i32 = CHANNELS) {
    const size = stateCount(channels);
    this.size = size;
    this.P = new Matrix(size, size);
    this.x = new Matrix(size, 1);
    this.channelSigma_m = new StaticArray<f64>(channels);
    const biasVariance = parameters.gyro_bias_rad_s ** 2 + parameters.gyro_turn_on_rad_s ** 2;
    this.restart(RATE, identity(3).scaled(parameters.initial_rate_rad_s ** 2));
    this.restart(GYRO_BIAS, identity(3).scaled(biasVariance));
    this.restart(LINE_BIAS, this.shared(parameters.line_bias_sigma_m));
    this.restart(LENGTH, identity(3).scaled(parameters.length_sigma_m ** 2));
    this.channelSigma_m.fill(parameters.correlated_noise_m[0]);
    for (let channel = 0; channel < this.channels; channel++) this.restartChannel(channel);
    if (commissioning) this.doubtHardware();
  }

  private doubtHardware(): void {
    this.widen(GYRO_BIAS, UNKNOWN_GYRO_BIAS_RAD_S);
    this.widen(LINE_BIAS, UNKNOWN_LINE_BIAS_M);
    this.widen(LENGTH, UNKNOWN_LENGTH_M);
    for (let gyro = 0; gyro < 3; gyro++) this.widen(GYRO_SCALE + 3 * gyro, UNKNOWN_GYRO_SCALE);
  }

  /** Three states start again from zero, independent of the others. */
  restart(first: i32, covariance: Matrix): void {
    this.P.putBlock(first, 0, new Matrix(3, this.size));
    this.P.putBlock(0, first, new Matrix(this.size, 3));
    this.P.putBlock(first, first, covariance);
    this.x.putBlock(first, 0, new Matrix(3, 1));
  }

  restartChannel(channel: i32): void {
    this.restart(correlatedState(channel), this.shared(this.channelSigma_m[channel]));
  }

  /** A new attitude, which owes nothing to the old one. */
  align(sigma_rad: f64): void {
    this.restart(ATTITUDE, identity(3).scaled(sigma_rad * sigma_rad));
  }

  /** The rigid body's own motion is given: its new attitude and rate, and their 6 × 6 Φ. */
  propagate(dt: f64, dcm_BI: Matrix, omega_B: Matrix, bodyTransition: Matrix): void {
    const Phi = identity(this.size);
    const Q = new Matrix(this.size, this.size);
    Phi.putBlock(0, 0, bodyTransition);
    const torqueDensity = identity(3).scaled(parameters.torque_noise ** 2);
    const density = fromMat3(parameters.inertia_kg_m2).inverse().around(torqueDensity);
    Q.putBlock(0, 0, integrated(density, dt));

    const gyroBias = identity(3).scaled(parameters.gyro_bias_rad_s ** 2);
    putMarkov(Phi, Q, GYRO_BIAS, gyroBias, dt / parameters.gyro_tau_s);
    if (!commissioning) this.putArrayErrors(Phi, Q, dt);
    for (let channel = 0; channel < this.channels; channel++) {
      const steady = this.shared(this.channelSigma_m[channel]);
      putMarkov(Phi, Q, correlatedState(channel), steady, dt / parameters.correlated_tau_s);
    }

    const mean = new Matrix(this.size, 1);
    mean.putBlock(GYRO_BIAS, 0, this.gyroBiasMean);
    const carried = Phi.around(this.P);
    const biases = this.toBiasesAt(this.scaledRate).block(GYRO_BIAS, 0, 3, this.size);
    this.P = carried.plus(Q);
    this.allowForCurvature(biases.around(carried), dt);
    this.x = Phi.times(this.x.minus(mean)).plus(mean);
    this.x.putBlock(ATTITUDE, 0, new Matrix(3, 1));
    this.x.putBlock(RATE, 0, omega_B);
    this.dcm_BI = dcm_BI;
  }

  /** In commissioning, line biases and lengths walk as far as a Markov process would move. */
  walk(span_s: f64): void {
    const Q = new Matrix(this.size, this.size);
    // The variance of x(t + T) − x(t) is twice the noise of a step of T / 2.
    this.putArrayErrors(identity(this.size), Q, span_s / 2);
    this.P = this.P.plus(Q.scaled(2));
  }

  /** The state may have moved by this much, either way. */
  admit(change: Matrix): void {
    this.P = this.P.plus(outer(change));
  }

  fuse(batch: Batch): void {
    if (batch.rows.length == 0) return;
    const H = batch.sensitivity();
    const R = batch.noise();
    const K = H.around(this.P).plus(R).inverse().times(H.times(this.P)).transposed();
    this.P = identity(this.size).minus(K.times(H)).around(this.P).plus(K.around(R));
    this.x = this.x.plus(K.times(matrix(H.rows, batch.residuals)));
    this.dcm_BI = turned(this.x.block(ATTITUDE, 0, 3, 1)).times(this.dcm_BI);
    this.x.putBlock(ATTITUDE, 0, new Matrix(3, 1));
  }

  /** 3.71. The predicted reading is the row times the estimate. */
  gyroRow(gyro: i32): Matrix {
    const row = new Matrix(this.size, 1);
    row.putBlock(RATE, 0, fromMat3(parameters.gyro_axes_B).row(gyro));
    row.put(GYRO_BIAS + gyro, 0, 1);
    if (commissioning) row.putBlock(GYRO_SCALE + 3 * gyro, 0, this.scaledRate);
    return row;
  }

  /** The change of states after which the biases hold what the scale errors add at that rate. */
  toBiasesAt(rate: Matrix): Matrix {
    const change = identity(this.size);
    for (let gyro = 0; gyro < 3 && commissioning; gyro++)
      change.putBlock(GYRO_BIAS + gyro, GYRO_SCALE + 3 * gyro, rate.transposed());
    return change;
  }

  gyroScale(): Matrix {
    const S = new Matrix(3, 3);
    for (let i = 0; i < 9 && commissioning; i++) S.values[i] = this.x.at(GYRO_SCALE + i);
    return S;
  }

  /** 3.63 and 2.13 to 2.17, for a phase measured `age_s` ago. */
  phaseRow(channel: i32, baseline: i32, los_B: Matrix, age_s: f64): Matrix {
    const baseline_B = fromMat3(parameters.baselines_B_m).row(baseline);
    const row = new Matrix(this.size, 1);
    const learnt_B = baseline_B.plus(baseline_B.unit().scaled(this.x.at(LENGTH + baseline)));
    row.putBlock(ATTITUDE, 0, learnt_B.cross(los_B));
    row.putBlock(RATE, 0, learnt_B.cross(los_B).scaled(-age_s));
    row.put(LINE_BIAS + baseline, 0, 1);
    row.put(correlatedState(channel) + baseline, 0, 1);
    row.put(LENGTH + baseline, 0, baseline_B.unit().dot(los_B));
    return row;
  }

  /** 2.12, with a bias map of the first degree at most. */
  predictedPhase_m(channel: i32, baseline: i32, los_B: Matrix): f64 {
    const harmonics = matrix(4, [1, -los_B.at(2), los_B.at(0), los_B.at(1)]);
    return (
      fromMat3(parameters.baselines_B_m).row(baseline).dot(los_B) +
      fromFloats(parameters.bias_map_m.from(36 * baseline), 4).dot(harmonics) +
      this.phaseRow(channel, baseline, los_B, 0).dot(this.x)
    );
  }

  private putArrayErrors(Phi: Matrix, Q: Matrix, dt: f64): void {
    const length = identity(3).scaled(parameters.length_sigma_m ** 2);
    const lineBias = this.shared(parameters.line_bias_sigma_m);
    putMarkov(Phi, Q, LINE_BIAS, lineBias, dt / parameters.line_bias_tau_s);
    putMarkov(Phi, Q, LENGTH, length, dt / parameters.length_tau_s);
  }

  private widen(first: i32, sigma: f64): void {
    for (let i = first; i < first + 3; i++) this.P.put(i, i, this.P.at(i, i) + sigma * sigma);
  }

  /** Not in the thesis: noise for the square of a rate error that the gyros' biases hide. */
  private allowForCurvature(biasCovariance: Matrix, dt: f64): void {
    const hidden = min(this.P.block(RATE, RATE, 3, 3).largest(), biasCovariance.largest());
    if (hidden < (0.05 * DEG) ** 2) return;
    const density = identity(3).scaled(40 * min(hidden, DEG ** 2) ** 2);
    this.P.putBlock(0, 0, this.P.block(0, 0, 6, 6).plus(integrated(density, dt)));
  }

  /** An error that the baselines share in part, through the master antenna (2.4, 2.11). */
  private shared(sigma: f64): Matrix {
    return equicorrelated(3, parameters.baseline_correlation).scaled(sigma * sigma);
  }
}

/** What white angular acceleration of that spectral density adds to the attitude and the rate. */
function integrated(density: Matrix, dt: f64): Matrix {
  const Q = new Matrix(6, 6);
  Q.putBlock(ATTITUDE, ATTITUDE, density.scaled(dt ** 3 / 3));
  Q.putBlock(ATTITUDE, RATE, density.scaled(dt ** 2 / 2));
  Q.putBlock(RATE, ATTITUDE, density.scaled(dt ** 2 / 2));
  Q.putBlock(RATE, RATE, density.scaled(dt));
  return Q;
}

/** Three first-order Markov states with the given steady covariance, over `span` time constants. */
function putMarkov(Phi: Matrix, Q: Matrix, first: i32, steady: Matrix, span: f64): void {
  Phi.putBlock(first, first, identity(3).scaled(Math.exp(-span)));
  Q.putBlock(first, first, steady.scaled(1 - Math.exp(-2 * span)));
}
