import * as fix from "../../../assembly/navigation/position-fix";
import { fromVec3, vec3 } from "../support/flight-values";
import { Matrix, vector } from "../support/matrix";
import { expectAllNear, expectNear } from "../support/near";
import { Random } from "../support/random";

const TRIALS = 100;
const BIAS_M: f64 = 250_000;
const DRIFT_M_S: f64 = -40;
const CENTRE = vec3(vector(0, 0, 0));

/** A receiver in low orbit, with exact measurements of satellites above its horizon. */
class Receiver {
  readonly position: Matrix;
  readonly velocity: Matrix;
  /** A row for each satellite: minus its line of sight, and 1. */
  readonly geometry: Matrix;

  constructor(random: Random, count: i32) {
    const axes = random.dcm();
    const position = axes.times(vector(0, 0, -7.1e6));
    const velocity = axes.times(vector(7500, 0, 0));
    const geometry = new Matrix(count, 4);
    for (let i = 0; i < count; i++) {
      const los = axes.times(random.lineOfSight(0));
      const along = position.dot(los);
      const range_m = sqrt(along * along + 26.56e6 ** 2 - 7.1e6 ** 2) - along;
      const satelliteVelocity = random.direction().scaled(3870);
      fix.satellites_I.at(i).copy(vec3(position.plus(los.scaled(range_m))));
      fix.satelliteVelocities_I.at(i).copy(vec3(satelliteVelocity));
      const ranging = fix.rangings.at(i);
      ranging.range_m = range_m + BIAS_M;
      ranging.rate_m_s = satelliteVelocity.minus(velocity).dot(los) + DRIFT_M_S;
      ranging.rangeWeight = 1.0 / 100;
      ranging.rateWeight = 100;
      geometry.putBlock(i, 0, los.scaled(-1).transposed());
      geometry.put(i, 3, 1);
    }
    this.position = position;
    this.velocity = velocity;
    this.geometry = geometry;
  }

  pdop(): f64 {
    return sqrt(
      this.geometry.transposed().times(this.geometry).inverse().block(0, 0, 3, 3).trace(),
    );
  }

  expectFound(tolerance_m: f64): void {
    expectAllNear(fromVec3(fix.position_I), this.position, tolerance_m);
    expectNear(fix.clockBias_m, BIAS_M, tolerance_m);
  }
}

describe("the position fix", () => {
  it("finds position, velocity, clock and PDOP from the Earth's centre", () => {
    const random = new Random(1);
    for (let trial = 0; trial < TRIALS; trial++) {
      const count = random.integer(4, 12);
      const receiver = new Receiver(random, count);
      if (receiver.pdop() > 20) continue;
      expect(fix.solvePosition(count, CENTRE, false)).toBe(true);
      receiver.expectFound(2);
      expectNear(fix.pdop / receiver.pdop(), 1, 2e-3);
      expect(fix.used).toBe(count);
      expect(fix.solveVelocity(count)).toBe(true);
      // The lines of sight are those of the last step's start, which may be 5 km off.
      expectAllNear(fromVec3(fix.velocity_I), receiver.velocity, 5);
    }
  });

  it("gives the weighted least-squares answer in one step from a near guess", () => {
    const random = new Random(2);
    for (let trial = 0; trial < TRIALS; trial++) {
      const receiver = new Receiver(random, 9);
      const weights = new Matrix(9, 9);
      const errors = random.matrix(9, 1, 5);
      for (let i = 0; i < 9; i++) {
        weights.put(i, i, random.uniform(0.001, 0.02));
        fix.rangings.at(i).rangeWeight = weights.at(i, i);
        fix.rangings.at(i).range_m += errors.at(i);
      }
      const weighted = receiver.geometry.transposed().times(weights);
      const shift = weighted.times(receiver.geometry).inverse().times(weighted.times(errors));
      expect(fix.solvePosition(9, vec3(receiver.position.plus(random.vector(10))), true)).toBe(
        true,
      );
      expectAllNear(
        fromVec3(fix.position_I),
        receiver.position.plus(shift.block(0, 0, 3, 1)),
        1e-3,
      );
      expectNear(fix.clockBias_m, BIAS_M + shift.at(3), 1e-3);
      expect(fix.solveVelocity(9)).toBe(true);
      expectAllNear(fromVec3(fix.velocity_I), receiver.velocity, 0.05);
      expectNear(fix.clockDrift_m_s, DRIFT_M_S, 0.05);
    }
  });

  it("gives up on a guess that was said to be near and is not", () => {
    const receiver = new Receiver(new Random(3), 4);
    expect(fix.solvePosition(4, vec3(receiver.position.plus(vector(2e4, 0, 0))), true)).toBe(false);
  });

  it("leaves out a range that is wrong by 1 km to 1,000 km, from near or far", () => {
    const random = new Random(4);
    for (let trial = 0; trial < TRIALS; trial++) {
      const receiver = new Receiver(random, 8);
      const wild = random.integer(0, 7);
      const near = trial % 2 == 0;
      fix.rangings.at(wild).range_m += copysign(10.0 ** random.uniform(3, 6), random.normal());
      expect(fix.solvePosition(8, near ? vec3(receiver.position) : CENTRE, near)).toBe(true);
      expect(fix.excluded).toBe(1 << wild);
      receiver.expectFound(3);
    }
  });

  it("leaves out two wild ranges, but not three", () => {
    const receiver = new Receiver(new Random(5), 12);
    fix.rangings.at(2).range_m += 40_000;
    fix.rangings.at(7).range_m -= 3000;
    expect(fix.solvePosition(12, CENTRE, false)).toBe(true);
    expect(fix.excluded).toBe((1 << 2) | (1 << 7));
    receiver.expectFound(2);
    fix.rangings.at(9).range_m += 900;
    expect(fix.solvePosition(12, CENTRE, false)).toBe(false);
  });

  it("leaves out a wild range rate", () => {
    const receiver = new Receiver(new Random(6), 8);
    fix.rangings.at(3).rate_m_s += 50;
    expect(fix.solvePosition(8, vec3(receiver.position), true)).toBe(true);
    expect(fix.solveVelocity(8)).toBe(true);
    expect(fix.ratesUsed).toBe(7);
    expectAllNear(fromVec3(fix.velocity_I), receiver.velocity, 1e-6);
  });

  it("refuses five ranges that contradict each other, since any could be the wrong one", () => {
    new Receiver(new Random(7), 5);
    expect(fix.solvePosition(5, CENTRE, false)).toBe(true);
    fix.rangings.at(0).range_m += 5000;
    expect(fix.solvePosition(5, CENTRE, false)).toBe(false);
  });

  it("refuses fewer than four ranges", () => {
    const receiver = new Receiver(new Random(8), 4);
    expect(fix.solvePosition(4, vec3(receiver.position), true)).toBe(true);
    expect(fix.solvePosition(3, vec3(receiver.position), true)).toBe(false);
    fix.rangings.at(1).rangeWeight = 0;
    expect(fix.solvePosition(4, vec3(receiver.position), true)).toBe(false);
  });

  it("refuses exactly those geometries whose PDOP passes 50", () => {
    const random = new Random(9);
    let refused = 0;
    for (let trial = 0; trial < TRIALS; trial++) {
      const receiver = new Receiver(random, 4);
      expect(fix.solvePosition(4, vec3(receiver.position), true)).toBe(receiver.pdop() <= 50);
      if (receiver.pdop() > 50) refused++;
    }
    expect(refused).toBeGreaterThan(2);
  });
});
