import { biasMapVariance_m2, derive, parameters } from "../../../assembly/config/parameters";
import { Vec3 } from "../../../assembly/math/vec3";
import * as biasMap from "../../../assembly/sensors/bias-map";
import * as noise from "../../../assembly/sensors/phase-noise";
import { fromVec3, restoreDefaultParameters, vec3 } from "../support/flight-values";
import { DEG, lineOfSight, Matrix, vector } from "../support/matrix";
import { expectAllNear, expectNear } from "../support/near";
import { Random } from "../support/random";

function factorial(n: i32): f64 {
  return n <= 1 ? 1 : n * factorial(n - 1);
}

/** Schmidt's semi-normalised Legendre function, from its explicit series. */
function legendre(n: i32, m: i32, elevation_rad: f64): f64 {
  let sum: f64 = 0;
  for (let k = 0; 2 * k <= n - m; k++) {
    const power = n - m - 2 * k;
    const size = factorial(2 * n - 2 * k) / (factorial(k) * factorial(n - k) * factorial(power));
    sum += (k % 2 == 0 ? size : -size) * Math.sin(elevation_rad) ** power;
  }
  const norm = sqrt(((m == 0 ? 1 : 2) * factorial(n - m)) / factorial(n + m));
  return (norm * sum * Math.cos(elevation_rad) ** m) / 2.0 ** n;
}

function harmonics(azimuth_rad: f64, elevation_rad: f64): f64[] {
  const terms: f64[] = [];
  for (let n = 0; n <= 5; n++) {
    terms.push(legendre(n, 0, elevation_rad));
    for (let m = 1; m <= n; m++) {
      terms.push(legendre(n, m, elevation_rad) * Math.cos(m * azimuth_rad));
      terms.push(legendre(n, m, elevation_rad) * Math.sin(m * azimuth_rad));
    }
  }
  return terms;
}

function mapped(los_B: Matrix): Matrix {
  const bias_m = Vec3.reserve();
  biasMap.evaluate(bias_m, vec3(los_B));
  return fromVec3(bias_m);
}

describe("the bias map", () => {
  beforeEach(restoreDefaultParameters);

  it("gives each baseline the closed-form harmonics in the documented order, poles included", () => {
    const random = new Random(1);
    for (let index = 0; index < 3 * 36; index++) {
      restoreDefaultParameters();
      parameters.bias_map_m.set(index, 0.01);
      derive();
      for (let trial = 0; trial < 5; trial++) {
        const azimuth_deg = random.uniform(0, 360);
        const elevation_deg = trial == 0 ? 90 : random.uniform(-90, 90);
        const expected = new Matrix(3, 1);
        const harmonic = harmonics(azimuth_deg * DEG, elevation_deg * DEG)[index % 36];
        expected.put(index / 36, 0, 0.01 * harmonic);
        expectAllNear(mapped(lineOfSight(azimuth_deg, elevation_deg)), expected, 1e-16);
      }
    }
  });

  it("is zero by default", () => {
    expectAllNear(mapped(lineOfSight(30, 40)), vector(0, 0, 0), 0);
  });

  it("is summed up by its mean square over the sphere", () => {
    const RINGS = 200;
    const SPOKES = 12;
    const random = new Random(2);
    for (let i = 0; i < 36; i++) parameters.bias_map_m.set(36 + i, random.normal(0.003));
    parameters.bias_map_m.set(72, 0.001);
    derive();
    let sum_m2: f64 = 0;
    for (let i = 0; i < RINGS * SPOKES; i++) {
      const elevation_deg = Math.asin(<f64>(2 * (i / SPOKES) + 1) / RINGS - 1) / DEG;
      sum_m2 += mapped(lineOfSight(30 * i, elevation_deg)).at(1) ** 2;
    }
    expectNear(sum_m2 / (RINGS * SPOKES) / biasMapVariance_m2, 1, 1e-3);
  });
});

function whiteSigma_m(elevation_deg: f64): f64 {
  return sqrt(noise.whiteVariance_m2(vec3(lineOfSight(70, elevation_deg))));
}

describe("the phase noise", () => {
  beforeEach(() => {
    restoreDefaultParameters();
    for (let i = 0; i < 10; i++) parameters.white_noise_m.set(i, 0.012 / (i + 1));
    derive();
  });

  it("has the table's sigma every 10° of elevation, and a straight line between", () => {
    for (let i = 0; i < 10; i++) expectNear(whiteSigma_m(10 * i), 0.012 / (i + 1), 1e-15);
    expectNear(whiteSigma_m(12.5), 0.0055, 1e-15);
  });

  it("keeps the table's ends below the antenna plane, and where rounding passes the zenith", () => {
    expectNear(whiteSigma_m(-40), 0.012, 1e-15);
    expectNear(noise.whiteVariance_m2(vec3(vector(0, 0, -1 - 1e-15))), 0.0012 ** 2, 1e-18);
  });

  it("follows the correlated table even where the white one is flat", () => {
    restoreDefaultParameters();
    parameters.correlated_noise_m.set(9, 0.0015);
    derive();
    expectNear(noise.correlatedVariance_m2(vec3(lineOfSight(0, 85))), 0.0035 ** 2, 1e-17);
  });

  it("totals all four errors, and is at its worst for the noisiest entry from 10° up", () => {
    const rest_m2 = 0.0055 ** 2 + 0.0013 ** 2 + 0.001 ** 2;
    expectNear(noise.totalVariance_m2(vec3(lineOfSight(0, 20))), 0.004 ** 2 + rest_m2, 1e-17);
    expectNear(noise.worstVariance_m2(), 0.006 ** 2 + rest_m2, 1e-17);
  });
});
