import * as alignment from "../../../assembly/filter/alignment";
import * as covariance from "../../../assembly/filter/covariance";
import { P } from "../../../assembly/filter/covariance";
import * as estimate from "../../../assembly/filter/estimate";
import * as slowStates from "../../../assembly/filter/slow-states";
import { FAST_STATES, SLOW_STATES, STATES } from "../../../assembly/filter/states";
import {
  fromFloats,
  fromMat3,
  fromSymmetric,
  mat3,
  useThesisFilter,
} from "../support/flight-values";
import { identity, Matrix } from "../support/matrix";
import { expectAllNear } from "../support/near";
import { Random } from "../support/random";
import { putCovariance } from "./correlated";

/** Every state is correlated with every other. */
function startCorrelated(): Matrix {
  const dense = new Random(30).matrix(STATES, STATES).around(identity(STATES));
  alignment.start(0);
  putCovariance(dense);
  return fromSymmetric(P, STATES);
}

/** The innovation's variance is given as a multiple of what the states alone explain. */
function expectRefused(innovation: f64, varianceShare: f64): void {
  const sizes = [FAST_STATES, STATES];
  for (let i = 0; i < sizes.length; i++) {
    const before = startCorrelated();
    // The last state's variance is the last to be checked.
    covariance.h.clear();
    covariance.h.add(sizes[i] - 1, 1);
    const variance = covariance.project(sizes[i]) * varianceShare;
    expect(covariance.update(sizes[i], innovation, variance)).toBe(false);
    // Anything owed to the slow states would show once they are brought up to date.
    slowStates.advanceTo(0);
    expectAllNear(fromSymmetric(P, STATES), before, 0);
    expect(fromFloats(covariance.correction, STATES).largest()).toBe(0);
    expect(fromFloats(estimate.slow_m, SLOW_STATES).largest()).toBe(0);
  }
}

describe("the covariance", () => {
  beforeEach(useThesisFilter);

  it("is untouched by an update whose innovation is not finite", () => {
    expectRefused(NaN, 2);
    expectRefused(-Infinity, 2);
  });

  it("is untouched by an update whose variance is not positive and finite", () => {
    expectRefused(1, 0);
    expectRefused(1, -2);
    expectRefused(1, NaN);
    expectRefused(1, Infinity);
  });

  it("is untouched by an update that would leave a variance negative", () => {
    expectRefused(1, 0.999);
  });

  it("is unsound with a negative or non-finite variance among the states asked about", () => {
    const faults: f64[] = [-1e-30, NaN, Infinity];
    for (let i = 0; i < faults.length; i++) {
      startCorrelated();
      expect(covariance.isSound(STATES)).toBe(true);
      P.put(STATES - 1, STATES - 1, faults[i]);
      expect(covariance.isSound(STATES)).toBe(false);
      expect(covariance.isSound(FAST_STATES)).toBe(true);
    }
  });

  it("gives the attitude's covariance at an earlier time, through the rate", () => {
    const dense = startCorrelated();
    const earlier = identity(STATES).block(0, 0, 3, STATES);
    earlier.putBlock(0, 3, identity(3).scaled(-1.7));
    const result = mat3(new Matrix(3, 3));
    estimate.attitudeCovariance(result, 1.7);
    expectAllNear(fromMat3(result), earlier.around(dense), 1e-12);
  });

  it("returns the slow states to their steady state when no epoch comes", () => {
    alignment.start(0);
    const steady = fromSymmetric(P, STATES).block(9, 9, SLOW_STATES, SLOW_STATES);
    startCorrelated();
    estimate.slow_m.set(0, 0.01);
    slowStates.advanceTo(1_000_000_000_000);
    expectAllNear(fromSymmetric(P, STATES).block(9, 9, SLOW_STATES, SLOW_STATES), steady, 1e-18);
    expect(fromSymmetric(P, STATES).block(9, 0, SLOW_STATES, FAST_STATES).largest()).toBe(0);
    expect(estimate.slow_m[0]).toBe(0);
  });
});
