/** Newton's method squares the error, so after a step this small it is below 1e-13 rad. */
const LAST_STEP_RAD = 1e-6;

export function eccentricAnomaly(mean_rad: number, eccentricity: number): number {
  let anomaly_rad = mean_rad;
  let step_rad = Infinity;
  while (Math.abs(step_rad) > LAST_STEP_RAD) {
    const excess_rad = anomaly_rad - eccentricity * Math.sin(anomaly_rad) - mean_rad;
    step_rad = excess_rad / (1 - eccentricity * Math.cos(anomaly_rad));
    anomaly_rad -= step_rad;
  }
  return anomaly_rad;
}
