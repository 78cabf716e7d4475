// Gives the flight filter and the dense one the same measurements, and notes how far they part.
import { commissioning, parameters } from "../../../assembly/config/parameters";
import * as alignment from "../../../assembly/filter/alignment";
import * as covariance from "../../../assembly/filter/covariance";
import { P } from "../../../assembly/filter/covariance";
import * as cycle from "../../../assembly/filter/cycle";
import * as doubt from "../../../assembly/filter/doubt";
import { transition } from "../../../assembly/filter/dynamics";
import * as estimate from "../../../assembly/filter/estimate";
import * as gyroScale from "../../../assembly/filter/gyro-scale";
import * as gyroUpdate from "../../../assembly/filter/gyro-update";
import * as phaseModel from "../../../assembly/filter/phase-model";
import * as phaseUpdate from "../../../assembly/filter/phase-update";
import * as slowStates from "../../../assembly/filter/slow-states";
import { FAST_STATES } from "../../../assembly/filter/states";
import * as timeUpdate from "../../../assembly/filter/time-update";
import { Quaternion } from "../../../assembly/math/quaternion";
import { Sighting } from "../../../assembly/navigation/sky";
import { GyroReading } from "../../../assembly/sensors/gyro-asic";
import {
  blank,
  dcmOf,
  fromFloats,
  fromMat3,
  fromVec3,
  mat3,
  quaternion,
  vec3,
  WAVELENGTH_M,
} from "../support/flight-values";
import { identity, Matrix, turnBetween, vector } from "../support/matrix";
import { Random } from "../support/random";
import { GRADIENT_S2 } from "../support/spacecraft";
import {
  ATTITUDE,
  Batch,
  CHANNELS,
  DenseFilter,
  GYRO_BIAS,
  LINE_BIAS,
  RATE,
  sigmaAt,
} from "./dense-filter";

/** Each trouble is a probability for each tick, gyro, channel or phase. */
export class Conditions {
  ticks: i32 = 400;
  rate_rad_s: f64 = 0.001;
  /** The size of a torque that turns slowly in the body, N·m. */
  torque: f64 = 0;
  shortestGap_ticks: i32 = 1;
  longestGap_ticks: i32 = 40;
  longestAge_s: f64 = 0;
  unevenTick: f64 = 0;
  missingGyro: f64 = 0;
  missingPhase: f64 = 0;
  newSatellite: f64 = 0;
  doubt: f64 = 0;
  newAttitude: f64 = 0;
}

const reading = blank<GyroReading>();
const sighting = blank<Sighting>();
const q_epoch = Quaternion.reserve();

function sensedRate(): Matrix {
  const rate = fromMat3(parameters.gyro_axes_B).times(fromVec3(estimate.omega_BI_B));
  return rate.plus(fromVec3(estimate.gyroBias_rad_s));
}

export class TwinFlight {
  /** The largest |ΔPij| / √(Pii Pjj), and the largest |Δxi| / √Pii. */
  covarianceGap: f64 = 0;
  stateGap: f64 = 0;
  phasesFused: i32 = 0;
  /** Epochs before the gyros' scale errors woke, and moves of their reference between epochs. */
  epochsAsleep: i32 = 0;
  movesBetweenEpochs: i32 = 0;
  private readonly dense: DenseFilter = new DenseFilter();
  /** The rate in the gyros' readings: at the start, and its change since. */
  private firstRate: Matrix = new Matrix(3, 1);
  private rateChange: Matrix = new Matrix(3, 1);
  /** The scale errors when the slow states were last brought up to date. */
  private settledScale: Matrix = new Matrix(3, 3);
  private now_us: i64 = 0;
  private settled_us: i64 = 0;

  constructor(
    private readonly conditions: Conditions,
    private readonly random: Random,
  ) {}

  fly(): void {
    const conditions = this.conditions;
    const random = this.random;
    this.start();
    let nextEpoch = 2;
    for (let tick = 0; tick < conditions.ticks; tick++) {
      const interval_us = random.chance(conditions.unevenTick)
        ? random.integer(100_000, 550_000)
        : 500_000;
      this.propagate(interval_us);
      if (random.chance(conditions.doubt)) this.addDoubt();
      this.fuseGyros(<f64>interval_us / 1e6);
      if (random.chance(conditions.newAttitude)) this.replaceAttitude();
      this.compare(FAST_STATES);
      if (tick < nextEpoch) {
        if (!gyroScale.isDue()) continue;
        this.catchUp();
        this.movesBetweenEpochs++;
        continue;
      }
      nextEpoch += random.integer(conditions.shortestGap_ticks, conditions.longestGap_ticks);
      this.catchUp();
      if (!gyroScale.isAwake()) this.epochsAsleep++;
      this.fuseEpoch(random.uniform(-0.2, 1) * conditions.longestAge_s);
      this.compareSettled();
    }
  }

  private start(): void {
    alignment.start(this.now_us);
    estimate.omega_BI_B.copy(vec3(this.random.direction().scaled(this.conditions.rate_rad_s)));
    this.dense.x.putBlock(RATE, 0, fromVec3(estimate.omega_BI_B));
    this.dense.gyroBiasMean = this.random.vector(parameters.gyro_turn_on_rad_s);
    estimate.gyroBiasMean_rad_s.copy(vec3(this.dense.gyroBiasMean));
    if (commissioning) gyroScale.followRate(false);
    this.firstRate = sensedRate();
    this.align();
  }

  private catchUp(): void {
    cycle.coverRateChange(this.now_us);
    if (commissioning) this.dense.walk(<f64>(this.now_us - this.settled_us) / 1e6);
    this.settled_us = this.now_us;
    if (gyroScale.isAwake()) this.dense.scaledRate = this.rateChange;
    this.compareSettled();
  }

  /** What the scale errors add since the reference moved. The flight filter takes that as known. */
  private uncovered_rad_s(): Matrix {
    return this.settledScale.times(this.rateChange.minus(this.dense.scaledRate));
  }

  private align(): void {
    alignment.align(quaternion(this.random.rotation()), 0.01);
    this.dense.align(0.01);
    this.dense.dcm_BI = dcmOf(estimate.q_BI);
  }

  private propagate(interval_us: i32): void {
    this.now_us += interval_us;
    const interval_s = <f64>interval_us / 1e6;
    const orbitAngle = 1.05e-9 * <f64>this.now_us;
    const nadir_I = vec3(vector(Math.cos(orbitAngle), Math.sin(orbitAngle), 0));
    const turning = vector(Math.cos(40 * orbitAngle), Math.sin(40 * orbitAngle), 0.3).unit();
    const torque_B = this.random.vector(1e-4).plus(turning.scaled(this.conditions.torque));
    // The rates keep their difference: without it, that of the biases would grow at each update.
    const apart_B = this.dense.x.block(RATE, 0, 3, 1).minus(fromVec3(estimate.omega_BI_B));
    cycle.predict(interval_s, vec3(torque_B), nadir_I, GRADIENT_S2);
    this.rateChange = sensedRate().minus(this.firstRate);
    const omega_B = fromVec3(estimate.omega_BI_B).plus(apart_B);
    this.dense.propagate(interval_s, dcmOf(estimate.q_BI), omega_B, fromFloats(transition, 6, 6));
  }

  private addDoubt(): void {
    const gyro = this.random.integer(0, 2);
    const sigma_rad_s = this.random.uniform(1e-5, 1e-3);
    const since_s = this.random.uniform(0, 5);
    const rate = fromMat3(parameters.gyro_axes_B).inverse().column(gyro).scaled(sigma_rad_s);
    const change = new Matrix(this.dense.size, 1);
    change.putBlock(ATTITUDE, 0, rate.scaled(since_s));
    const kind = this.random.integer(0, 2);
    if (kind == 0) {
      doubt.attitudeOffset(vec3(rate.scaled(since_s)));
    } else if (kind == 1) {
      doubt.rateChange(gyro, sigma_rad_s, since_s);
      change.putBlock(RATE, 0, rate);
    } else {
      doubt.hiddenDrift(gyro, sigma_rad_s, since_s);
      change.putBlock(RATE, 0, rate);
      change.put(GYRO_BIAS + gyro, 0, -sigma_rad_s);
    }
    this.dense.admit(change);
  }

  /** Three ways to change the attitude between epochs. */
  private replaceAttitude(): void {
    const kind = this.random.integer(0, 2);
    if (kind == 0) {
      this.align();
    } else if (kind == 1) {
      alignment.restartAttitude(1e-4);
      this.dense.restart(ATTITUDE, new Matrix(3, 3));
      for (let i = 0; i < 3; i++) this.dense.P.put(i, i, 1e-4);
    } else {
      const error_rad = this.random.vector(0.005);
      const batch = new Batch();
      for (let i = 0; i < 3; i++) {
        const row = new Matrix(this.dense.size, 1);
        row.put(ATTITUDE + i, 0, 1);
        batch.add(i, row, error_rad.at(i), 0.005);
        const axis = vec3(identity(3).row(i));
        estimate.fuseAlong(ATTITUDE, axis, error_rad.at(i), 0.005 ** 2);
      }
      estimate.applyCorrection(FAST_STATES);
      this.dense.fuse(batch);
    }
  }

  private fuseGyros(interval_s: f64): void {
    const sigma_rad_s = parameters.gyro_arw_rad_rt_s / sqrt(interval_s);
    const batch = new Batch();
    for (let gyro = 0; gyro < 3; gyro++) {
      if (this.random.chance(this.conditions.missingGyro)) continue;
      const row = this.dense.gyroRow(gyro);
      const residual_rad_s = this.random.normal(sigma_rad_s);
      batch.add(gyro, row, residual_rad_s, sigma_rad_s);
      reading.rate_rad_s = row.dot(this.dense.x) + this.uncovered_rad_s().at(gyro) + residual_rad_s;
      gyroUpdate.compare(gyro, reading, sigma_rad_s * sigma_rad_s);
      expect(gyroUpdate.fuse()).toBe(true, "gyro");
    }
    estimate.applyCorrection(FAST_STATES);
    this.dense.fuse(batch);
  }

  private fuseEpoch(age_s: f64): void {
    const batch = new Batch();
    timeUpdate.attitudeBefore(q_epoch, age_s);
    for (let channel = 0; channel < CHANNELS; channel++) this.observe(batch, channel, age_s);
    phaseUpdate.openEpoch(age_s);
    for (let channel = 0; channel < CHANNELS; channel++) {
      phaseUpdate.openChannel();
      for (let baseline = 0; baseline < 3; baseline++) {
        const phase = phaseModel.phasesOf(channel).at(baseline);
        if (!phase.present) continue;
        phaseUpdate.compare(phase, channel, baseline);
        expect(phaseUpdate.fuse(phase)).toBe(true, "phase");
        this.phasesFused++;
      }
    }
    phaseUpdate.closeEpoch();
    estimate.applyCorrection(covariance.size);
    this.dense.fuse(batch);
  }

  private observe(batch: Batch, channel: i32, age_s: f64): void {
    const dense = this.dense;
    const dcm_BI = dcmOf(q_epoch);
    const los_B = this.random.lineOfSight(-5);
    const isNew = this.random.chance(this.conditions.newSatellite);
    dense.channelSigma_m[channel] = sigmaAt(parameters.correlated_noise_m, los_B);
    if (isNew) dense.restartChannel(channel);

    sighting.los_I.copy(vec3(dcm_BI.transposed().times(los_B)));
    sighting.baselines = 0;
    for (let baseline = 0; baseline < 3; baseline++) {
      if (this.random.chance(this.conditions.missingPhase)) continue;
      const residual_m = this.random.normal(0.008);
      const row = dense.phaseRow(channel, baseline, los_B, age_s);
      batch.add(channel, row, residual_m, sigmaAt(parameters.white_noise_m, los_B));
      const cycles_m = WAVELENGTH_M * this.random.integer(-5, 5);
      const phase_m = dense.predictedPhase_m(channel, baseline, los_B) + residual_m + cycles_m;
      sighting.phase_m.setComponent(baseline, phase_m);
      sighting.baselines |= (<u8>1) << (<u8>baseline);
    }
    const known = isNew ? phaseModel.NO_CHANNEL : channel;
    const noise_m2 = phaseModel.compare(
      phaseModel.phasesOf(channel),
      sighting,
      known,
      mat3(dcm_BI),
    );
    slowStates.channelVariance_m2.set(channel, noise_m2);
    if (isNew) slowStates.restartChannel(channel);
  }

  private compareSettled(): void {
    const dense = this.dense;
    this.settledScale = dense.gyroScale();
    this.compare(covariance.size);
    const turning = fromMat3(parameters.gyro_axes_B).times(fromVec3(estimate.omega_BI_B));
    const toRest = dense.toBiasesAt(this.rateChange.minus(turning));
    for (let gyro = 0; gyro < 3; gyro++) {
      const row = toRest.row(GYRO_BIAS + gyro);
      const flown = estimate.gyroBias_rad_s[gyro] + gyroScale.errorAtRest_rad_s(gyro);
      const variance = row.dot(dense.P.times(row));
      this.stateGap = max(this.stateGap, abs(flown - row.dot(dense.x)) / sqrt(variance));
      if (!gyroScale.isAwake()) continue;
      const gap = abs(gyroScale.varianceAtRest(gyro) / variance - 1);
      this.covarianceGap = max(this.covarianceGap, gap);
    }
  }

  private compare(states: i32): void {
    const dense = this.dense;
    const change = dense.toBiasesAt(dense.scaledRate).block(0, 0, states, dense.size);
    const x = change.times(dense.x);
    const expected = change.around(dense.P);
    const bias_rad_s = fromVec3(estimate.gyroBias_rad_s).minus(this.uncovered_rad_s());
    for (let gyro = 0; gyro < 3; gyro++) bias_rad_s.values[gyro] += gyroScale.error_rad_s(gyro);
    const flown = new Matrix(dense.size, 1);
    flown.putBlock(ATTITUDE, 0, turnBetween(dense.dcm_BI, dcmOf(estimate.q_BI)));
    flown.putBlock(RATE, 0, fromVec3(estimate.omega_BI_B));
    flown.putBlock(GYRO_BIAS, 0, bias_rad_s);
    flown.putBlock(LINE_BIAS, 0, fromFloats(estimate.slow_m, dense.size - FAST_STATES));
    for (let i = 0; i < states; i++) {
      const sigma = sqrt(expected.at(i, i));
      this.stateGap = max(this.stateGap, abs(flown.at(i) - x.at(i)) / sigma);
      for (let j = 0; j < states; j++) {
        const gap = abs(P.at(i, j) - expected.at(i, j)) / (sigma * sqrt(expected.at(j, j)));
        this.covarianceGap = max(this.covarianceGap, gap);
      }
    }
  }
}
