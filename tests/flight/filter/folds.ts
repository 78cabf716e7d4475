// The folded filter beside a dense one that has correlated states for every satellite.
import { derive, parameters } from "../../../assembly/config/parameters";
import * as alignment from "../../../assembly/filter/alignment";
import { P } from "../../../assembly/filter/covariance";
import * as cycle from "../../../assembly/filter/cycle";
import { transition } from "../../../assembly/filter/dynamics";
import * as estimate from "../../../assembly/filter/estimate";
import * as gyroUpdate from "../../../assembly/filter/gyro-update";
import * as prediction from "../../../assembly/filter/integer-prediction";
import { FAST_STATES } from "../../../assembly/filter/states";
import { Mat3 } from "../../../assembly/math/mat3";
import * as work from "../../../assembly/math/work";
import { GyroReading } from "../../../assembly/sensors/gyro-asic";
import {
  blank,
  dcmOf,
  fromFloats,
  fromVec3,
  quaternion,
  useBaselines,
  useThesisFilter,
  vec3,
  WAVELENGTH_M,
} from "../support/flight-values";
import { lineOfSight, Matrix, turnBetween, vector } from "../support/matrix";
import { Random } from "../support/random";
import { skyOf } from "../support/sky";
import { NON_PLANAR_ARRAY } from "../support/spacecraft";
import { Batch, DenseFilter, LENGTH, LINE_BIAS, RATE, sigmaAt } from "./dense-filter";

const INTERVAL_S: f64 = 10;
const MASK_DEG: f64 = 10;
/** The states that the two filters have in common. */
const SHARED: i32[] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, LENGTH, LENGTH + 1, LENGTH + 2];

/** A satellite's way across the sky, from 0 as it rises to 1 as it sets. */
class Pass {
  constructor(
    readonly prn: i32,
    readonly azimuth_deg: f64,
    readonly peak_deg: f64,
    public progress: f64,
  ) {}

  los_B(): Matrix {
    const height = Math.sin(Math.PI * this.progress);
    const azimuth_deg = this.azimuth_deg + 170 * this.progress;
    return lineOfSight(azimuth_deg, MASK_DEG + (this.peak_deg - MASK_DEG) * height);
  }
}

class TwinSky {
  /** The largest |ΔPij| / √(Pii Pjj), |Δxi| / √Pii, and relative difference of an attitude sigma. */
  covarianceGap: f64 = 0;
  stateGap: f64 = 0;
  sigmaGap: f64 = 0;
  risen: i32 = 0;
  private readonly passes: Pass[] = [];
  private readonly dense: DenseFilter;
  private now_us: i64 = 0;

  /** A pass lasts `pass_s`; each phase is off the dense filter's prediction by `noise_m`. */
  constructor(
    private readonly random: Random,
    satellites: i32,
    private readonly pass_s: f64,
    private readonly noise_m: f64,
  ) {
    parameters.channels = 32;
    derive();
    this.dense = new DenseFilter(satellites);
    for (let i = 0; i < satellites; i++) this.passes.push(this.newPass(random.uniform()));
  }

  fly(epochs: i32): void {
    alignment.start(0);
    alignment.align(quaternion(this.random.rotation()), 0.005);
    this.dense.align(0.005);
    this.dense.dcm_BI = dcmOf(estimate.q_BI);
    for (let epoch = 0; epoch < epochs; epoch++) {
      work.grant(i32.MAX_VALUE);
      this.propagate();
      this.fuseGyros();
      this.fuseEpoch(epoch == 0);
      this.compare();
    }
  }

  private newPass(progress: f64): Pass {
    const random = this.random;
    return new Pass(++this.risen, random.uniform(0, 360), random.uniform(20, 88), progress);
  }

  private propagate(): void {
    const zero = vec3(vector(0, 0, 0));
    this.now_us += <i64>(INTERVAL_S * 1e6);
    const apart_B = this.dense.x.block(RATE, 0, 3, 1).minus(fromVec3(estimate.omega_BI_B));
    const before_BI = dcmOf(estimate.q_BI);
    cycle.predict(INTERVAL_S, zero, zero, 0);
    const dcm_BI = dcmOf(estimate.q_BI).times(before_BI.transposed()).times(this.dense.dcm_BI);
    const omega_B = fromVec3(estimate.omega_BI_B).plus(apart_B);
    this.dense.propagate(INTERVAL_S, dcm_BI, omega_B, fromFloats(transition, 6, 6));
  }

  private fuseGyros(): void {
    const sigma_rad_s = parameters.gyro_arw_rad_rt_s / sqrt(INTERVAL_S);
    const reading = blank<GyroReading>();
    const batch = new Batch();
    for (let gyro = 0; gyro < 3; gyro++) {
      const row = this.dense.gyroRow(gyro);
      batch.add(gyro, row, -row.dot(this.dense.x), sigma_rad_s);
      gyroUpdate.compare(gyro, reading, sigma_rad_s * sigma_rad_s);
      expect(gyroUpdate.fuse()).toBe(true, "gyro");
    }
    estimate.applyCorrection(FAST_STATES);
    this.dense.fuse(batch);
  }

  private fuseEpoch(isFirst: bool): void {
    const dense = this.dense;
    const lines_I: Matrix[] = [];
    for (let i = 0; i < this.passes.length; i++) {
      this.passes[i].progress += INTERVAL_S / this.pass_s;
      const hasSet = this.passes[i].progress > 1;
      if (hasSet) this.passes[i] = this.newPass(0);
      dense.channelSigma_m[i] = sigmaAt(parameters.correlated_noise_m, this.passes[i].los_B());
      if (hasSet || isFirst) dense.restartChannel(i);
      lines_I.push(dcmOf(estimate.q_BI).transposed().times(this.passes[i].los_B()));
    }
    const sky = skyOf(lines_I);
    const batch = new Batch();
    sky.time_us = this.now_us;
    for (let i = 0; i < sky.count; i++) {
      const los_B = this.passes[i].los_B();
      sky.at(i).prn = <u16>this.passes[i].prn;
      for (let baseline = 0; baseline < 3; baseline++) {
        const residual_m = this.random.normal(this.noise_m);
        const white_m = sigmaAt(parameters.white_noise_m, los_B);
        batch.add(i, dense.phaseRow(i, baseline, los_B, 0), residual_m, white_m);
        const cycles_m = WAVELENGTH_M * this.random.integer(-5, 5);
        const phase_m = dense.predictedPhase_m(i, baseline, los_B) + residual_m + cycles_m;
        sky.at(i).phase_m.setComponent(baseline, phase_m);
      }
    }
    dense.fuse(batch);

    const prior = Mat3.reserve();
    cycle.compareEpoch(sky, this.now_us, 0b111, 0);
    estimate.attitudeCovariance(prior, 0);
    prediction.check(prior, 0b111);
    cycle.fuseEpoch(cycle.foldEpoch(sky, 0b111, 0), f64.MAX_VALUE);
    for (let i = 0; i < sky.count; i++) expect(sky.at(i).used).toBe(0b111, "phases used");
  }

  private compare(): void {
    const expected = this.dense.P;
    const turn_rad = turnBetween(this.dense.dcm_BI, dcmOf(estimate.q_BI));
    for (let a = 0; a < SHARED.length; a++) {
      const i = SHARED[a];
      const sigma = sqrt(expected.at(i, i));
      for (let b = 0; b < SHARED.length; b++) {
        const j = SHARED[b];
        const gap = abs(P.at(i, j) - expected.at(i, j)) / (sigma * sqrt(expected.at(j, j)));
        this.covarianceGap = max(this.covarianceGap, gap);
      }
      if (i < RATE) {
        this.sigmaGap = max(this.sigmaGap, abs(sqrt(P.at(i, i)) / sigma - 1));
        this.stateGap = max(this.stateGap, abs(turn_rad.at(i)) / sigma);
      } else if (i >= LINE_BIAS) {
        const gap = abs(estimate.slowValue_m(i) - this.dense.x.at(i)) / sigma;
        this.stateGap = max(this.stateGap, gap);
      }
    }
  }
}

function expectSameWhenFrozen(seed: i32, satellites: i32): void {
  const twins = new TwinSky(new Random(seed), satellites, Infinity, 0.003);
  twins.fly(30);
  expect(twins.covarianceGap).toBeLessThan(1e-6, "covariance");
  expect(twins.stateGap).toBeLessThan(1e-5, "estimate");
}

describe("the folded filter, beside a dense one with states for each satellite", () => {
  beforeEach(useThesisFilter);

  it("has the same covariance and estimate on a frozen sky of 24", () => {
    expectSameWhenFrozen(1, 24);
  });

  it("has them too with a non-planar array, and noise that grows towards the horizon", () => {
    for (let i = 0; i < 10; i++) {
      parameters.white_noise_m.set(i, 0.003 + 0.006 / (1 + i));
      parameters.correlated_noise_m.set(i, 1.3 * parameters.white_noise_m[i]);
    }
    useBaselines(NON_PLANAR_ARRAY);
    expectSameWhenFrozen(2, 9);
  });

  it("has sigmas within 2% as satellites cross the sky, rise and set", () => {
    for (let satellites = 9; satellites <= 24; satellites += 15) {
      const twins = new TwinSky(new Random(3), satellites, 2400, 0);
      twins.fly(150);
      expect(twins.risen).toBeGreaterThan(satellites + 3);
      expect(twins.sigmaGap).toBeLessThan(0.02);
    }
  });
});
