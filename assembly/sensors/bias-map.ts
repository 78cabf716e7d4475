// The body-fixed part of multipath and phase centre error (thesis 2.2.4), as real spherical
// harmonics to degree 5: Schmidt semi-normalised, about the antennas' axis, azimuth from +x to +y.
import { hasBiasMap, parameters } from "../config/parameters";
import { BIAS_MAP_TERMS, MAX_BASELINES } from "../generated/constants";
import { F64_BYTES, Floats } from "../math/arrays";
import { sparseDot } from "../math/symmetric";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";

const DEGREE: i32 = 5;
const MAP_COST: i32 = 400;

const harmonics = changetype<Floats>(memory.data(BIAS_MAP_TERMS * F64_BYTES));

export function cost(): i32 {
  return hasBiasMap ? MAP_COST : 0;
}

/** The phase error of each baseline along a line of sight. */
export function evaluate(bias_m: Vec3, los_B: Vec3): void {
  bias_m.clear();
  if (!hasBiasMap) return;
  work.spend(MAP_COST);
  fillHarmonics(los_B);
  for (let i = 0; i < MAX_BASELINES; i++) {
    bias_m[i] = sparseDot(
      parameters.bias_map_m.from(i * BIAS_MAP_TERMS),
      harmonics,
      BIAS_MAP_TERMS,
    );
  }
}

/** The powers of x + iy carry both the azimuth and cosᵐ(elevation), so no angle is ever formed. */
function fillHarmonics(los_B: Vec3): void {
  const up = -los_B.z;
  let real: f64 = 1;
  let imaginary: f64 = 0;
  let sectoral: f64 = 1;
  for (let m = 0; m <= DEGREE; m++) {
    if (m > 1) sectoral *= sqrt(<f64>(2 * m - 1) / <f64>(2 * m));
    let legendre = sectoral;
    let previousTerm: f64 = 0;
    for (let n = m; n <= DEGREE; n++) {
      harmonics[n * n + max(2 * m - 1, 0)] = legendre * real;
      if (m > 0) harmonics[n * n + 2 * m] = legendre * imaginary;
      if (n == DEGREE) break;
      const root = sqrt(<f64>((n + 1) * (n + 1) - m * m));
      const next = (<f64>(2 * n + 1) * up * legendre - previousTerm) / root;
      previousTerm = root * legendre;
      legendre = next;
    }
    const turned = real * los_B.x - imaginary * los_B.y;
    imaginary = real * los_B.y + imaginary * los_B.x;
    real = turned;
  }
}
