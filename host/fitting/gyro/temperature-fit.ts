/** The bias against temperature (section 2.3.3 of the thesis), by least squares. */
import { type Block, meanOf } from "./block-means.js";
import { fitMarkov, type Series } from "./markov-fit.js";

export interface TemperatureFit {
  /** The mean temperature, about which the terms are taken. */
  reference: number;
  range: [min: number, max: number];
  /** For each axis, in rad/s per unit of temperature and per square unit. */
  slopes: number[];
  curves: number[];
  /** Each slope in its own sigmas, allowing for the drift that could mimic it. */
  significances: number[];
  significant: boolean;
}

const MIN_BLOCKS = 5;
const SIGNIFICANT_SIGMAS = 4;
/** A parabola through a narrower range is not to be trusted outside it. */
const MIN_CURVE_RANGE_C = 10;

/** Null if the temperature does not vary. `series` has each axis's block means. */
export function fitTemperature(
  blocks: readonly Block[],
  series: readonly Series[],
  inDegrees: boolean,
): TemperatureFit | null {
  const temperatures = blocks.map(({ temperature }) => temperature);
  const range: [number, number] = [Math.min(...temperatures), Math.max(...temperatures)];
  if (blocks.length < MIN_BLOCKS || range[0] === range[1]) return null;

  const product = (a: readonly number[], b: readonly number[]): number =>
    meanOf(blocks, (_, at) => a[at] * b[at]);
  const reference = meanOf(blocks, ({ temperature }) => temperature);
  const linear = temperatures.map((temperature) => temperature - reference);
  // The part of the square that a constant and a slope cannot make, so that each is fitted alone.
  const spread = product(linear, linear);
  const skew = meanOf(blocks, (_, at) => linear[at] ** 3) / spread;
  const square = linear.map((warming) => warming * (warming - skew) - spread);

  const isClear = (sigmas: number): boolean => sigmas > SIGNIFICANT_SIGMAS;
  const mayCurve =
    inDegrees && range[1] - range[0] >= MIN_CURVE_RANGE_C && product(square, square) > 1;
  const curves = series.map((axis) =>
    mayCurve && isClear(fitMarkov(axis, [linear, square]).significance)
      ? product(axis.values, square) / product(square, square)
      : 0,
  );
  const significances = series.map((axis) => fitMarkov(axis, [linear]).significance);
  return {
    reference,
    range,
    slopes: series.map(
      ({ values }, axis) => product(values, linear) / spread - curves[axis] * skew,
    ),
    curves,
    significances,
    significant: significances.some(isClear) || curves.some((curve) => curve !== 0),
  };
}

/** The change of an axis's bias from the reference temperature to this one. */
export function thermalPart(fit: TemperatureFit, axis: number, temperature: number): number {
  const warming = temperature - fit.reference;
  return (fit.slopes[axis] + fit.curves[axis] * warming) * warming;
}
