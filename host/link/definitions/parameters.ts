import type { Range } from "../schema.js";
import { LIMITS } from "./limits.js";

export interface ParameterDefinition {
  readonly length: number;
  readonly unit: string;
  readonly range: Range;
  /** Only whole numbers are in range. */
  readonly whole: boolean;
  readonly doc: string;
}

function real(length: number, unit: string, range: Range, doc: string): ParameterDefinition {
  return { length, unit, range, doc, whole: false };
}

function whole(length: number, range: Range, doc: string): ParameterDefinition {
  return { length, unit: "", range, doc, whole: true };
}

const { NOISE_TABLE_POINTS, BIAS_MAP_TERMS, MAX_BASELINES, MAX_SIGHTLINES } = LIMITS;
const NOISE_M: Range = [1e-6, 0.05];
const TAU_S: Range = [1, 1e8];

/**
 * The module's parameter table: doubles, numbered in this order. Entries are only ever appended, so
 * a stored table keeps its meaning. Matrices go row by row.
 */
export const PARAMETERS = {
  inertia_kg_m2: real(9, "kg·m²", [-1e6, 1e6], "Inertia tensor in body axes"),
  torque_noise: real(1, "N·m·√s", [0, 10], "Root spectral density of unmodelled torque"),
  initial_rate_rad_s: real(1, "rad/s", [1e-6, 1], "1σ of the rate before any measurement"),
  valid_sigma_rad: real(1, "rad", [1e-4, 0.35], "`valid` drops when a sigma passes this"),

  gyro_enabled: whole(3, [0, 1], "1 for each gyro in use"),
  gyro_axes_B: real(9, "", [-1, 1], "Unit vector that each gyro senses"),
  gyro_count_rad_s: real(3, "rad/s", [1e-9, 0.1], "True rate of one count"),
  gyro_offset_rad_s: real(3, "rad/s", [-1, 1], "Bias at the reference temperature"),
  gyro_reference_c: real(1, "°C", [-100, 200], "Reference temperature"),
  gyro_slope_rad_s_c: real(3, "rad/s/°C", [-0.1, 0.1], "Bias per degree from it"),
  gyro_curve_rad_s_c2: real(3, "rad/s/°C²", [-1e-3, 1e-3], "Bias per square degree from it"),
  gyro_arw_rad_rt_s: real(1, "rad/√s", [1e-7, 0.1], "Angle random walk"),
  gyro_bias_rad_s: real(1, "rad/s", [1e-9, 0.1], "1σ of the drifting bias"),
  gyro_tau_s: real(1, "s", TAU_S, "Its time constant"),
  gyro_turn_on_rad_s: real(1, "rad/s", [0, 0.2], "1σ of the constant bias at start-up"),

  baseline_enabled: whole(MAX_BASELINES, [0, 1], "1 for each baseline in use"),
  baselines_B_m: real(9, "m", [-10, 10], "Master antenna to each slave; zero where there is none"),
  horizon_rad: real(1, "rad", [-1.6, 1.6], "The resolver doubts an attitude that hears below this"),
  line_bias_m: real(MAX_BASELINES, "m", [-1, 1], "Calibrated line bias"),
  line_bias_sigma_m: real(1, "m", NOISE_M, "1σ of the rest of the line bias"),
  line_bias_tau_s: real(1, "s", TAU_S, "Its time constant"),
  length_sigma_m: real(1, "m", NOISE_M, "1σ of a baseline's length error"),
  length_tau_s: real(1, "s", TAU_S, "Its time constant"),
  white_noise_m: real(NOISE_TABLE_POINTS, "m", NOISE_M, "1σ of white phase noise at 0°, 10° … 90°"),
  correlated_noise_m: real(NOISE_TABLE_POINTS, "m", NOISE_M, "1σ of correlated noise, likewise"),
  correlated_tau_s: real(1, "s", TAU_S, "Its time constant"),
  baseline_correlation: real(1, "", [0, 0.9], "Of both noises and the line bias, across baselines"),
  bias_map_m: real(MAX_BASELINES * BIAS_MAP_TERMS, "m", [-0.1, 0.1], "Bias map of each baseline"),

  gps_interval_s: real(1, "s", [1, 3600], "Time between fixes once locked"),
  channels: whole(
    1,
    [1, MAX_SIGHTLINES],
    "Satellites that the filter fuses; above 6 it folds them",
  ),
  min_cn0_db_hz: real(1, "dB-Hz", [0, 60], "Weaker signals are ignored"),
  pseudorange_noise_m: real(1, "m", [0.01, 1000], "1σ of a pseudorange"),
  range_rate_noise_m_s: real(1, "m/s", [0.001, 10], "1σ of a range rate"),
  almanac_error_m: real(1, "m", [0, 1e5], "1σ range error of an almanac"),

  satellites_disabled: whole(1, [0, 2 ** 32 - 1], "Bit PRN − 1: that GPS satellite is not used"),
  manoeuvre_torque_noise: real(1, "N·m·√s", [0, 100], "Added while a manoeuvre is announced"),
  cable_reference_c: real(1, "°C", [-150, 200], "Temperature at which the line biases hold"),
  cable_slope_m_c: real(4, "m/°C", [-0.01, 0.01], "Delay per degree: master's cable, then slaves'"),

  rooftop: whole(1, [0, 1], "1 on the ground: north-east-down, and no orbital dynamics"),
  roof_mask_rad: real(1, "rad", [-1.6, 1.6], "On the roof, phase from lower satellites is ignored"),
  rate_walk: real(
    1,
    "rad/s/√s",
    [0, 1],
    "On the roof, random walk of the rate; 0 if it stands still",
  ),
  separate_clocks: whole(1, [0, 1], "1 if each baseline has an unknown offset at each epoch"),
  unseen_sigma_rad: real(1, "rad", [1e-3, 0.8], "With one baseline, 1σ of the turn about it"),

  boresight_B: real(3, "", [-1, 1], "Unit vector along which the antennas look"),
  wheel_torque_error: real(1, "", [0, 1], "1σ of the wheels' effect on the rate, as a share of it"),
  ut1_minus_utc_s: real(1, "s", [-100, 100], "UT1 less UTC, less any leap seconds after 2017"),
};

export type ParameterName = keyof typeof PARAMETERS;
/** Each parameter's values, even where there is only one. */
export type ParameterTable = Record<ParameterName, readonly number[]>;

export const PARAMETER_NAMES = Object.keys(PARAMETERS) as ParameterName[];

/** Index of a parameter's first value. */
export function parameterIndex(name: ParameterName): number {
  return PARAMETER_NAMES.slice(0, PARAMETER_NAMES.indexOf(name)).reduce(
    (index, earlier) => index + PARAMETERS[earlier].length,
    0,
  );
}

/** The parameter that holds a given index, if any does. */
export function parameterAt(index: number): ParameterName | undefined {
  return PARAMETER_NAMES.find((name) => index < parameterIndex(name) + PARAMETERS[name].length);
}
