/** The chi-square distribution, for any positive number of degrees of freedom. */

const BISECTIONS = 50;
/** From here on, three terms of Stirling's series are good to 1e-10. */
const STIRLING_FROM = 10;

/** The value that a chi-square variable stays below with this probability, of up to 0.9999. */
export function chiSquareQuantile(probability: number, dof: number): number {
  let low = 0;
  let high = dof + 5 * Math.sqrt(2 * dof) + 20;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (lowerGamma(dof / 2, middle / 2) < probability) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The regularised lower incomplete gamma function, by its power series. */
function lowerGamma(a: number, x: number): number {
  let term = 1;
  let sum = 1;
  for (let n = 1; term > sum * Number.EPSILON; n++) sum += term *= x / (a + n);
  return sum * Math.exp(a * Math.log(x) - x - logGamma(a + 1));
}

function logGamma(x: number): number {
  if (x < STIRLING_FROM) return logGamma(x + 1) - Math.log(x);
  const series = 1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5);
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + series;
}
