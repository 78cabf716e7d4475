import { parameters } from "../../../assembly/config/parameters";
import * as alignment from "../../../assembly/filter/alignment";
import * as covariance from "../../../assembly/filter/covariance";
import * as estimate from "../../../assembly/filter/estimate";
import * as gyroUpdate from "../../../assembly/filter/gyro-update";
import * as phaseModel from "../../../assembly/filter/phase-model";
import { Phase } from "../../../assembly/filter/phase-model";
import * as phaseUpdate from "../../../assembly/filter/phase-update";
import { STATES } from "../../../assembly/filter/states";
import * as timeUpdate from "../../../assembly/filter/time-update";
import { Sighting } from "../../../assembly/navigation/sky";
import { GyroReading } from "../../../assembly/sensors/gyro-asic";
import {
  blank,
  dcmOf,
  fromFloats,
  fromVec3,
  mat3,
  quaternion,
  restoreDefaultParameters,
  useBaselines,
  useInertia,
  vec3,
  WAVELENGTH_M,
} from "../support/flight-values";
import { Matrix, vector } from "../support/matrix";
import { expectAllNear, expectNear } from "../support/near";
import { Random } from "../support/random";
import { FULL_INERTIA, NON_PLANAR_ARRAY, skewedGyroAxes } from "../support/spacecraft";
import { RigidBody } from "./rigid-body";

const STEP: f64 = 1e-5;

const sighting = blank<Sighting>();
const reading = blank<GyroReading>();

/** With P = I, an update moves the state along the measurement's row, which shows that row. */
function startWithUnitCovariance(): void {
  alignment.start(0);
  covariance.clear();
  for (let i = 0; i < STATES; i++) covariance.P.put(i, i, 1);
}

function rowJustFused(innovation: f64, variance: f64): Matrix {
  const row = fromFloats(covariance.correction, STATES).scaled(variance / innovation);
  covariance.clearCorrection();
  return row;
}

/** Moves the estimate as a correction of that state would. */
function nudge(state: i32, by: f64): void {
  covariance.correction.set(state, by);
  estimate.applyCorrection(STATES);
}

/** Central differences of a prediction, given its residual. */
function differences(residual: () => f64): Matrix {
  const row = new Matrix(STATES, 1);
  for (let state = 0; state < STATES; state++) {
    nudge(state, STEP);
    const above = residual();
    nudge(state, -2 * STEP);
    row.put(state, 0, (residual() - above) / (2 * STEP));
    nudge(state, STEP);
  }
  return row;
}

let channel = 0;
let baseline = 0;
let gyro = 0;

function comparedPhase(): Phase {
  phaseModel.compare(phaseModel.phasesOf(channel), sighting, channel, mat3(dcmOf(estimate.q_BI)));
  return phaseModel.phasesOf(channel).at(baseline);
}

function gyroInnovation(): f64 {
  gyroUpdate.compare(gyro, reading, 1e-8);
  return gyroUpdate.innovation_rad_s;
}

describe("a phase measurement", () => {
  beforeEach(() => {
    restoreDefaultParameters();
    useBaselines(NON_PLANAR_ARRAY);
    startWithUnitCovariance();
    sighting.baselines = 0b111;
    sighting.halfCycle = 0;
  });

  it("has a row equal to central differences of its prediction, in all 33 states", () => {
    const random = new Random(20);
    for (let i = 0; i < phaseModel.PHASES; i++) {
      channel = i / 3;
      baseline = i % 3;
      startWithUnitCovariance();
      estimate.q_BI.copy(quaternion(random.rotation()));
      sighting.los_I.copy(vec3(random.direction()));
      const los_B = dcmOf(estimate.q_BI).times(fromVec3(sighting.los_I));
      sighting.phase_m.copy(vec3(NON_PLANAR_ARRAY.times(los_B).plus(vector(0.01, 0.01, 0.01))));
      const expected = differences((): f64 => comparedPhase().residual_m);

      phaseUpdate.openEpoch(0);
      phaseUpdate.openChannel();
      const phase = comparedPhase();
      phaseUpdate.compare(phase, channel, baseline);
      expectNear(phase.innovation_m, 0.01, 1e-12);
      expect(phaseUpdate.fuse(phase)).toBe(true);
      expectAllNear(rowJustFused(0.01, phase.variance_m2), expected, 1e-9);
    }
  });

  it("sheds half cycles only where the receiver warns of them", () => {
    sighting.los_I.set(0, 0, -1);
    const offset_m = 3.5 * WAVELENGTH_M + 0.004;
    const range_m = NON_PLANAR_ARRAY.times(vector(0, 0, -1));
    sighting.phase_m.copy(vec3(range_m.plus(vector(1, 1, 1).scaled(offset_m))));
    sighting.halfCycle = 0b010;
    baseline = 1;
    expectNear(comparedPhase().residual_m, 0.004, 1e-12);
    baseline = 2;
    expectNear(comparedPhase().residual_m, 0.004 - WAVELENGTH_M / 2, 1e-12);
  });
});

describe("a gyro measurement", () => {
  beforeEach(() => {
    restoreDefaultParameters();
    parameters.gyro_axes_B.copy(mat3(skewedGyroAxes()));
    useInertia(FULL_INERTIA);
    reading.offset_s = reading.offsetSquared_s2 = 0;
  });

  it("has a row equal to central differences of its prediction", () => {
    reading.rate_rad_s = 0.02;
    for (gyro = 0; gyro < 3; gyro++) {
      startWithUnitCovariance();
      estimate.omega_BI_B.set(0.1, -0.2, 0.05);
      const expected = differences(gyroInnovation);
      const innovation = gyroInnovation();
      expect(gyroUpdate.fuse()).toBe(true);
      expectAllNear(rowJustFused(innovation, gyroUpdate.variance), expected, 1e-9);
    }
  });

  it("is predicted as the mean rate over the tick, not the rate at its end", () => {
    const SLICES = 50;
    const body = new RigidBody(FULL_INERTIA);
    body.omega_B = vector(0.1, -0.08, 0.12);
    body.control_B = vector(0.01, 0.02, -0.01);
    alignment.start(0);
    estimate.omega_BI_B.copy(vec3(body.omega_B));
    timeUpdate.propagate(0.5, vec3(body.control_B), vec3(vector(0, 0, 0)), 0);
    let mean_B = vector(0, 0, 0);
    for (let slice = 0; slice < SLICES; slice++) {
      body.advance((slice == 0 ? 0.25 : 0.5) / SLICES);
      mean_B = mean_B.plus(body.omega_B.scaled(1.0 / SLICES));
    }
    reading.offset_s = -0.25;
    reading.offsetSquared_s2 = 0.25 / 3;
    for (gyro = 0; gyro < 3; gyro++) {
      reading.rate_rad_s = skewedGyroAxes().row(gyro).dot(mean_B);
      // Leaving out the acceleration costs about 1e-3, and its rate of change about 3e-5.
      expectNear(gyroInnovation(), 0, 1e-6);
    }
  });
});
