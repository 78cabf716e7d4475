import * as search from "../../../assembly/ambiguity/attitude-search";
import * as pointSolution from "../../../assembly/ambiguity/point-solution";
import { Progress } from "../../../assembly/ambiguity/sphere-search";
import * as work from "../../../assembly/math/work";
import { parameters } from "../../../assembly/config/parameters";
import { Mat3 } from "../../../assembly/math/mat3";
import { Quaternion } from "../../../assembly/math/quaternion";
import { Vec3 } from "../../../assembly/math/vec3";
import { Sky } from "../../../assembly/navigation/sky";
import {
  dcmOf,
  fromMat3,
  restoreDefaultParameters,
  useBaselines,
  WAVELENGTH_M,
} from "../support/flight-values";
import { lineOfSight, Matrix, matrix } from "../support/matrix";
import { expectAllNear, expectNear } from "../support/near";
import { Random } from "../support/random";
import { skyOf } from "../support/sky";
import { NON_PLANAR_ARRAY, squareArray } from "../support/spacecraft";
import { denseStep, observe, plainVariant, SIGMA_M, Solution } from "./epoch";

const ALL = -1;
/** Inside every gate on the way, so an attitude that fits this well must be listed. */
const GOOD_FIT: f64 = 18;
/** No attitude is more than 0.09 rad from this grid, which is 55 mm on the longest baseline. */
const GRID_RAD: f64 = 0.1;
const GRID_RMS_M: f64 = 0.03;

let pauses = 0;

function list(sky: Sky, allowance: i32 = i32.MAX_VALUE, baselines: i32 = ALL): Solution[] {
  const found: Solution[] = [];
  expect(search.open(sky, plainVariant(baselines))).toBe(true);
  pauses = 0;
  for (let progress = Progress.PAUSED; progress != Progress.EXHAUSTED;) {
    work.grant(allowance);
    progress = search.next(sky);
    if (progress == Progress.PAUSED) pauses++;
    if (progress != Progress.FOUND) continue;
    found.push({ dcm_BI: dcmOf(search.q_BI), chiSquare: pointSolution.chiSquare });
  }
  return found;
}

/** A hash of the integers that are nearest at an attitude; 0 if they leave large residuals. */
function integersAt(sky: Sky, dcm_BI: Mat3): i64 {
  const ranges_m = Vec3.reserve();
  let room_m2 = 3 * sky.count * GRID_RMS_M * GRID_RMS_M;
  let hash: i64 = 1;
  for (let i = 0; i < sky.count && room_m2 > 0; i++) {
    dcm_BI.apply(ranges_m, sky.at(i).los_I);
    parameters.baselines_B_m.apply(ranges_m, ranges_m);
    ranges_m.setDifference(ranges_m, sky.at(i).phase_m);
    for (let j = 0; j < 3; j++) {
      if (!((<i32>sky.at(i).baselines) & (1 << j))) continue;
      const cycles = nearest(ranges_m[j] / WAVELENGTH_M);
      const residual_m = ranges_m[j] - cycles * WAVELENGTH_M;
      room_m2 -= residual_m * residual_m;
      hash = 31 * hash + <i64>cycles;
    }
  }
  return room_m2 > 0 ? hash : 0;
}

/** Runs least squares from every attitude of a grid that covers them all, once for each set of integers. */
function bruteForce(sky: Sky): Solution[] {
  const reach = <i32>ceil(Math.PI / GRID_RAD);
  const angle_rad = Vec3.reserve();
  const q_BI = Quaternion.reserve();
  const dcm_BI = Mat3.reserve();
  const tried = new Set<i64>();
  const fits: Solution[] = [];
  for (let x = -reach; x <= reach; x++) {
    for (let y = -reach; y <= reach; y++) {
      for (let z = -reach; z <= reach; z++) {
        angle_rad.set(x * GRID_RAD, y * GRID_RAD, z * GRID_RAD);
        if (angle_rad.norm() > Math.PI + GRID_RAD) continue;
        q_BI.setRotation(angle_rad);
        q_BI.toDcm(dcm_BI);
        const integers = integersAt(sky, dcm_BI);
        if (integers == 0 || tried.has(integers)) continue;
        tried.add(integers);
        const rough = denseStep(sky, fromMat3(dcm_BI));
        if (rough.chiSquare > 3 * GOOD_FIT) continue;
        const fit = denseStep(sky, rough.dcm_BI);
        if (matches(fit.dcm_BI, fits).length == 0) fits.push(fit);
      }
    }
  }
  return fits;
}

function matches(dcm_BI: Matrix, among: Solution[], tolerance_rad: f64 = 0.005): Solution[] {
  const near: Solution[] = [];
  for (let i = 0; i < among.length; i++) {
    if (among[i].dcm_BI.minus(dcm_BI).largest() < tolerance_rad) near.push(among[i]);
  }
  return near;
}

/** Each good fit in one list is in the other once, with the same χ². Returns how many there are. */
function expectGoodFitsAmong(fits: Solution[], others: Solution[]): i32 {
  let count = 0;
  for (let i = 0; i < fits.length; i++) {
    if (fits[i].chiSquare > GOOD_FIT) continue;
    const same = matches(fits[i].dcm_BI, others);
    expect(same.length).toBe(1);
    expectNear(same[0].chiSquare, fits[i].chiSquare, 0.5);
    count++;
  }
  return count;
}

/** Four satellites leave false attitudes that fit well, and more where phases are missing. */
function expectBruteForce(seed: i32, baselines_B_m: Matrix): void {
  const TRIALS = 6;
  const random = new Random(seed);
  useBaselines(baselines_B_m);
  let compared = 0;
  for (let trial = 0; trial < TRIALS; trial++) {
    const sky = observe(random, random.dcm(), 4, SIGMA_M);
    if (trial % 2 == 1) sky.at(1).baselines = sky.at(2).baselines = sky.at(3).baselines = 0b011;
    const expected = bruteForce(sky);
    const found = list(sky);
    compared += expectGoodFitsAmong(expected, found);
    expectGoodFitsAmong(found, expected);
  }
  expect(compared).toBeGreaterThan(TRIALS);
}

describe("the search for attitudes", () => {
  beforeEach(restoreDefaultParameters);

  it("lists the good fits that brute force does, on a square", () => {
    expectBruteForce(1, squareArray(0.35));
  });

  it("lists the good fits that brute force does, on an array that is not planar", () => {
    expectBruteForce(2, NON_PLANAR_ARRAY.scaled(0.7));
  });

  it("lists the true attitude, whatever the array, the attitude and the number of satellites", () => {
    const random = new Random(3);
    const arrays = [squareArray(0.6), squareArray(1), NON_PLANAR_ARRAY, NON_PLANAR_ARRAY.scaled(2)];
    for (let trial = 0; trial < 120; trial++) {
      useBaselines(arrays[trial % arrays.length]);
      const dcm_BI = random.dcm();
      const sky = observe(random, dcm_BI, random.integer(5, 12), SIGMA_M);
      expect(matches(denseStep(sky, dcm_BI).dcm_BI, list(sky)).length).toBe(1);
    }
  });

  it("finds the attitude from any two baselines when the third is wrong", () => {
    const random = new Random(4);
    for (let faulty = 0; faulty < 3; faulty++) {
      const dcm_BI = random.dcm();
      const sky = observe(random, dcm_BI, 6, 0);
      for (let i = 0; i < 6; i++) sky.at(i).phase_m.setComponent(faulty, random.normal(0.1));
      expect(matches(dcm_BI, list(sky, i32.MAX_VALUE, ~(1 << faulty)), 1e-9).length).toBe(1);
    }
  });

  it("gives the same list when it must pause after every step", () => {
    const random = new Random(5);
    const sky = observe(random, random.dcm(), 4, SIGMA_M);
    const whole = list(sky);
    const paused = list(sky, search.longestStep(sky, plainVariant()) + 1);
    expect(pauses).toBeGreaterThan(1000);
    expect(whole.length).toBeGreaterThan(3);
    expect(paused.length).toBe(whole.length);
    for (let i = 0; i < whole.length; i++) expectAllNear(paused[i].dcm_BI, whole[i].dcm_BI, 0);
  });

  it("does not open with three satellites, one baseline or two that are parallel", () => {
    const random = new Random(6);
    useBaselines(matrix(3, [0.5, 0, 0, 1, 0, 0, 0, 0.7, 0]));
    const sky = observe(random, random.dcm(), 6, SIGMA_M);
    expect(search.open(sky, plainVariant(0b101))).toBe(true);
    expect(search.open(sky, plainVariant(ALL, 0b000111))).toBe(false);
    expect(search.open(sky, plainVariant(0b100))).toBe(false);
    expect(search.open(sky, plainVariant(0b011))).toBe(false);
  });

  it("does not open under a sky so flat that it could miss the truth", () => {
    const lines: Matrix[] = [];
    for (let i = 0; i < 6; i++) lines.push(lineOfSight(60 * i, i % 2 == 0 ? 1 : 3));
    expect(search.open(skyOf(lines), plainVariant())).toBe(false);
  });
});
