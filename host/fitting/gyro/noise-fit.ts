/** The angle random walk, from the short end of the Allan curve. */
import type { AllanPoint } from "./allan.js";

/** The filter takes a mean every half second, so these are the times whose noise it sees. */
const FROM_S = 0.45;
const TO_S = 10.5;
const MAX_UNCERTAINTY = 0.1;
/** Its weight would overflow. */
const NEGLIGIBLE = 1e-30;
const MIN_POINTS = 3;
/** No real curve follows the model closer than this, however long the log. */
const MODEL_ERROR = 0.02;

/** Fits σ²τ = N² + kτ², in which k ≥ 0 takes up the drift, and returns N. */
export function fitRandomWalk(curve: readonly AllanPoint[], axis: number): number {
  const points = chosen(curve).filter(({ deviation }) => deviation[axis] > NEGLIGIBLE);
  if (points.length === 0) return 0;
  let [total, sumX, sumY, sumXx, sumXy] = [0, 0, 0, 0, 0];
  for (const { tau_s, deviation, uncertainty } of points) {
    const x = tau_s ** 2;
    const y = deviation[axis] ** 2 * tau_s;
    const weight = 1 / (y * y * (uncertainty ** 2 + MODEL_ERROR ** 2));
    total += weight;
    sumX += weight * x;
    sumY += weight * y;
    sumXx += weight * x * x;
    sumXy += weight * x * y;
  }
  const drift = (total * sumXy - sumX * sumY) / (total * sumXx - sumX * sumX);
  const white = (sumY - drift * sumX) / total;
  const hasDrift = points.length >= MIN_POINTS && drift > 0 && white > 0;
  return Math.sqrt(hasDrift ? white : sumY / total);
}

/** A short log, or a slow one, has to do with the nearest times that it knows well. */
function chosen(curve: readonly AllanPoint[]): AllanPoint[] {
  const known = curve.filter(
    ({ uncertainty }, index) => index === 0 || uncertainty <= MAX_UNCERTAINTY,
  );
  const short = known.filter(({ tau_s }, index) => index < MIN_POINTS || tau_s <= TO_S);
  return short.filter(({ tau_s }, index) => tau_s >= FROM_S || index >= short.length - MIN_POINTS);
}
