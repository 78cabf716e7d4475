/**
 * Each source's share of the attitude variance. The variance is linear in the sources' variances for
 * fixed gains, and the gains are optimal, so that a change in them has no first-order effect. A
 * source's share is therefore dP / d ln(its variance), and the shares add up to P.
 */
import { dot, norm, triple, type Vec3 } from "../../common/vector.js";
import type { ParameterName } from "../../link/definitions/parameters.js";
import type { Prediction } from "./recursion.js";
import type { Setup } from "./setup.js";

/** The 1σ parameters that make up each source. */
const SOURCES = {
  white_phase_noise: ["white_noise_m"],
  correlated_phase_noise: ["correlated_noise_m"],
  line_bias: ["line_bias_sigma_m"],
  baseline_length: ["length_sigma_m"],
  gyro_noise: ["gyro_arw_rad_rt_s"],
  gyro_bias: ["gyro_bias_rad_s", "gyro_turn_on_rad_s"],
  unmodelled_motion: ["torque_noise", "rate_walk"],
  prior: ["initial_rate_rad_s", "unseen_sigma_rad"],
} as const satisfies Record<string, readonly ParameterName[]>;

export type ErrorSource = keyof typeof SOURCES;

export const ERROR_SOURCES = Object.keys(SOURCES) as ErrorSource[];

export interface BudgetEntry {
  source: ErrorSource;
  /** Of the total variance just after a GPS update. */
  share: number;
  /** Its part of roll, pitch and yaw. The parts add in squares. */
  sigma_deg: Vec3;
  rss_deg: number;
}

/** Small beside the curvature of P, and large beside its rounding. */
const VARIANCE_STEP = 1e-5;

/** The same setup with one source a trace stronger. */
export function nudged(setup: Setup, source: ErrorSource): Setup {
  const factor = Math.sqrt(1 + VARIANCE_STEP);
  const parameters = { ...setup.parameters };
  for (const name of SOURCES[source]) {
    parameters[name] = parameters[name].map((sigma) => sigma * factor);
  }
  const attitudeSigma_rad = setup.attitudeSigma_rad * (source === "prior" ? factor : 1);
  return { ...setup, parameters, attitudeSigma_rad };
}

/** `after` is the prediction for the setup that was nudged in this source. */
export function budgetEntry(source: ErrorSource, base: Prediction, after: Prediction): BudgetEntry {
  const sigma_deg = triple((axis) => {
    const growth_deg2 = after.sigma_deg[axis] ** 2 - base.sigma_deg[axis] ** 2;
    return Math.sqrt(Math.max(growth_deg2, 0) / VARIANCE_STEP);
  });
  const share = dot(sigma_deg, sigma_deg) / base.rss_deg ** 2;
  return { source, share, sigma_deg, rss_deg: norm(sigma_deg) };
}
