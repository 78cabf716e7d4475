/** Quantities that follow from a scenario, in SI units. */
import {
  EARTH_MU_M3_S2,
  EARTH_RADIUS_M,
  M_PER_MM,
  RAD_PER_DEG,
  RAD_S_PER_DEG_H,
  S_PER_HOUR,
} from "../../common/constants.js";
import { type System, SYSTEMS } from "../../common/satellites.js";
import { diagonal, type Mat3, triple, type Vec3 } from "../../common/vector.js";
import { LIMITS } from "../../link/definitions/limits.js";
import { type Tle, tlePeriod_s } from "../tle.js";
import type { Scenario } from "./schema.js";

export interface GyroModel {
  /** Steady-state 1σ of the Markov bias. */
  bias_rad_s: number;
  tau_s: number;
  arw_rad_rt_s: number;
}

/** Table 4.1 of the thesis. The scan lost suite 1's bias and suite 7's ARW; those are assumed. */
export const GYRO_SUITES = [
  { bias_deg_h: 1, tau_h: 8, arw_deg_rt_h: 0.1 },
  { bias_deg_h: 5, tau_h: 8, arw_deg_rt_h: 0.25 },
  { bias_deg_h: 10, tau_h: 8, arw_deg_rt_h: 0.25 },
  { bias_deg_h: 20, tau_h: 8, arw_deg_rt_h: 0.5 },
  { bias_deg_h: 40, tau_h: 6, arw_deg_rt_h: 0.75 },
  { bias_deg_h: 80, tau_h: 4, arw_deg_rt_h: 0.75 },
  { bias_deg_h: 100, tau_h: 2, arw_deg_rt_h: 1 },
] as const;

/** Every baseline that the array has, in use or not, in body axes. */
export function baselines_m({ array }: Scenario): Vec3[] {
  const half_m = array.side_m / Math.SQRT2;
  return (
    array.baselines_m ?? [
      [half_m, half_m, 0],
      [2 * half_m, 0, 0],
      [half_m, -half_m, 0],
    ]
  );
}

/** False for a baseline that is switched off or that the array does not have. */
export function baselinesInUse(scenario: Scenario): [boolean, boolean, boolean] {
  const count = baselines_m(scenario).length;
  return triple((index) => index < count && scenario.array.use[index]);
}

/** Each once, in the usual order. A replay has put its own default into the scenario by now. */
export function systemsOf({ gps }: Scenario): System[] {
  return SYSTEMS.filter((system) => (gps.systems ?? ["G"]).includes(system));
}

export function isGpsOnly(scenario: Scenario): boolean {
  return systemsOf(scenario).every((system) => system === "G");
}

/** Whether its epochs are more than `ads.wasm` takes by itself, and go through `receiver.wasm`. */
export function needsReceiver(scenario: Scenario): boolean {
  const { nav, max_satellites } = scenario.gps;
  return !isGpsOnly(scenario) || nav !== undefined || max_satellites > LIMITS.MAX_SATELLITES;
}

export function inertia_kg_m2({ spacecraft }: Scenario): Mat3 {
  const inertia = spacecraft.inertia_kg_m2;
  return isVector(inertia) ? diagonal(inertia) : inertia;
}

export function gyroModel({ gyro }: Scenario): GyroModel {
  const suite = GYRO_SUITES[gyro.suite - 1];
  return {
    bias_rad_s: (gyro.bias_deg_h ?? suite.bias_deg_h) * RAD_S_PER_DEG_H,
    tau_s: (gyro.tau_h ?? suite.tau_h) * S_PER_HOUR,
    arw_rad_rt_s: ((gyro.arw_deg_rt_h ?? suite.arw_deg_rt_h) * RAD_PER_DEG) / Math.sqrt(S_PER_HOUR),
  };
}

/** The calibrated change of a gyro's bias from the reference temperature to this one. */
export function thermalDrift_rad_s({ gyro }: Scenario, axis: number, temp_c: number): number {
  const warming_c = temp_c - gyro.reference_temp_c;
  const slope_deg_h_c = gyro.temp_slope_deg_h_c[axis] + gyro.temp_curve_deg_h_c2[axis] * warming_c;
  return slope_deg_h_c * warming_c * RAD_S_PER_DEG_H;
}

export function orbitRadius_m({ orbit }: Scenario): number {
  return EARTH_RADIUS_M + orbit.altitude_km * 1000;
}

/** The element set that a spacecraft follows, if any. Validation has put it in place of its file. */
export function tleOf({ frame, orbit }: Scenario): Tle | undefined {
  return frame === "orbit" && Array.isArray(orbit.tle) ? orbit.tle : undefined;
}

export function orbitPeriod_s(scenario: Scenario): number {
  const tle = tleOf(scenario);
  if (tle) return tlePeriod_s(tle);
  return 2 * Math.PI * Math.sqrt(orbitRadius_m(scenario) ** 3 / EARTH_MU_M3_S2);
}

export function lineBiasTau_s(scenario: Scenario): number {
  const usual_s = scenario.frame === "rooftop" ? 12 * S_PER_HOUR : orbitPeriod_s(scenario) / 2;
  return scenario.array.line_bias_tau_s ?? usual_s;
}

export function lengthTau_s(scenario: Scenario): number {
  return scenario.array.length_tau_s ?? orbitPeriod_s(scenario) / 2;
}

/** 1σ at elevations 0°, 10° … 90°, from one value or ten. */
export function noiseTable_m(noise_mm: number | readonly number[]): number[] {
  return Array.from(
    { length: LIMITS.NOISE_TABLE_POINTS },
    (_, index) => (typeof noise_mm === "number" ? noise_mm : noise_mm[index]) * M_PER_MM,
  );
}

function isVector(value: Vec3 | Mat3): value is Vec3 {
  return typeof value[0] === "number";
}
