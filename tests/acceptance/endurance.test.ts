import { expect, it } from "vitest";
import { joinCheckpoint } from "../../host/link/checkpoint.js";
import { simulate } from "../../host/flights/simulate.js";
import { FULL } from "../support/flying.js";

const STATES = 33;
const FAST = 9;
const DAY_S = 86_400;

/** Finds the covariance in a checkpoint by a variance that the telemetry of that tick gives. */
function covarianceIn(image, sigmaRateX) {
  const view = new DataView(image.buffer);
  const entry = (start, i, j) => view.getFloat64(start + 8 * ((i * (i + 1)) / 2 + j));
  for (let start = 0; start < image.length - 4488; start++) {
    if (Math.fround(Math.sqrt(entry(start, 3, 3))) !== sigmaRateX) continue;
    const P = Array.from({ length: STATES }, (_, i) =>
      Array.from({ length: STATES }, (_, j) => entry(start, Math.max(i, j), Math.min(i, j))),
    );
    // The deferred terms follow it: M by rows, then Ψ.
    const after = start + (8 * STATES * (STATES + 1)) / 2;
    const M = (i, j) => view.getFloat64(after + 8 * (FAST * i + j));
    const psi = (i, j) => entry(after + 8 * FAST * FAST, Math.max(i, j), Math.min(i, j));
    return settled(P, M, psi);
  }
  throw new Error("The checkpoint holds no such covariance");
}

/** Without the slow states' decay and noise, which can only make it more positive. */
function settled(P, M, psi) {
  const overFast = (term) =>
    Array.from({ length: FAST }, (_, k) => term(k)).reduce((a, b) => a + b);
  const lower = (i, j) => {
    if (i < FAST) return P[i][j];
    if (j < FAST) return overFast((k) => M(j, k) * P[i][k]);
    return P[i][j] - overFast((k) => overFast((l) => P[i][k] * psi(k, l) * P[j][l]));
  };
  return P.map((row, i) => row.slice(0, i + 1).map((_, j) => lower(i, j)));
}

/** The smallest pivot of the Cholesky factor, as a share of its variance. Positive if definite. */
function smallestPivot(lower) {
  const L = lower.map((row) => [...row]);
  let smallest = Infinity;
  L.forEach((row, i) => {
    for (let j = 0; j <= i; j++) {
      for (let k = 0; k < j; k++) row[j] -= row[k] * L[j][k];
      if (j === i) smallest = Math.min(smallest, row[i] / lower[i][i]);
      row[j] = j === i ? Math.sqrt(row[i]) : row[j] / L[j][j];
    }
  });
  return smallest;
}

const verdicts = ({ events }) =>
  Object.keys(events).filter((id) => /^(gyro|baseline|channel|range)_/.test(id));

const duration_s = FULL ? 30 * DAY_S : DAY_S / 4;

it(`${duration_s / DAY_S} days end positive definite, consistent and with no reset`, async () => {
  const [parts, sigmas] = [[], new Map()];
  const onTick = ({ telemetry }) => {
    for (const { name, body } of telemetry) {
      if (name === "CheckpointPart") parts.push(body);
      if (name === "Attitude" && parts.length === 0) {
        sigmas.delete(body.time_us - 2e6);
        sigmas.set(body.time_us, body.sigma_rate_rad_s[0]);
      }
    }
  };
  const commands = [{ at_s: duration_s - 30, name: "SaveCheckpoint" }];
  const summary = await simulate(
    { duration_s, seed: 3, gyro: { frames_per_tick: 1 }, commands },
    { onTick },
  );
  const pivot = smallestPivot(covarianceIn(joinCheckpoint(parts), sigmas.get(parts[0].time_us)));
  const { rss_deg, nees_attitude, within_3_sigma_fraction, valid_fraction, events } = summary;
  console.log(
    JSON.stringify({
      pivot,
      rss_deg,
      nees_attitude,
      within_3_sigma_fraction,
      valid_fraction,
      events,
    }),
  );
  expect(pivot).toBeGreaterThan(1e-3);
  expect(summary).toMatchObject({
    resets: 0,
    valid_fraction: 1,
    housekeeping: { numerical_faults: 0 },
  });
  // Over six hours it varies by 0.45 from seed to seed.
  expect(Math.abs(nees_attitude - 3)).toBeLessThan(FULL ? 0.5 : 1);
  expect(within_3_sigma_fraction).toBeGreaterThan(FULL ? 0.99 : 0.97);
});

const orbits = FULL ? 100 : 4;

it(`${orbits} fault-free orbits blame no sensor`, async () => {
  for (let seed = 101; seed < 101 + orbits; seed++) {
    const orbit = { node_deg: (37 * seed) % 360, inclination_deg: (11 * seed) % 100 };
    const summary = await simulate({ seed, orbit, gyro: { frames_per_tick: FULL ? 5 : 1 } });
    expect(verdicts(summary), `seed ${seed}`).toEqual([]);
    expect(summary.resets).toBe(0);
  }
});
