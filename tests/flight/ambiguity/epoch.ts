import { ALL, Remedy, Variant } from "../../../assembly/ambiguity/variants";
import { parameters } from "../../../assembly/config/parameters";
import { Sky } from "../../../assembly/navigation/sky";
import { blank, fromMat3, fromVec3, WAVELENGTH_M } from "../support/flight-values";
import { equicorrelated, identity, lineOfSight, Matrix, turned, vector } from "../support/matrix";
import { Random } from "../support/random";
import { skyOf } from "../support/sky";

/** The default white, correlated, line bias and length errors together. */
export const SIGMA_M = sqrt(0.005 ** 2 + 0.0055 ** 2 + 0.0013 ** 2 + 0.001 ** 2);

export class Solution {
  dcm_BI: Matrix = identity(3);
  covariance: Matrix = identity(3);
  chiSquare: f64 = 0;
}

/** How an array differs from the stated one. */
export class Build {
  stretch: Matrix = vector(1, 1, 1);
  offset_m: Matrix = vector(0, 0, 0);

  baseline_B(index: i32): Matrix {
    return fromMat3(parameters.baselines_B_m).row(index).scaled(this.stretch.at(index));
  }

  phase_m(index: i32, los_B: Matrix): f64 {
    return this.baseline_B(index).dot(los_B) + this.offset_m.at(index);
  }
}

const AS_STATED = new Build();

/** The hardware as stated, with these bit masks of what to use. */
export function plainVariant(baselines: i32 = ALL, sightings: i32 = ALL): Variant {
  const variant = blank<Variant>();
  variant.set(0, Remedy.NONE, 0);
  variant.baselines = baselines;
  variant.sightings = sightings;
  return variant;
}

/** The phases of well-spread satellites, each known only within a wavelength. */
export function observe(
  random: Random,
  dcm_BI: Matrix,
  satellites: i32,
  sigma_m: f64,
  build: Build = AS_STATED,
): Sky {
  const lines_I: Matrix[] = [];
  for (let i = 0; i < satellites; i++) {
    const azimuth_deg = (360.0 * (i + random.uniform(0, 0.6))) / (satellites - 1);
    const elevation_deg = i == 0 ? random.uniform(65, 90) : random.uniform(10, 45);
    lines_I.push(dcm_BI.transposed().times(lineOfSight(azimuth_deg, elevation_deg)));
  }
  const sky = skyOf(lines_I);
  for (let i = 0; i < satellites; i++) {
    const los_B = dcm_BI.times(lines_I[i]);
    const master_m = random.normal(sigma_m * Math.SQRT1_2);
    for (let j = 0; j < 3; j++) {
      const noise_m = master_m - random.normal(sigma_m * Math.SQRT1_2);
      sky.at(i).phase_m.setComponent(j, wrapped(build.phase_m(j, los_B) + noise_m));
    }
  }
  return sky;
}

export function wrapped(range_m: f64): f64 {
  return range_m - WAVELENGTH_M * nearest(range_m / WAVELENGTH_M);
}

/** An epoch's phases about an attitude and a build, with the integers that are nearest there. */
export class Equations {
  /** Sensitivities to the attitude, and to each baseline's length and offset. */
  readonly attitude: Matrix;
  readonly lengths: Matrix;
  readonly offsets: Matrix;
  readonly weight: Matrix;
  readonly residuals: Matrix;

  constructor(sky: Sky, dcm_BI: Matrix, build: Build = AS_STATED) {
    let rows = 0;
    for (let i = 0; i < sky.count; i++) rows += popcnt(sky.at(i).baselines);
    this.attitude = new Matrix(rows, 3);
    this.lengths = new Matrix(rows, 3);
    this.offsets = new Matrix(rows, 3);
    this.weight = new Matrix(rows, rows);
    this.residuals = new Matrix(rows, 1);
    for (let i = 0, row = 0; i < sky.count; i++) {
      const sighting = sky.at(i);
      const los_B = dcm_BI.times(fromVec3(sighting.los_I));
      const noise = equicorrelated(popcnt(sighting.baselines), 0.5).scaled(SIGMA_M * SIGMA_M);
      this.weight.putBlock(row, row, noise.inverse());
      for (let j = 0; j < 3; j++) {
        if (!((<i32>sighting.baselines) & (1 << j))) continue;
        const baseline_B = build.baseline_B(j);
        const predicted_m = baseline_B.dot(los_B) + build.offset_m.at(j);
        this.attitude.putBlock(row, 0, baseline_B.cross(los_B).transposed());
        this.lengths.put(row, j, baseline_B.dot(los_B) / baseline_B.norm());
        this.offsets.put(row, j, 1);
        this.residuals.put(row++, 0, wrapped(sighting.phase_m[j] - predicted_m));
      }
    }
  }
}

/** Generalised least squares for the unknowns whose sensitivities are given. */
export class LeastSquares {
  readonly covariance: Matrix;
  readonly step: Matrix;
  readonly chiSquare: f64;

  constructor(equations: Equations, H: Matrix) {
    const weight = equations.weight;
    const covariance = H.transposed().around(weight).inverse();
    const step = covariance.times(H.transposed().times(weight.times(equations.residuals)));
    const left = equations.residuals.minus(H.times(step));
    this.covariance = covariance;
    this.step = step;
    this.chiSquare = left.dot(weight.times(left));
  }
}

/** One step for the attitude alone. */
export function denseStep(sky: Sky, dcm_BI: Matrix): Solution {
  const equations = new Equations(sky, dcm_BI);
  const fit = new LeastSquares(equations, equations.attitude);
  return {
    dcm_BI: turned(fit.step).times(dcm_BI),
    covariance: fit.covariance,
    chiSquare: fit.chiSquare,
  };
}
