// The body-fixed part of multipath and phase centre error (thesis 2.2.4), as real spherical
// harmonics to degree 5: Schmidt semi-normalised, about body −z, azimuth from +x to +y.
import { hasBiasMap, parameters } from "../config/parameters";
import { BIAS_MAP_TERMS, MAX_BASELINES } from "../generated/constants";
import { F64_BYTES, Floats } from "../math/arrays";
import { Vec3 } from "../math/vec3";
import * as work from "../math/work";

const DEGREE: i32 = 5;
const MAP_COST: i32 = 360;

/** For each step in degree of each order, the two factors of the Legendre functions' recurrence. */
const factors = changetype<Floats>(memory.data(DEGREE * (DEGREE + 1) * F64_BYTES, 8));
for (let m = 0, at = 0; m < DEGREE; m++) {
  for (let n = m; n < DEGREE; n++, at += 2) {
    const root = sqrt(<f64>((n + 1) * (n + 1) - m * m));
    factors[at] = <f64>(2 * n + 1) / root;
    factors[at + 1] = sqrt(<f64>(n * n - m * m)) / root;
  }
}
/** From one order's first function to the next's: 1, then √((2m − 1) / 2m). */
const GROWTHS = changetype<Floats>(
  memory.data<f64>([
    1, 0.8660254037844386, 0.9128709291752769, 0.9354143466934853, 0.9486832980505138,
  ]),
);

export function cost(): i32 {
  return hasBiasMap ? MAP_COST : 0;
}

/**
 * The phase error of each baseline along a line of sight. The powers of x + iy carry both the azimuth
 * and cosᵐ(elevation), so no angle is ever formed.
 */
export function evaluate(bias_m: Vec3, los_B: Vec3): void {
  bias_m.clear();
  if (!hasBiasMap) return;
  work.spend(MAP_COST);
  const up = -los_B.z;
  let real: f64 = 1;
  let imaginary: f64 = 0;
  let factor = factors;
  for (let m = 0; m <= DEGREE; m++) {
    let legendre: f64 = 1;
    let previous: f64 = 0;
    for (let n = m; n <= DEGREE; n++) {
      addTerm(bias_m, n * n + max(2 * m - 1, 0), legendre * real);
      if (m > 0) addTerm(bias_m, n * n + 2 * m, legendre * imaginary);
      if (n == DEGREE) break;
      const next = factor[0] * up * legendre - factor[1] * previous;
      factor = factor.from(2);
      previous = legendre;
      legendre = next;
    }
    if (m == DEGREE) break;
    const turned = (real * los_B.x - imaginary * los_B.y) * GROWTHS[m];
    imaginary = (real * los_B.y + imaginary * los_B.x) * GROWTHS[m];
    real = turned;
  }
}

function addTerm(bias_m: Vec3, term: i32, harmonic: f64): void {
  for (let i = 0; i < MAX_BASELINES; i++)
    bias_m[i] += parameters.bias_map_m[i * BIAS_MAP_TERMS + term] * harmonic;
}
