import type { Vec3 } from "../common/vector.js";

const MAX_DEGREE = 5;

/**
 * The 36 real spherical harmonics of a direction: Schmidt semi-normalised, with no Condon-Shortley
 * phase, the pole on body −z and azimuth from +x towards +y. For each degree n the order is
 * C(n,0), then C(n,m) and S(n,m) for m = 1 … n.
 */
export function sphericalHarmonics([x, y, z]: Vec3): number[] {
  const sinElevation = -z;
  const cosElevation = Math.hypot(x, y);
  const azimuth_rad = Math.atan2(y, x);
  const terms = new Array<number>((MAX_DEGREE + 1) ** 2).fill(0);

  let sectoral = 1;
  for (let m = 0; m <= MAX_DEGREE; m++) {
    // Order 0 lacks the √2 of the others, which cancels this root at order 1.
    if (m > 0) sectoral *= cosElevation * (m === 1 ? 1 : Math.sqrt(1 - 1 / (2 * m)));
    let below = 0;
    let legendre = sectoral;
    for (let n = m; n <= MAX_DEGREE; n++) {
      if (m === 0) {
        terms[n * n] = legendre;
      } else {
        terms[n * n + 2 * m - 1] = legendre * Math.cos(m * azimuth_rad);
        terms[n * n + 2 * m] = legendre * Math.sin(m * azimuth_rad);
      }
      const above = (2 * n + 1) * sinElevation * legendre - Math.sqrt(n * n - m * m) * below;
      below = legendre;
      legendre = above / Math.sqrt((n + 1) ** 2 - m * m);
    }
  }
  return terms;
}

/** In the unit of the coefficients. */
export function evaluateMap(coefficients: readonly number[], sight_B: Vec3): number {
  return sphericalHarmonics(sight_B).reduce(
    (sum, term, index) => sum + term * coefficients[index],
    0,
  );
}
