import * as alignment from "../../../assembly/filter/alignment";
import * as covariance from "../../../assembly/filter/covariance";
import * as dynamics from "../../../assembly/filter/dynamics";
import { omega_BI_B, q_BI } from "../../../assembly/filter/estimate";
import * as timeUpdate from "../../../assembly/filter/time-update";
import { ClockPacket, WheelMomentumPacket } from "../../../assembly/generated/packets";
import { Quaternion } from "../../../assembly/math/quaternion";
import * as clock from "../../../assembly/sensors/clock";
import * as wheels from "../../../assembly/sensors/wheels";
import {
  blank,
  dcmOf,
  fromFloats,
  fromMat3,
  fromVec3,
  quaternion,
  restoreDefaultParameters,
  useInertia,
  vec3,
} from "../support/flight-values";
import { DEG, diagonal, identity, Matrix, turnBetween, turned, vector } from "../support/matrix";
import { expectAllNear, expectNear } from "../support/near";
import { Random } from "../support/random";
import { FULL_INERTIA, GRADIENT_S2 } from "../support/spacecraft";
import { RigidBody } from "./rigid-body";

const ZERO = vector(0, 0, 0);
const NADIR_I = vector(0.48, -0.6, 0.64);

/** The rate is taken as known, so the filter linearises about it. */
function startFlight(omega_B: Matrix): void {
  alignment.start(0);
  covariance.clear();
  omega_BI_B.copy(vec3(omega_B));
}

function coast(ticks: i32, interval_s: f64, control_B: Matrix = ZERO): void {
  const torque_B = vec3(control_B);
  const nadir_I = vec3(ZERO);
  for (let i = 0; i < ticks; i++) timeUpdate.propagate(interval_s, torque_B, nadir_I, 0);
}

/** The true motion from the identity attitude and the given rate, both offset by a 6-vector. */
function trueMotion(omega_B: Matrix, offset: Matrix, interval_s: f64): RigidBody {
  const body = new RigidBody(FULL_INERTIA);
  body.nadir_I = NADIR_I;
  body.gradient_s2 = GRADIENT_S2;
  if (wheels.known) body.wheels_B = fromVec3(wheels.momentum_B);
  body.dcm_BI = turned(offset.block(0, 0, 3, 1));
  body.omega_B = omega_B.plus(offset.block(3, 0, 3, 1));
  body.advance(interval_s);
  return body;
}

/** The flight code's Φ less the central differences of the true motion. */
function transitionError(omega_B: Matrix, interval_s: f64): Matrix {
  const STEP: f64 = 1e-5;
  const differences = new Matrix(6, 6);
  for (let j = 0; j < 6; j++) {
    const above = trueMotion(omega_B, identity(6).column(j).scaled(STEP), interval_s);
    const below = trueMotion(omega_B, identity(6).column(j).scaled(-STEP), interval_s);
    differences.putBlock(0, j, turnBetween(below.dcm_BI, above.dcm_BI));
    differences.putBlock(3, j, above.omega_B.minus(below.omega_B));
  }
  startFlight(omega_B);
  timeUpdate.propagate(interval_s, vec3(ZERO), vec3(NADIR_I), GRADIENT_S2);
  return fromFloats(dynamics.transition, 6, 6).minus(differences.scaled(0.5 / STEP));
}

/** A body with moments (4, 4, 1) cones about its momentum while it spins about its own axis. */
function coningError_rad(interval_s: f64): f64 {
  const SPAN_S: f64 = 100;
  const omega_B = vector(0.1, 0.05, 0.15);
  useInertia(diagonal(4, 4, 1));
  startFlight(omega_B);
  coast(<i32>(SPAN_S / interval_s), interval_s);
  const cone = turned(
    diagonal(4, 4, 1)
      .times(omega_B)
      .scaled(SPAN_S / 4),
  );
  const spin = turned(vector(0, 0, 0.75 * omega_B.at(2) * SPAN_S));
  expectAllNear(fromVec3(omega_BI_B), spin.times(omega_B), 1e-6);
  return dcmOf(q_BI).minus(spin.times(cone)).largest();
}

/** Wheels at a steady momentum that makes the body nutate about that fast. */
function spinWheels(nutation_rad_s: f64): void {
  const time = ClockPacket.reserve();
  const sample = WheelMomentumPacket.reserve();
  time.time_us = 1_000_000;
  if (!clock.started) clock.advance(time);
  sample.time_us = clock.now_us;
  sample.momentum_B_n_m_s.copy(vec3(FULL_INERTIA.times(NADIR_I).scaled(nutation_rad_s)));
  wheels.accept(sample);
  wheels.close();
  wheels.advance(0.5, clock.now_us);
}

describe("the dynamics with wheels", () => {
  beforeEach(() => {
    restoreDefaultParameters();
    useInertia(FULL_INERTIA);
    spinWheels(1);
  });
  afterEach(() => {
    wheels.forget();
  });

  it("have a transition equal to central differences, even at rest", () => {
    expectAllNear(transitionError(ZERO, 0.5), new Matrix(6, 6), 1e-5);
  });

  it("follow a nutation forward and back", () => {
    const omega_B = vector(0.001, -0.002, 0.0005);
    const body = new RigidBody(FULL_INERTIA);
    body.wheels_B = fromVec3(wheels.momentum_B);
    body.omega_B = omega_B;
    startFlight(omega_B);
    for (let i = 0; i < 19; i++) body.advance(0.5);
    const before = body.dcm_BI;
    body.advance(0.5);
    coast(20, 0.5);
    expectAllNear(fromVec3(omega_BI_B), body.omega_B, 2e-6);
    expectAllNear(dcmOf(q_BI), body.dcm_BI, 2e-6);
    const q_then = Quaternion.reserve();
    timeUpdate.attitudeBefore(q_then, 0.5);
    expectAllNear(dcmOf(q_then), before, 2e-6);
  });
});

describe("the linearised dynamics", () => {
  beforeEach(() => {
    restoreDefaultParameters();
    useInertia(FULL_INERTIA);
  });

  it("have Jacobians equal to central differences of Euler's equation", () => {
    const STEP: f64 = 1e-5;
    const random = new Random(10);
    const body = new RigidBody(FULL_INERTIA);
    // Far stronger than any orbit's, so that it weighs as much as the gyroscopic terms.
    body.gradient_s2 = 0.3;
    for (let trial = 0; trial < 50; trial++) {
      const omega = random.vector(0.3);
      body.nadir_I = random.direction();
      dynamics.computeJacobians(vec3(omega), vec3(body.nadir_I), body.gradient_s2);
      for (let j = 0; j < 3; j++) {
        const step = identity(3).column(j).scaled(STEP);
        const byAttitude = body
          .acceleration(turned(step), omega)
          .minus(body.acceleration(turned(step.scaled(-1)), omega));
        const byRate = body
          .acceleration(identity(3), omega.plus(step))
          .minus(body.acceleration(identity(3), omega.minus(step)));
        expectAllNear(fromMat3(dynamics.byAttitude).row(j), byAttitude.scaled(0.5 / STEP), 1e-9);
        expectAllNear(fromMat3(dynamics.byRate).row(j), byRate.scaled(0.5 / STEP), 1e-9);
      }
    }
  });

  it("have a transition at rest that carries the gravity gradient to second order", () => {
    const error = transitionError(ZERO, 0.5);
    expectAllNear(error.block(0, 0, 6, 3), new Matrix(6, 3), 1e-9);
    expectAllNear(error.block(3, 3, 3, 3), new Matrix(3, 3), 1e-9);
    expectAllNear(error.block(0, 3, 3, 3), new Matrix(3, 3), 1e-7);
  });

  it("have a transition at 10°/s whose error is of third order in the step", () => {
    const random = new Random(11);
    for (let trial = 0; trial < 5; trial++) {
      const omega_B = random.direction().scaled(10 * DEG);
      const whole = transitionError(omega_B, 0.5).largest();
      const half = transitionError(omega_B, 0.25).largest();
      expect(whole).toBeLessThan(1e-3);
      expectNear(whole / half, 8, 0.5);
    }
  });
});

describe("the propagated attitude and rate", () => {
  beforeEach(() => {
    restoreDefaultParameters();
    useInertia(FULL_INERTIA);
  });

  it("keep a tumbling body's energy and inertial momentum for 1,000 s", () => {
    const start_B = vector(0.1, -0.08, 0.12);
    const momentum_I = FULL_INERTIA.times(start_B);
    startFlight(start_B);
    coast(2000, 0.5);
    const omega_B = fromVec3(omega_BI_B);
    const momentum_B = FULL_INERTIA.times(omega_B);
    expectNear(omega_B.dot(momentum_B) / start_B.dot(momentum_I), 1, 1e-6);
    expectAllNear(dcmOf(q_BI).transposed().times(momentum_B), momentum_I, 1e-5);
    expectNear(q_BI.dot(q_BI), 1, 1e-12);
  });

  it("follow the closed-form coning of a symmetric body, to fourth order in the step", () => {
    const whole = coningError_rad(0.5);
    expect(whole).toBeLessThan(1e-5);
    expectNear(whole / coningError_rad(0.25), 16, 1);
  });

  it("spin up uniformly under a torque about a principal axis", () => {
    useInertia(diagonal(4, 5, 2));
    startFlight(ZERO);
    coast(40, 0.5, vector(0, 0.01, 0));
    expectAllNear(fromVec3(omega_BI_B), vector(0, 0.002 * 20, 0), 1e-15);
    expectAllNear(dcmOf(q_BI), turned(vector(0, 0.001 * 20 * 20, 0)), 1e-14);
  });

  it("feel the gravity gradient at the attitude of the step's middle", () => {
    const omega_B = vector(0.02, -0.03, 0.01);
    const body = trueMotion(omega_B, new Matrix(6, 1), 0.5);
    startFlight(omega_B);
    timeUpdate.propagate(0.5, vec3(ZERO), vec3(NADIR_I), GRADIENT_S2);
    // At the attitude of its start, the error would be about 1e-8.
    expectAllNear(fromVec3(omega_BI_B), body.omega_B, 3e-10);
  });

  it("librate in pitch at the textbook frequency", () => {
    const ORBIT_RATE: f64 = 1e-3;
    const frequency = ORBIT_RATE * sqrt((3.0 * (4.5 - 1.8)) / 5.5);
    useInertia(diagonal(4.5, 5.5, 1.8));
    startFlight(vector(0, -ORBIT_RATE, 0));
    q_BI.copy(quaternion(vector(0, 1e-3, 0)));
    for (let tick = 0; tick < 3000; tick++) {
      const nadir_I = turned(vector(0, -ORBIT_RATE * 0.5 * (tick + 0.5), 0)).row(2);
      timeUpdate.propagate(0.5, vec3(ZERO), vec3(nadir_I), 3 * ORBIT_RATE * ORBIT_RATE);
    }
    const pitch = turnBetween(turned(vector(0, -ORBIT_RATE * 1500, 0)), dcmOf(q_BI));
    expectAllNear(pitch, vector(0, 1e-3 * Math.cos(frequency * 1500), 0), 1e-8);
  });

  it("run backward to the attitude of an earlier epoch, and stay as they are", () => {
    const q_then = blank<Quaternion>();
    startFlight(vector(0.1, -0.08, 0.12));
    coast(2, 0.5, vector(0.01, 0.02, -0.01));
    const omega_B = fromVec3(omega_BI_B);
    const dcm_BI = dcmOf(q_BI);
    timeUpdate.attitudeBefore(q_then, 1);
    expectAllNear(dcmOf(q_then), identity(3), 1e-5);
    expectAllNear(fromVec3(omega_BI_B), omega_B, 0);
    expectAllNear(dcmOf(q_BI), dcm_BI, 0);
  });
});
