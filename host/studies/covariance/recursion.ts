/** The recursion of thesis figure 4.1. The host only keeps its schedule; the flight code does the rest. */
import { DEG_PER_RAD, L1_WAVELENGTH_M, M_PER_MM, S_PER_HOUR } from "../../common/constants.js";
import { sumOf } from "../../common/numbers.js";
import { norm, triple, type Vec3 } from "../../common/vector.js";
import { type CovarianceModule, loadCovarianceModule } from "../../link/covariance-module.js";
import { TICK_S } from "../../link/definitions/limits.js";
import type { SkyPosition } from "./frozen-sky.js";
import { lineOfSight_B, type Setup } from "./setup.js";

/** Every figure is 1σ. Without GPS there is no update, and each is the value at the end. */
export interface Prediction {
  /** Roll, pitch and yaw, just after the last GPS update. */
  sigma_deg: Vec3;
  rss_deg: number;
  sigma_before_update_deg: Vec3;
  rss_before_update_deg: number;
  /** RMS over the ticks of the last GPS interval: what a simulation scores. */
  rss_mean_deg: number;
  rate_sigma_deg_s: Vec3;
  rate_rss_deg_s: number;
  gyro_bias_sigma_deg_h: Vec3;
  /** Of the worst predicted phase before the update; null without GPS. */
  phase_sigma_cyc: number | null;
  /** Null where the satellites leave an axis unseen. */
  adop_deg_mm: number | null;
  /** The satellites that the filter fuses. */
  sky_deg: SkyPosition[];
  duration_s: number;
  /** False if the numbers grew until rounding spoilt them. */
  sound: boolean;
}

/** Sees the filter after each tick; or, if the tick has a GPS update, before and after that. */
export type Watcher = (
  time_s: number,
  moment: "tick" | "before" | "after",
  filter: CovarianceModule,
) => void;

/** Three of these make the half cycle at which a phase is rounded to the wrong integer. */
export const SAFE_PHASE_SIGMA_CYC = 1 / 6;
const TICKS_PER_PAUSE = 20_000;

/** Yields the share that is done now and then, so that the caller can stay responsive. */
export function* recursion(setup: Setup, watch?: Watcher): Generator<number, Prediction> {
  const filter = started(setup);
  const sky_deg = setup.sky_deg.filter((_, at) => filter.isFused(at));
  const hasGps = sky_deg.length > 0;
  const interval_s = hasGps ? setup.interval_s : TICK_S;
  const cycles = wholeSteps(setup.duration_s, interval_s);

  let ticks = 0;
  let sound = 1;
  let before_deg: Vec3 = [0, 0, 0];
  let phaseVariance_m2 = 0;
  const lastCycle_rad2: number[] = [];
  watch?.(0, "tick", filter);
  for (let cycle = 1; cycle <= cycles; cycle++) {
    const isLast = cycle === cycles;
    for (const end = wholeSteps(cycle * interval_s, TICK_S); ticks < end;) {
      sound &= filter.tick();
      if (++ticks % TICKS_PER_PAUSE === 0) yield cycle / cycles;
      if (isLast && ticks < end) lastCycle_rad2.push(attitudeVariance_rad2(filter));
      watch?.(ticks * TICK_S, hasGps && ticks === end ? "before" : "tick", filter);
    }
    if (isLast) {
      before_deg = attitudeSigma_deg(filter);
      phaseVariance_m2 = filter.worstPhaseVariance_m2();
    }
    if (!hasGps) continue;
    sound &= filter.fix();
    watch?.(ticks * TICK_S, "after", filter);
  }
  lastCycle_rad2.push(attitudeVariance_rad2(filter));

  const sigma_deg = attitudeSigma_deg(filter);
  const rate_sigma_deg_s = rateSigma_deg_s(filter);
  const mean_rad2 = sumOf(lastCycle_rad2) / lastCycle_rad2.length;
  return {
    sigma_deg,
    rss_deg: norm(sigma_deg),
    sigma_before_update_deg: before_deg,
    rss_before_update_deg: norm(before_deg),
    rss_mean_deg: degrees(mean_rad2),
    rate_sigma_deg_s,
    rate_rss_deg_s: norm(rate_sigma_deg_s),
    gyro_bias_sigma_deg_h: gyroBiasSigma_deg_h(filter),
    phase_sigma_cyc: hasGps ? Math.sqrt(phaseVariance_m2) / L1_WAVELENGTH_M : null,
    adop_deg_mm: filter.adop_rad_m() * DEG_PER_RAD * M_PER_MM || null,
    sky_deg,
    duration_s: ticks * TICK_S,
    sound: Boolean(sound & filter.isSound()),
  };
}

export function attitudeSigma_deg(filter: CovarianceModule): Vec3 {
  return triple((axis) => degrees(filter.attitudeVariance(axis)));
}

export function rateSigma_deg_s(filter: CovarianceModule): Vec3 {
  return triple((axis) => degrees(filter.rateVariance(axis)));
}

export function gyroBiasSigma_deg_h(filter: CovarianceModule): Vec3 {
  return triple((gyro) => degrees(filter.gyroBiasVariance(gyro)) * S_PER_HOUR);
}

function started(setup: Setup): CovarianceModule {
  const filter = loadCovarianceModule(setup.parameters);
  filter.setMotion(...setup.omega_BI_B, ...setup.nadir_B, setup.gradient_s2);
  for (const position of setup.sky_deg)
    filter.addSatellite(...lineOfSight_B(position, setup.dcm_BA));
  filter.start(setup.attitudeSigma_rad);
  return filter;
}

function attitudeVariance_rad2(filter: CovarianceModule): number {
  return filter.attitudeVariance(0) + filter.attitudeVariance(1) + filter.attitudeVariance(2);
}

function degrees(variance_rad2: number): number {
  return Math.sqrt(variance_rad2) * DEG_PER_RAD;
}

/** Rounds up, but not for an error in the last digit. */
function wholeSteps(span_s: number, step_s: number): number {
  return Math.ceil(span_s / step_s - 1e-9);
}
