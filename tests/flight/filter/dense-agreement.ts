import { derive, parameters } from "../../../assembly/config/parameters";
import * as gyroScale from "../../../assembly/filter/gyro-scale";
import { mat3, restoreDefaultParameters, useThesisFilter } from "../support/flight-values";
import { DEG } from "../support/matrix";
import { Random } from "../support/random";
import { FULL_INERTIA, NON_PLANAR_ARRAY, skewedGyroAxes } from "../support/spacecraft";
import { Conditions, TwinFlight } from "./twin-flight";

const AGREEMENT: f64 = 1e-9;

function expectAgreement(conditions: Conditions, seed: i32): TwinFlight {
  const flight = new TwinFlight(conditions, new Random(seed));
  flight.fly();
  expect(flight.phasesFused).toBeGreaterThan(50);
  expect(flight.covarianceGap).toBeLessThan(AGREEMENT, "covariance");
  expect(flight.stateGap).toBeLessThan(AGREEMENT, "estimate");
  return flight;
}

/** No two parameters are alike, so that one taken for another shows. */
function useLopsidedSpacecraft(correlation: f64): void {
  parameters.inertia_kg_m2.copy(mat3(FULL_INERTIA));
  parameters.gyro_axes_B.copy(mat3(skewedGyroAxes()));
  parameters.baselines_B_m.copy(mat3(NON_PLANAR_ARRAY));
  parameters.baseline_correlation = correlation;
  parameters.gyro_turn_on_rad_s = 1e-4;
  parameters.gyro_tau_s = 900;
  parameters.line_bias_tau_s = 400;
  parameters.length_tau_s = 150;
  parameters.correlated_tau_s = 45;
  for (let i = 0; i < 10; i++) {
    parameters.white_noise_m.set(i, 0.002 + 0.008 / (1 + i));
    parameters.correlated_noise_m.set(i, 0.009 - 0.0007 * i);
  }
  for (let i = 0; i < 12; i++) parameters.bias_map_m.set(36 * (i / 4) + (i % 4), 0.001 * (i - 5));
  derive();
}

describe("the thesis's filter agrees with a dense Joseph-form filter", () => {
  beforeEach(useThesisFilter);

  it("on the default spacecraft, with an epoch every ten seconds", () => {
    expectAgreement({ ticks: 600, shortestGap_ticks: 20, longestGap_ticks: 20 }, 1);
  });

  it("with an epoch in every tick", () => {
    expectAgreement({ ticks: 100, longestGap_ticks: 1, longestAge_s: 0.5 }, 2);
  });

  it("when the slow states wait minutes for each epoch", () => {
    useLopsidedSpacecraft(0.5);
    expectAgreement({ ticks: 800, shortestGap_ticks: 128, longestGap_ticks: 256 }, 3);
  });

  it("with no gyros", () => {
    useLopsidedSpacecraft(0);
    expectAgreement({ ticks: 200, missingGyro: 1, longestGap_ticks: 20, longestAge_s: 0.5 }, 4);
  });

  it("in a spin, with late epochs, missing measurements, new satellites and added doubt", () => {
    useLopsidedSpacecraft(0.7);
    expectAgreement(
      {
        ticks: 600,
        rate_rad_s: 10 * DEG,
        longestAge_s: 2.5,
        unevenTick: 0.2,
        missingGyro: 0.2,
        missingPhase: 0.3,
        newSatellite: 0.15,
        doubt: 0.05,
      },
      5,
    );
  });

  it("when the attitude is replaced or corrected between epochs", () => {
    useLopsidedSpacecraft(0.3);
    expectAgreement({ rate_rad_s: 2 * DEG, longestAge_s: 1, newAttitude: 0.04 }, 6);
  });
});

/** The flight filter lets the scale errors' share of a bias decay with it, and constants do not. */
function useSteadyGyroBiases(): void {
  parameters.gyro_tau_s = Infinity;
}

describe("in commissioning, the filter agrees with a dense Joseph-form filter", () => {
  beforeEach(restoreDefaultParameters);

  it("from wide priors, with line biases and lengths that walk and do not decay", () => {
    useLopsidedSpacecraft(0.5);
    parameters.gyro_bias_rad_s = 2e-4;
    expectAgreement({ ticks: 200, longestGap_ticks: 20, longestAge_s: 0.5 }, 7);
    expect(gyroScale.isAwake()).toBe(false);
  });

  it("when a torque wakes the gyros' scale errors, and moves their reference", () => {
    useSteadyGyroBiases();
    parameters.gyro_bias_rad_s = 2e-4;
    const flight = expectAgreement({ ticks: 250, torque: 2e-3, longestGap_ticks: 20 }, 8);
    expect(flight.epochsAsleep).toBeGreaterThan(0);
    expect(flight.movesBetweenEpochs).toBeGreaterThan(2);
    expect(gyroScale.variance(0)).toBeLessThan(0.9 * gyroScale.PRIOR_SIGMA ** 2);
  });

  it("in a changing spin, with every trouble at once", () => {
    useLopsidedSpacecraft(0.7);
    useSteadyGyroBiases();
    const flight = expectAgreement(
      {
        ticks: 250,
        rate_rad_s: 5 * DEG,
        torque: 2e-3,
        longestAge_s: 2.5,
        unevenTick: 0.2,
        missingGyro: 0.2,
        missingPhase: 0.3,
        newSatellite: 0.15,
        doubt: 0.05,
        newAttitude: 0.02,
      },
      9,
    );
    expect(flight.movesBetweenEpochs).toBeGreaterThan(20);
  });
});
