// How often would random phases fit this well? The answer does not depend on the stated noise.
//
// Modulo their integers, n phases are a point in a cell. The k unknowns trace a surface through it,
// and random phases come within r of that surface with the probability
//
//   chance = (area of the surface) × (volume of a ball of radius r in n − k dimensions) / (the cell's)
//
// all measured in sigmas. The resolver works in −ln chance, which it calls evidence.
import { ln } from "../math/scalar";

/** Leaves room for one more factor of any size that the parameters allow. */
const MAX_PRODUCT: f64 = 1e200;

/** The square of cell over area, as a logarithm and a product that has yet to join it. */
let logarithm: f64 = 0;
let product: f64 = 1;

export function clear(): void {
  logarithm = 0;
  product = 1;
}

/** The cell gains a dimension, whose length in sigmas has this square. */
export function extendCell(squared: f64): void {
  product *= squared;
  if (product < MAX_PRODUCT) return;
  logarithm += ln(product);
  product = 1;
}

/** The same for the surface. */
export function extendSurface(squared: f64): void {
  product /= squared;
}

/** Of a fit that leaves this squared residual, in so many dimensions. */
export function evidence(chiSquare: f64, freedom: i32): f64 {
  if (freedom < 1) return 0;
  // The ball's volume is (π r²)ʰ / h!, with Gosper's form of Stirling's series for the factorial.
  const h = 0.5 * <f64>freedom;
  const ball = h * (1 + ln((Math.PI * chiSquare) / h));
  return 0.5 * (logarithm + ln(product * Math.PI * (2 * h + 1.0 / 3))) - ball;
}
