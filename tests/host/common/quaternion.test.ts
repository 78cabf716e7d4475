import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { RAD_PER_DEG } from "../../../host/common/constants.js";
import {
  attitudeError,
  fromDcm,
  fromEuler,
  fromRotationVector,
  multiply,
  slerp,
  toDcm,
  toEuler,
  toRotationVector,
} from "../../../host/common/quaternion.js";
import {
  determinant,
  inverse,
  norm,
  type Quaternion,
  scale,
  transform,
  type Vec3,
} from "../../../host/common/vector.js";
import { expectNear } from "../../support/near.js";

const vector = (limit: number): fc.Arbitrary<Vec3> => {
  const part = fc.double({ min: -1, max: 1, noNaN: true });
  const spread = fc.integer({ min: -1000, max: 1000 }).map((n) => n / 1000);
  const either = fc.oneof(part, spread, spread).map((x) => x * limit);
  return fc.tuple(either, either, either);
};
const attitude = vector(Math.PI).map(fromRotationVector);
const angleBetween = (a: Quaternion, b: Quaternion): number => norm(attitudeError(a, b));

describe("quaternions", () => {
  it("follow the contract: a yaw of 30° puts N's x axis to the body's left", () => {
    const q_BN = fromEuler([0, 0, 30 * RAD_PER_DEG]);
    expectNear(q_BN, [0, 0, 0.2588, 0.9659], 1e-4);
    expectNear(transform(toDcm(q_BN), [1, 0, 0]), [Math.sqrt(3) / 2, -0.5, 0], 1e-15);
  });

  it("apply yaw, then pitch, then roll", () => {
    const [roll, pitch, yaw] = [0.3, -0.7, 2.1];
    const dcm = toDcm(fromEuler([roll, pitch, yaw]));
    const { cos, sin } = Math;
    expectNear(dcm[0], [cos(pitch) * cos(yaw), cos(pitch) * sin(yaw), -sin(pitch)], 1e-15);
    expect(dcm[1][2]).toBeCloseTo(sin(roll) * cos(pitch), 14);
  });

  it("multiply in the order of their matrices", () => {
    fc.assert(
      fc.property(attitude, attitude, vector(1), (q, p, v) => {
        expectNear(
          transform(toDcm(multiply(q, p)), v),
          transform(toDcm(q), transform(toDcm(p), v)),
          1e-13,
        );
      }),
    );
  });

  it("come back from a matrix, a rotation vector and Euler angles", () => {
    fc.assert(
      fc.property(attitude, (q) => {
        expect(angleBetween(fromDcm(toDcm(q)), q)).toBeLessThan(1e-13);
        expect(angleBetween(fromRotationVector(toRotationVector(q)), q)).toBeLessThan(1e-13);
        expect(angleBetween(fromEuler(toEuler(q)), q)).toBeLessThan(1e-8);
      }),
    );
  });

  it.each([90, -90, 89.9999999, -89.99999])("keep the attitude at %s° of pitch", (pitch_deg) => {
    const q = fromEuler([0.4, pitch_deg * RAD_PER_DEG, -2]);
    expect(angleBetween(fromEuler(toEuler(q)), q)).toBeLessThan(1e-8);
  });

  it("give the error in body axes, whichever sign the estimate has", () => {
    fc.assert(
      fc.property(attitude, vector(1), (q_est, error) => {
        const q_true = multiply(fromRotationVector(error), q_est);
        expectNear(attitudeError(q_true, q_est), error, 1e-13);
        expectNear(attitudeError(q_true, q_est.map((x) => -x) as Quaternion), error, 1e-13);
      }),
    );
  });

  it("interpolate the short way across 180° of yaw", () => {
    const yawed = (yaw_deg: number): Quaternion => fromEuler(scale([0, 0, yaw_deg], RAD_PER_DEG));
    expect(angleBetween(slerp(yawed(170), yawed(-170), 0.75), yawed(-175))).toBeLessThan(1e-14);
  });
});

it("a matrix's inverse undoes it", () => {
  fc.assert(
    fc.property(fc.tuple(vector(1), vector(1), vector(1)), vector(1), (m, v) => {
      fc.pre(Math.abs(determinant(m)) > 0.01);
      expectNear(transform(inverse(m), transform(m, v)), v, 1e-11);
    }),
  );
});
