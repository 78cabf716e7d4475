import {
  accelerationNoise,
  baselineLength_m,
  enabledBaselines,
  gyroDualAxes_B,
  inverseInertia,
  parameters,
} from "../../../assembly/config/parameters";
import * as staging from "../../../assembly/config/staging";
import { CommandStatus } from "../../../assembly/generated/constants";
import { PARAMETER_COUNT, ParameterIndex } from "../../../assembly/generated/parameters";
import { floats, fromFloats, fromMat3, restoreDefaultParameters } from "../support/flight-values";
import { diagonal, identity, Matrix, matrix, turned, vector } from "../support/matrix";
import { expectAllNear, expectNear } from "../support/near";
import { FULL_INERTIA, NON_PLANAR_ARRAY, skewedGyroAxes } from "../support/spacecraft";

function stage(first: i32, values: Matrix): CommandStatus {
  return staging.write(first, values.values.length, floats(values));
}

function inForce(): Matrix {
  return fromFloats(parameters.values, PARAMETER_COUNT);
}

function expectAccepted(first: i32, values: Matrix): void {
  expect(stage(first, values)).toBe(CommandStatus.ACCEPTED);
  expect(staging.apply(values.values.length)).toBe(CommandStatus.ACCEPTED);
}

function expectInconsistent(first: i32, values: Matrix): void {
  const before = inForce();
  expect(stage(first, values)).toBe(CommandStatus.ACCEPTED);
  expect(staging.apply(values.values.length)).toBe(CommandStatus.INCONSISTENT);
  expect(staging.detail).toBe(first);
  expectAllNear(inForce(), before, 0);
}

function startAfresh(): void {
  restoreDefaultParameters();
  staging.discard();
}

describe("a parameter load", () => {
  beforeEach(startAfresh);

  it("accepts the defaults", () => {
    expectAccepted(0, inForce());
  });

  it("changes nothing until it is applied, and then only what was staged", () => {
    const expected = inForce();
    stage(ParameterIndex.GPS_INTERVAL_S, matrix(2, [30, 4]));
    expectAllNear(inForce(), expected, 0);
    expect(staging.apply(2)).toBe(CommandStatus.ACCEPTED);
    expected.putBlock(ParameterIndex.GPS_INTERVAL_S, 0, matrix(2, [30, 4]));
    expectAllNear(inForce(), expected, 0);
    expect(staging.apply(2)).toBe(CommandStatus.INCOMPLETE);
  });

  it("refuses a whole write for one bad value, and names it", () => {
    const faults: f64[] = [0, 33, 2.5, NaN];
    for (let i = 0; i < faults.length; i++) {
      const status = stage(ParameterIndex.GPS_INTERVAL_S, matrix(2, [30, faults[i]]));
      expect(status).toBe(CommandStatus.OUT_OF_RANGE);
      expect(staging.detail).toBe(ParameterIndex.CHANNELS);
    }
    expect(staging.apply(0)).toBe(CommandStatus.ACCEPTED);
    expect(parameters.gps_interval_s).toBe(10);
  });

  it("refuses a write that runs past the table's end", () => {
    const values = matrix(2, [parameters.values[PARAMETER_COUNT - 1], 1]);
    expect(stage(PARAMETER_COUNT - 1, values)).toBe(CommandStatus.OUT_OF_RANGE);
    expect(staging.detail).toBe(PARAMETER_COUNT);
  });

  it("notices a lost write, counts a repeated one once, and can be completed", () => {
    stage(ParameterIndex.GPS_INTERVAL_S, matrix(1, [20]));
    stage(ParameterIndex.GPS_INTERVAL_S, matrix(1, [30]));
    expect(staging.apply(2)).toBe(CommandStatus.INCOMPLETE);
    expect(staging.detail).toBe(1);
    expect(parameters.gps_interval_s).toBe(10);
    stage(ParameterIndex.GYRO_TAU_S, matrix(1, [100]));
    expect(staging.apply(2)).toBe(CommandStatus.ACCEPTED);
    expect(parameters.gps_interval_s).toBe(30);
  });

  it("leaves no trace once discarded", () => {
    stage(ParameterIndex.GPS_INTERVAL_S, matrix(1, [20]));
    staging.discard();
    expectAccepted(ParameterIndex.GYRO_TAU_S, matrix(1, [100]));
    expect(parameters.gps_interval_s).toBe(10);
  });

  it("stays staged when it is refused, so that one value can mend it", () => {
    expectInconsistent(ParameterIndex.INERTIA_KG_M2, diagonal(1, 2, 9));
    stage(ParameterIndex.INERTIA_KG_M2 + 8, matrix(1, [2.5]));
    expect(staging.apply(9)).toBe(CommandStatus.ACCEPTED);
    expectAllNear(fromMat3(parameters.inertia_kg_m2), diagonal(1, 2, 2.5), 0);
  });

  it("brings what follows from the parameters up to date", () => {
    expectAccepted(ParameterIndex.INERTIA_KG_M2, FULL_INERTIA);
    expectAccepted(ParameterIndex.GYRO_AXES_B, skewedGyroAxes());
    expectAccepted(ParameterIndex.BASELINES_B_M, NON_PLANAR_ARRAY);
    expectAccepted(ParameterIndex.BASELINE_ENABLED, vector(0, 1, 1));
    const torqueDensity = identity(3).scaled(parameters.torque_noise ** 2);
    expectAllNear(fromMat3(inverseInertia), FULL_INERTIA.inverse(), 1e-15);
    expectAllNear(fromMat3(accelerationNoise), FULL_INERTIA.inverse().around(torqueDensity), 1e-22);
    expectAllNear(fromMat3(gyroDualAxes_B), skewedGyroAxes().inverse().transposed(), 1e-15);
    expectNear(baselineLength_m.z, NON_PLANAR_ARRAY.row(2).norm(), 1e-15);
    expect(enabledBaselines).toBe(0b110);
  });
});

describe("the validation of parameters", () => {
  beforeEach(startAfresh);

  it("takes the inertia of any real body, a flat plate included", () => {
    const axes = turned(vector(0.5, -0.7, 0.3));
    expectAccepted(ParameterIndex.INERTIA_KG_M2, axes.around(diagonal(1, 2, 3)));
    expectAccepted(ParameterIndex.INERTIA_KG_M2, axes.around(diagonal(1e-3, 10, 10)));
  });

  it("refuses an inertia that no body has, even where its diagonal looks right", () => {
    const axes = turned(vector(0.5, -0.7, 0.3));
    expectInconsistent(ParameterIndex.INERTIA_KG_M2, axes.around(diagonal(1, 2, 3.1)));
    expectInconsistent(ParameterIndex.INERTIA_KG_M2, axes.around(diagonal(-1e-3, 2, 2)));
    expectInconsistent(ParameterIndex.INERTIA_KG_M2, matrix(3, [4, 0.1, 0, 0, 5, 0, 0, 0, 2]));
    expectInconsistent(ParameterIndex.INERTIA_KG_M2, new Matrix(3, 3));
  });

  it("takes gyro axes of either hand, but only unit vectors that span space", () => {
    expectAccepted(ParameterIndex.GYRO_AXES_B, diagonal(1, 1, -1));
    expectInconsistent(ParameterIndex.GYRO_AXES_B, diagonal(1, 0.9, 1));
    expectInconsistent(ParameterIndex.GYRO_AXES_B, matrix(3, [1, 0, 0, 0, 1, 0, 0.6, 0.8, 0]));
  });

  it("refuses baselines that are collinear, too short or too long", () => {
    expectInconsistent(ParameterIndex.BASELINES_B_M, matrix(3, [1, 0, 0, 2, 0.01, 0, -1, 0, 0]));
    expectInconsistent(ParameterIndex.BASELINES_B_M, diagonal(1, 1, 0.04));
    expectInconsistent(ParameterIndex.BASELINES_B_M, matrix(3, [1, 0, 0, 0, 1, 0, 8, 8, 0]));
  });

  it("lets a baseline be absent only if it is disabled", () => {
    expectInconsistent(ParameterIndex.BASELINES_B_M, diagonal(1, 1, 0));
    stage(ParameterIndex.BASELINE_ENABLED, vector(1, 1, 0));
    expect(staging.apply(12)).toBe(CommandStatus.ACCEPTED);
  });
});
