import * as pointSolution from "../../../assembly/ambiguity/point-solution";
import { derive, parameters } from "../../../assembly/config/parameters";
import { Quaternion } from "../../../assembly/math/quaternion";
import { Sky } from "../../../assembly/navigation/sky";
import {
  dcmOf,
  fromMat3,
  fromVec3,
  mat3,
  restoreDefaultParameters,
  useBaselines,
  vec3,
  WAVELENGTH_M,
} from "../support/flight-values";
import { Matrix, turnBetween, turned, vector } from "../support/matrix";
import { expectAllNear, expectNear } from "../support/near";
import { Random } from "../support/random";
import { NON_PLANAR_ARRAY } from "../support/spacecraft";
import {
  Build,
  denseStep,
  Equations,
  LeastSquares,
  observe,
  plainVariant,
  SIGMA_M,
  wrapped,
} from "./epoch";

const ALL = -1;
const q_BI = Quaternion.reserve();

function solveFrom(
  guess_BI: Matrix,
  sky: Sky,
  steps: i32,
  baselines: i32 = ALL,
  sightings: i32 = ALL,
): bool {
  q_BI.setDcm(mat3(guess_BI));
  for (let i = 0; i < steps; i++) {
    if (!pointSolution.improve(q_BI, sky, plainVariant(baselines, sightings))) return false;
  }
  return true;
}

/** The step starts a little off in the attitude and the lengths, and knows nothing of the offsets. */
function expectDenseStep(seed: i32, freeLengths: bool, freeOffsets: bool): void {
  const random = new Random(seed);
  const variant = plainVariant();
  variant.freeLengths = freeLengths;
  variant.freeOffsets = freeOffsets;
  for (let trial = 0; trial < 20; trial++) {
    const build = new Build();
    if (freeLengths) build.stretch = build.stretch.plus(random.vector(0.2));
    if (freeOffsets) build.offset_m = random.vector(WAVELENGTH_M);
    const dcm_BI = random.dcm();
    const sky = observe(random, dcm_BI, random.integer(6, 12), SIGMA_M, build);
    for (let i = 5; i < sky.count; i++) sky.at(i).baselines = <u8>random.integer(1, 7);
    if (freeLengths) build.stretch = build.stretch.plus(random.vector(0.01));
    const guess_BI = turned(random.vector(0.01)).times(dcm_BI);
    const equations = new Equations(sky, guess_BI, build);
    let H = equations.attitude;
    if (freeLengths) H = H.beside(equations.lengths);
    if (freeOffsets) H = H.beside(equations.offsets);
    const expected = new LeastSquares(equations, H);

    q_BI.setDcm(mat3(guess_BI));
    pointSolution.stretch.copy(vec3(build.stretch));
    expect(pointSolution.improve(q_BI, sky, variant)).toBe(true);
    expectAllNear(dcmOf(q_BI), turned(expected.step.block(0, 0, 3, 1)).times(guess_BI), 1e-12);
    expectAllNear(fromMat3(pointSolution.covariance), expected.covariance.block(0, 0, 3, 3), 1e-14);
    expectNear(pointSolution.chiSquare, expected.chiSquare, 1e-9);
    expect(pointSolution.freedom).toBe(H.rows - H.columns);
    for (let i = 0; i < 3; i++) {
      const longer_m =
        (pointSolution.stretch[i] - build.stretch.at(i)) * NON_PLANAR_ARRAY.row(i).norm();
      const shift_m = wrapped(pointSolution.offset_m[i] - build.offset_m.at(i));
      expectNear(longer_m, freeLengths ? expected.step.at(3 + i) : 0, 1e-12);
      expectNear(shift_m, freeOffsets ? expected.step.at(H.columns - 3 + i) : 0, 1e-12);
    }
  }
}

describe("the point solution", () => {
  beforeEach(() => {
    restoreDefaultParameters();
    useBaselines(NON_PLANAR_ARRAY);
    pointSolution.pin(0);
    pointSolution.stretch.set(1, 1, 1);
  });

  it("takes the step of dense generalised least squares, with phases missing", () => {
    const random = new Random(1);
    for (let trial = 0; trial < 30; trial++) {
      const dcm_BI = random.dcm();
      const sky = observe(random, dcm_BI, random.integer(4, 9), SIGMA_M);
      for (let i = 2; i < sky.count; i++) sky.at(i).baselines = <u8>random.integer(1, 7);
      const guess_BI = turned(random.vector(0.01)).times(dcm_BI);
      const expected = denseStep(sky, guess_BI);
      expect(solveFrom(guess_BI, sky, 1)).toBe(true);
      expectAllNear(dcmOf(q_BI), expected.dcm_BI, 1e-13);
      expectAllNear(fromMat3(pointSolution.covariance), expected.covariance, 1e-16);
      expectNear(pointSolution.chiSquare, expected.chiSquare, 1e-10);
    }
  });

  it("takes that step with unknown offsets of any size", () => {
    expectDenseStep(7, false, true);
  });

  it("takes that step with unknown lengths", () => {
    expectDenseStep(8, true, false);
  });

  it("takes that step with both unknown", () => {
    expectDenseStep(9, true, true);
  });

  it("has errors and a χ² of the sizes that it states", () => {
    const TRIALS = 400;
    const random = new Random(2);
    let chiSquare: f64 = 0;
    let normalisedError: f64 = 0;
    for (let trial = 0; trial < TRIALS; trial++) {
      const dcm_BI = random.dcm();
      solveFrom(dcm_BI, observe(random, dcm_BI, 6, SIGMA_M), 2);
      const error = turnBetween(dcm_BI, dcmOf(q_BI));
      normalisedError += error.dot(fromMat3(pointSolution.covariance).inverse().times(error));
      chiSquare += pointSolution.chiSquare;
    }
    expect(pointSolution.freedom).toBe(15);
    expectNear(chiSquare / TRIALS, 15, 0.8);
    expectNear(normalisedError / TRIALS, 3, 0.4);
  });

  it("is exact for exact phases, once it has taken out the bias map", () => {
    const random = new Random(3);
    const dcm_BI = random.dcm();
    const sky = observe(random, dcm_BI, 5, 0);
    parameters.bias_map_m.set(36 + 2, 0.02);
    derive();
    let lowest: f64 = 1;
    for (let i = 0; i < 5; i++) {
      const los_B = dcm_BI.times(fromVec3(sky.at(i).los_I));
      sky.at(i).phase_m.y += 0.02 * los_B.at(0);
      lowest = min(lowest, -los_B.at(2));
    }
    solveFrom(turned(vector(0.03, -0.02, 0.03)).times(dcm_BI), sky, 8);
    expectAllNear(dcmOf(q_BI), dcm_BI, 1e-12);
    for (let behind = 0; behind <= 1; behind++) {
      pointSolution.setHorizon(Math.asin(lowest) + (behind ? 1e-12 : -1e-12));
      solveFrom(dcmOf(q_BI), sky, 1);
      expect(pointSolution.behind).toBe(behind);
    }
  });

  it("ignores the baselines and satellites that it is told to", () => {
    const random = new Random(4);
    const dcm_BI = random.dcm();
    const sky = observe(random, dcm_BI, 6, 0);
    sky.at(0).phase_m.y += 0.05;
    sky.at(3).phase_m.x += 0.05;
    solveFrom(dcm_BI, sky, 1, 0b101, ~(1 << 3));
    expectAllNear(dcmOf(q_BI), dcm_BI, 1e-12);
    expect(pointSolution.freedom).toBe(7);
  });

  it("recovers from 20° off only if the baselines' integers are pinned", () => {
    const random = new Random(5);
    const dcm_BI = random.dcm();
    const sky = observe(random, dcm_BI, 6, 0);
    const guess_BI = turned(vector(0.2, -0.2, 0.2)).times(dcm_BI);
    solveFrom(guess_BI, sky, 6);
    expect(dcmOf(q_BI).minus(dcm_BI).largest()).toBeGreaterThan(0.1);
    pointSolution.pinned_I.copy(mat3(NON_PLANAR_ARRAY.times(dcm_BI)));
    pointSolution.pin(0b111);
    solveFrom(guess_BI, sky, 6);
    expectAllNear(dcmOf(q_BI), dcm_BI, 1e-12);
  });

  it("leaves the attitude alone when one baseline or one satellite cannot show every axis", () => {
    const random = new Random(6);
    const dcm_BI = random.dcm();
    const sky = observe(random, dcm_BI, 6, SIGMA_M);
    expect(solveFrom(dcm_BI, sky, 1, 0b001)).toBe(false);
    expect(solveFrom(dcm_BI, sky, 1, ALL, 0b100)).toBe(false);
    expectAllNear(dcmOf(q_BI), dcm_BI, 1e-14);
  });
});
