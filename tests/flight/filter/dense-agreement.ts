import { derive, parameters } from "../../../assembly/config/parameters";
import { mat3, restoreDefaultParameters } from "../support/flight-values";
import { DEG } from "../support/matrix";
import { Random } from "../support/random";
import { FULL_INERTIA, NON_PLANAR_ARRAY, skewedGyroAxes } from "../support/spacecraft";
import { Conditions, TwinFlight } from "./twin-flight";

const AGREEMENT: f64 = 1e-9;

function expectAgreement(conditions: Conditions, seed: i32): void {
  const flight = new TwinFlight(conditions, new Random(seed));
  flight.fly();
  expect(flight.phasesFused).toBeGreaterThan(50);
  expect(flight.covarianceGap).toBeLessThan(AGREEMENT, "covariance");
  expect(flight.stateGap).toBeLessThan(AGREEMENT, "estimate");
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

describe("the filter agrees with a dense Joseph-form filter", () => {
  beforeEach(restoreDefaultParameters);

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

  it("when the resolver replaces or corrects the attitude between epochs", () => {
    useLopsidedSpacecraft(0.3);
    expectAgreement({ rate_rad_s: 2 * DEG, longestAge_s: 1, newAttitude: 0.04 }, 6);
  });
});
