/** One spacecraft, described in two sets of body axes, must give one result. */
import { expect, it } from "vitest";
import { covariance, type ScenarioInput, simulate } from "../../host/index.js";

const gps = { white_noise_mm: [12, 10, 8, 7, 6, 5, 4, 4, 3, 3] };
const UPRIGHT: ScenarioInput = {
  duration_s: 400,
  gps,
  truth: { torque_noise: 0 },
  spacecraft: { inertia_kg_m2: [4.5, 5.5, 1.8] },
  array: {
    baselines_m: [
      [1, 0, 0],
      [0, 0.8, 0],
      [0.7, 0.9, 0],
    ],
  },
};
/** Its x is the other's −z, and its z the other's x. */
const SIDEWAYS: ScenarioInput = {
  duration_s: 400,
  gps,
  truth: { torque_noise: 0 },
  gyro: {
    input_axes: [
      [0, 0, 1],
      [0, 1, 0],
      [-1, 0, 0],
    ],
  },
  spacecraft: { inertia_kg_m2: [1.8, 5.5, 4.5], attitude_deg: [0, 90, 0] },
  array: {
    boresight: [2, 0, 0],
    baselines_m: [
      [0, 0, 1],
      [0, 0.8, 0],
      [0, 0.9, 0.7],
    ],
  },
};

it("the covariance analysis follows the antennas' boresight", async () => {
  const [upright, sideways] = [await covariance(UPRIGHT), await covariance(SIDEWAYS)];
  for (const axis of [0, 1, 2])
    expect(sideways.sigma_deg[2 - axis]).toBeCloseTo(upright.sigma_deg[axis], 6);
});

it("so does a flight", async () => {
  // With a noise table, a turned boresight costs operations, and the search may end a tick later.
  const upright = await simulate({ ...UPRIGHT, gps: {} });
  const sideways = await simulate({ ...SIDEWAYS, gps: {} });
  expect(sideways).toMatchObject({ valid_fraction: 1, diagnosis: [] });
  expect(sideways.predicted_rss_deg).toBeCloseTo(upright.predicted_rss_deg, 6);
  expect(sideways.rss_deg).toBeCloseTo(upright.rss_deg, 6);
});
