import { Quaternion } from "../../../assembly/math/quaternion";
import { Vec3 } from "../../../assembly/math/vec3";
import { gravity } from "../../../assembly/navigation/earth";
import * as orbit from "../../../assembly/navigation/orbit";
import { dcmOf, fromVec3, vec3 } from "../support/flight-values";
import { DEG, identity, Matrix, matrix, vector } from "../support/matrix";
import { expectAllNear, expectNear } from "../support/near";
import { Random } from "../support/random";

const MU: f64 = 3.986005e14;
const J2_M2: f64 = 1.08262668e-3 * 6_378_137.0 ** 2;
const RADIUS_M: f64 = 7.1e6;
/** In the equator's plane the bulge only adds to the central pull, so the orbit is a circle. */
const EQUATORIAL_RATE = sqrt((MU / RADIUS_M ** 3) * (1 + (1.5 * J2_M2) / RADIUS_M ** 2));

function potential(position: Matrix): f64 {
  const r = position.norm();
  return (-MU / r) * (1 - (J2_M2 / (r * r)) * (1.5 * (position.at(2) / r) ** 2 - 0.5));
}

function energy(): f64 {
  return potential(fromVec3(orbit.position_I)) + orbit.velocity_I.dot(orbit.velocity_I) / 2;
}

function equatorialPosition(time_s: f64): Matrix {
  const angle = EQUATORIAL_RATE * time_s;
  return vector(Math.cos(angle), Math.sin(angle), 0).scaled(RADIUS_M);
}

function launch(inclination_rad: f64): void {
  const heading = vector(0, Math.cos(inclination_rad), Math.sin(inclination_rad));
  orbit.setFix(vec3(equatorialPosition(0)), vec3(heading.scaled(RADIUS_M * EQUATORIAL_RATE)));
}

function coast(from_s: i32, to_s: i32): void {
  for (let tick = 2 * from_s + 1; tick <= 2 * to_s; tick++) orbit.advanceTo(<i64>tick * 500_000);
}

describe("the spacecraft's orbit", () => {
  beforeEach(() => {
    orbit.forget();
    orbit.advanceTo(0);
  });

  it("feels the gradient of the J2 potential", () => {
    const random = new Random(1);
    const acceleration = Vec3.reserve();
    for (let trial = 0; trial < 50; trial++) {
      const position = random.direction().scaled(random.uniform(6.5e6, 9e6));
      gravity(acceleration, vec3(position));
      for (let axis = 0; axis < 3; axis++) {
        const step = identity(3).column(axis).scaled(50);
        const fall = potential(position.minus(step)) - potential(position.plus(step));
        expectNear(acceleration[axis], fall / 100, 1e-8);
      }
    }
  });

  it("coasts round a circular orbit to within 10 m", () => {
    launch(0);
    coast(0, 6000);
    expectAllNear(fromVec3(orbit.position_I), equatorialPosition(6000), 10);
    expectNear(orbit.sinceFix_s(), 6000, 1e-9);
  });

  it("keeps its energy for a day, while its node regresses at the textbook rate", () => {
    launch(50 * DEG);
    const before = energy();
    coast(0, 86_400);
    expectNear(energy() / before, 1, 1e-8);
    const normal = fromVec3(orbit.position_I).cross(fromVec3(orbit.velocity_I));
    const nodeRate = ((-1.5 * J2_M2) / RADIUS_M ** 2) * EQUATORIAL_RATE * Math.cos(50 * DEG);
    expectNear(Math.atan2(normal.at(0), -normal.at(1)) / (nodeRate * 86_400), 1, 0.02);
  });

  it("returns to where it was after a step back to an epoch", () => {
    launch(1);
    orbit.advanceTo(-2_500_000);
    expect(fromVec3(orbit.position_I).minus(equatorialPosition(0)).norm()).toBeGreaterThan(18e3);
    orbit.advanceTo(0);
    expectAllNear(fromVec3(orbit.position_I), equatorialPosition(0), 1e-6);
  });

  it("learns its velocity from two positions when there are no range rates", () => {
    orbit.setPositionFix(vec3(equatorialPosition(0)));
    expect(orbit.known).toBe(false);
    coast(0, 10);
    orbit.setPositionFix(vec3(equatorialPosition(10)));
    expect(orbit.known).toBe(true);
    const velocity = vector(0, 0, EQUATORIAL_RATE).cross(equatorialPosition(10));
    expectAllNear(fromVec3(orbit.velocity_I), velocity, 0.5);
  });

  it("forgets a lone position after a few minutes", () => {
    orbit.setPositionFix(vec3(equatorialPosition(0)));
    coast(0, 120);
    expect(orbit.hasPosition).toBe(true);
    coast(120, 140);
    expect(orbit.hasPosition).toBe(false);
  });

  it("forgets an orbit that falls into the Earth", () => {
    orbit.setFix(vec3(equatorialPosition(0)), vec3(vector(0, 1500, 0)));
    coast(0, 1000);
    expect(orbit.known).toBe(false);
  });

  it("has a frame with x along track, z to nadir and y completing it, even while it climbs", () => {
    const q_NI = Quaternion.reserve();
    orbit.setFix(vec3(equatorialPosition(0)), vec3(vector(900, 4500, 6000)));
    orbit.navigationFrame(q_NI);
    expectAllNear(dcmOf(q_NI), matrix(3, [0, 0.6, 0.8, 0, 0.8, -0.6, -1, 0, 0]), 1e-15);
  });

  it("gives the nadir and the gravity gradient of a moment ago", () => {
    const nadir_I = Vec3.reserve();
    launch(0);
    expectNear(orbit.nadir(nadir_I, -0.25) / ((3 * MU) / RADIUS_M ** 3), 1, 1e-6);
    expectAllNear(fromVec3(nadir_I), equatorialPosition(-0.25).scaled(-1 / RADIUS_M), 1e-10);
  });
});
