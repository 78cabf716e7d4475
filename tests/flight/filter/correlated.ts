// A flight filter in mid-flight, for the tests of a single step.
import * as alignment from "../../../assembly/filter/alignment";
import * as covariance from "../../../assembly/filter/covariance";
import * as estimate from "../../../assembly/filter/estimate";
import { FAST_STATES } from "../../../assembly/filter/states";
import { dcmOf, fromFloats, fromSymmetric, fromVec3, quaternion } from "../support/flight-values";
import { identity, Matrix } from "../support/matrix";
import { expectAllNear } from "../support/near";
import { Random } from "../support/random";
import { GYRO_BIAS, LINE_BIAS, RATE } from "./dense-filter";

/** With nothing owed to the slow states. */
export function putCovariance(P: Matrix): void {
  covariance.resize(P.rows);
  covariance.clear();
  for (let i = 0; i < P.rows; i++) for (let j = 0; j <= i; j++) covariance.P.put(i, j, P.at(i, j));
}

/** Every state is correlated with every other, and the slow ones have values. */
export function startCorrelated(random: Random, states: i32): void {
  alignment.start(0);
  alignment.align(quaternion(random.rotation()), 0);
  const sigmas = new Matrix(states, states);
  for (let i = 0; i < states; i++) sigmas.put(i, i, i >= RATE && i < LINE_BIAS ? 1e-3 : 0.005);
  const shared = random.matrix(states, states, 1 / sqrt<f64>(states)).around(identity(states));
  putCovariance(sigmas.around(shared.plus(identity(states))));
  for (let i = FAST_STATES; i < states; i++)
    estimate.slow_m.set(i - FAST_STATES, random.normal(0.003));
}

/** The flight filter as it stands. The attitude entries of `x` are zero. */
export class Snapshot {
  P: Matrix = fromSymmetric(covariance.P, covariance.size);
  x: Matrix = new Matrix(covariance.size, 1);
  dcm_BI: Matrix = dcmOf(estimate.q_BI);

  constructor() {
    this.x.putBlock(RATE, 0, fromVec3(estimate.omega_BI_B));
    this.x.putBlock(GYRO_BIAS, 0, fromVec3(estimate.gyroBias_rad_s));
    this.x.putBlock(LINE_BIAS, 0, fromFloats(estimate.slow_m, covariance.size - FAST_STATES));
  }
}

/** Within 1e-9 of the expected sigmas, but for what is allowed the attitude. */
export function expectFilterAt(expected: Snapshot, allowed_rad: f64 = 1e-11): void {
  const flown = new Snapshot();
  const size = expected.P.rows;
  const perSigma = new Matrix(size, size);
  for (let i = 0; i < size; i++) perSigma.put(i, i, 1 / sqrt(expected.P.at(i, i)));
  expect(perSigma.around(flown.P.minus(expected.P)).largest()).toBeLessThan(1e-9, "covariance");
  expect(perSigma.times(flown.x.minus(expected.x)).largest()).toBeLessThan(1e-9, "estimate");
  expectAllNear(flown.dcm_BI, expected.dcm_BI, allowed_rad);
}
