import { Quaternion } from "../../../assembly/math/quaternion";
import { Vec3 } from "../../../assembly/math/vec3";
import { dcmOf, fromQuaternion, fromVec3, mat3, quaternion, vec3 } from "../support/flight-values";
import { DEG, identity, matrix, turned, vector } from "../support/matrix";
import { expectAllNear, expectNear } from "../support/near";
import { Random } from "../support/random";

const TRIALS = 200;
const q = Quaternion.reserve();
const angle_rad = Vec3.reserve();

describe("a quaternion", () => {
  it("is (0, 0, 0.2588, 0.9659) for a yaw of +30°, which puts the old x axis to the left", () => {
    q.setRotation(vec3(vector(0, 0, 30 * DEG)));
    expectAllNear(fromQuaternion(q), matrix(4, [0, 0, 0.2588, 0.9659]), 5e-5);
    expectAllNear(dcmOf(q).times(vector(1, 0, 0)), vector(sqrt(0.75), -0.5, 0), 1e-15);
  });

  it("has the direction cosines of Rodrigues' formula", () => {
    const random = new Random(1);
    for (let trial = 0; trial < TRIALS; trial++) {
      const rotation = random.rotation();
      expectAllNear(dcmOf(quaternion(rotation)), turned(rotation), 2e-15);
    }
  });

  it("multiplies in the order of its matrices, and in place", () => {
    const random = new Random(2);
    for (let trial = 0; trial < TRIALS; trial++) {
      const first = random.rotation();
      const second = random.rotation();
      const expected = turned(second).times(turned(first));
      q.copy(quaternion(second));
      q.setProduct(q, quaternion(first));
      expectAllNear(dcmOf(q), expected, 4e-15);
      q.copy(quaternion(first));
      q.turn(vec3(second));
      expectAllNear(dcmOf(q), expected, 4e-15);
      q.setInverse(q);
      expectAllNear(dcmOf(q), expected.transposed(), 4e-15);
    }
  });

  it("comes from a rotation vector of any size to the last bits, and returns it", () => {
    const random = new Random(3);
    for (let angle: f64 = 1e-12; angle < Math.PI; angle *= 1.1) {
      const rotation = random.direction().scaled(angle);
      q.setRotation(vec3(rotation));
      expectAllNear(fromVec3(q.vector), fromVec3(quaternion(rotation).vector), 4e-16 * angle);
      expectNear(q.w, Math.cos(angle / 2), 5e-16);
      q.toRotation(angle_rad);
      expectAllNear(fromVec3(angle_rad), rotation, 1e-15 * angle);
    }
  });

  it("gives the shorter way round, and no turn for either identity", () => {
    quaternion(vector(0, 350 * DEG, 0)).toRotation(angle_rad);
    expectAllNear(fromVec3(angle_rad), vector(0, -10 * DEG, 0), 1e-15);
    for (let w = -1; w <= 1; w += 2) {
      q.set(0, 0, 0, w);
      q.toRotation(angle_rad);
      expect(angle_rad.norm()).toBe(0);
    }
  });

  it("comes back from its direction cosines at any attitude", () => {
    const random = new Random(4);
    for (let trial = 0; trial < TRIALS; trial++) {
      const dcm = random.dcm();
      q.setDcm(mat3(dcm));
      expectAllNear(dcmOf(q), dcm, 3e-15);
    }
  });

  it("loses nothing at and near half a turn", () => {
    const random = new Random(5);
    const axes = [identity(3).row(0), identity(3).row(1), identity(3).row(2)];
    axes.push(vector(1, -1, 0).unit());
    axes.push(vector(1, 1, 1).unit());
    for (let i = 0; i < 20; i++) axes.push(random.direction());
    for (let i = 0; i < 2 * axes.length; i++) {
      const dcm = turned(axes[i / 2].scaled(Math.PI - 1e-9 * (i % 2)));
      q.setDcm(mat3(dcm));
      expectAllNear(dcmOf(q), dcm, 3e-15);
      q.toRotation(angle_rad);
      expectAllNear(turned(fromVec3(angle_rad)), dcm, 3e-15);
    }
  });
});
