/** What the flight module is told of a scenario. Nothing under `truth` is among it. */
import { RAD_PER_DEG, RAD_S_PER_DEG_H } from "../common/constants.js";
import { boresight_B } from "../formats/scenario/boresight.js";
import type { Scenario } from "../formats/scenario/schema.js";
import * as values from "../formats/scenario/values.js";
import { LIMITS } from "../link/definitions/limits.js";
import type { ParameterTable } from "../link/definitions/parameters.js";

/** Real antennas hear somewhat below their mask. */
const HORIZON_BELOW_MASK_DEG = 15;

function padded(list: readonly number[], length: number): number[] {
  return Array.from({ length }, (_, index) => list[index] ?? 0);
}

function metres(millimetres: readonly number[]): number[] {
  return millimetres.map((value) => value / 1000);
}

export function parametersFor(scenario: Scenario): ParameterTable {
  const { array, gyro, gps, filter } = scenario;
  const model = values.gyroModel(scenario);
  // The module takes the scale out of the counts first, so the biases shrink with it.
  const calibrated = (deg_h: number[]): number[] =>
    deg_h.map((value, axis) => (value * RAD_S_PER_DEG_H) / gyro.scale[axis]);
  return {
    inertia_kg_m2: values.inertia_kg_m2(scenario).flat(),
    torque_noise: [filter.torque_noise],
    initial_rate_rad_s: [filter.initial_rate_deg_s * RAD_PER_DEG],
    valid_sigma_rad: [filter.valid_sigma_deg * RAD_PER_DEG],

    gyro_enabled: gyro.axes.map(Number),
    gyro_axes_B: gyro.input_axes.flat(),
    gyro_count_rad_s: gyro.scale.map((scale) => gyro.count_rad_s / scale),
    gyro_offset_rad_s: calibrated(gyro.offset_deg_h),
    gyro_reference_c: [gyro.reference_temp_c],
    gyro_slope_rad_s_c: calibrated(gyro.temp_slope_deg_h_c),
    gyro_curve_rad_s_c2: calibrated(gyro.temp_curve_deg_h_c2),
    gyro_arw_rad_rt_s: [model.arw_rad_rt_s],
    gyro_bias_rad_s: [model.bias_rad_s],
    gyro_tau_s: [model.tau_s],
    gyro_turn_on_rad_s: [gyro.turn_on_bias_deg_h * RAD_S_PER_DEG_H],

    baseline_enabled: values.baselinesInUse(scenario).map(Number),
    baselines_B_m: padded(values.baselines_m(scenario).flat(), 3 * LIMITS.MAX_BASELINES),
    horizon_rad: [(array.mask_deg - HORIZON_BELOW_MASK_DEG) * RAD_PER_DEG],
    line_bias_m: metres(array.line_bias_mm),
    line_bias_sigma_m: metres([array.line_bias_sigma_mm]),
    line_bias_tau_s: [values.lineBiasTau_s(scenario)],
    length_sigma_m: metres([array.length_sigma_mm]),
    length_tau_s: [values.lengthTau_s(scenario)],
    white_noise_m: values.noiseTable_m(gps.white_noise_mm),
    correlated_noise_m: values.noiseTable_m(gps.correlated_noise_mm),
    correlated_tau_s: [gps.correlated_tau_s],
    baseline_correlation: [gps.baseline_correlation],
    bias_map_m: metres(
      padded(array.bias_map_mm?.flat() ?? [], LIMITS.MAX_BASELINES * LIMITS.BIAS_MAP_TERMS),
    ),

    gps_interval_s: [gps.interval_s],
    channels: [gps.channels],
    min_cn0_db_hz: [gps.min_cn0_db_hz],
    pseudorange_noise_m: [gps.pseudorange_noise_m],
    range_rate_noise_m_s: [gps.range_rate_noise_m_s],
    almanac_error_m: [gps.almanac_error_m],

    satellites_disabled: [0],
    manoeuvre_torque_noise: [filter.manoeuvre_torque_noise],
    cable_reference_c: [array.cable_reference_c],
    cable_slope_m_c: metres(array.cable_slope_mm_c),

    rooftop: [Number(scenario.frame === "rooftop")],
    roof_mask_rad: [array.mask_deg * RAD_PER_DEG],
    rate_walk: [filter.rate_walk_deg_s_rt_s * RAD_PER_DEG],
    separate_clocks: [Number(array.separate_clocks)],
    unseen_sigma_rad: [filter.unseen_sigma_deg * RAD_PER_DEG],

    boresight_B: boresight_B(scenario),
    wheel_torque_error: [filter.wheel_torque_error],
    ut1_minus_utc_s: [filter.ut1_minus_utc_s],
  };
}
