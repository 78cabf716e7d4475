import { parameters } from "../../../assembly/config/parameters";
import { Sky } from "../../../assembly/navigation/sky";
import { fromMat3, fromVec3, vec3, WAVELENGTH_M } from "../support/flight-values";
import { equicorrelated, identity, lineOfSight, Matrix, turned } from "../support/matrix";
import { Random } from "../support/random";
import { skyOf } from "../support/sky";

/** The default white, correlated, line bias and length errors together. */
export const SIGMA_M = sqrt(0.005 ** 2 + 0.0055 ** 2 + 0.0013 ** 2 + 0.001 ** 2);

export class Solution {
  dcm_BI: Matrix = identity(3);
  covariance: Matrix = identity(3);
  chiSquare: f64 = 0;
}

/** The phases of well-spread satellites, each known only within a wavelength. */
export function observe(random: Random, dcm_BI: Matrix, satellites: i32, sigma_m: f64): Sky {
  const lines_I: Matrix[] = [];
  for (let i = 0; i < satellites; i++) {
    const azimuth_deg = (360.0 * (i + random.uniform(0, 0.6))) / (satellites - 1);
    const elevation_deg = i == 0 ? random.uniform(65, 90) : random.uniform(10, 45);
    lines_I.push(dcm_BI.transposed().times(lineOfSight(azimuth_deg, elevation_deg)));
  }
  const sky = skyOf(lines_I);
  for (let i = 0; i < satellites; i++) {
    const phases_m = fromMat3(parameters.baselines_B_m).times(dcm_BI.times(lines_I[i]));
    const master_m = random.normal(sigma_m * Math.SQRT1_2);
    for (let j = 0; j < 3; j++) {
      phases_m.values[j] = wrapped(
        phases_m.at(j) + master_m - random.normal(sigma_m * Math.SQRT1_2),
      );
    }
    sky.at(i).phase_m.copy(vec3(phases_m));
  }
  return sky;
}

export function wrapped(range_m: f64): f64 {
  return range_m - WAVELENGTH_M * nearest(range_m / WAVELENGTH_M);
}

/** One step of generalised least squares, with the integers that are nearest at the given attitude. */
export function denseStep(sky: Sky, dcm_BI: Matrix): Solution {
  const baselines_B = fromMat3(parameters.baselines_B_m);
  let rows = 0;
  for (let i = 0; i < sky.count; i++) rows += popcnt(sky.at(i).baselines);
  const H = new Matrix(rows, 3);
  const weight = new Matrix(rows, rows);
  const residuals = new Matrix(rows, 1);
  for (let i = 0, row = 0; i < sky.count; i++) {
    const sighting = sky.at(i);
    const los_B = dcm_BI.times(fromVec3(sighting.los_I));
    const noise = equicorrelated(popcnt(sighting.baselines), 0.5).scaled(SIGMA_M * SIGMA_M);
    weight.putBlock(row, row, noise.inverse());
    for (let j = 0; j < 3; j++) {
      if (!(sighting.baselines & (1 << j))) continue;
      H.putBlock(row, 0, baselines_B.row(j).cross(los_B).transposed());
      residuals.put(row++, 0, wrapped(sighting.phase_m[j] - baselines_B.row(j).dot(los_B)));
    }
  }
  const covariance = H.transposed().around(weight).inverse();
  const step = covariance.times(H.transposed().times(weight.times(residuals)));
  const left = residuals.minus(H.times(step));
  return {
    dcm_BI: turned(step).times(dcm_BI),
    covariance,
    chiSquare: left.dot(weight.times(left)),
  };
}
