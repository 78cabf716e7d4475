/** The scenario keys that describe a fitted gyro to the filter. */
import {
  EARTH_RATE_RAD_S,
  RAD_PER_DEG,
  RAD_S_PER_DEG_H,
  S_PER_HOUR,
} from "../../common/constants.js";
import { clamp } from "../../common/numbers.js";
import { triple, type Vec3 } from "../../common/vector.js";
import { type Scenario, SCENARIO_SCHEMA } from "../../formats/scenario/schema.js";
import type { GyroFit } from "./log-statistics.js";

export type GyroKeys = Partial<Scenario["gyro"]>;

export const DEG_RT_H_PER_RAD_RT_S = Math.sqrt(S_PER_HOUR) / RAD_PER_DEG;

const SHAPE = SCENARIO_SCHEMA.shape.gyro.unwrap().shape;

/**
 * The filter has one noise model for all three gyros, so it gets the worst axis's. A lone axis
 * stands for all three. `clamped` names the keys that were cut to their range.
 */
export function scenarioKeys({ axes, temperature, compensated }: GyroFit): {
  keys: GyroKeys;
  clamped: string[];
} {
  const logged = axes.map(({ axis }) => axis);
  const clamped = new Set<string>();
  const limited = (key: keyof typeof SHAPE, value: number, digits: number = 3): number => {
    const field = SHAPE[key].unwrap();
    const range = "items" in field.def ? field.def.items[0] : field;
    const { minValue, maxValue } = range as { minValue: number; maxValue: number };
    if (value < minValue || value > maxValue) clamped.add(`gyro.${key}`);
    return Number(clamp(value, minValue, maxValue).toPrecision(digits));
  };
  const perAxis = (key: keyof typeof SHAPE, values_rad_s: readonly number[]): Vec3 =>
    triple((axis) => {
      const value_rad_s = values_rad_s[logged.length === 1 ? 0 : logged.indexOf(axis)] ?? 0;
      return limited(key, value_rad_s / RAD_S_PER_DEG_H, 4);
    });

  const sigma_rad_s = Math.max(...axes.map(({ drift }) => drift.sigma));
  const fastestGrowth = Math.max(...axes.map(({ drift }) => drift.sigma ** 2 / drift.tau_s));
  const arw_rad_rt_s = Math.max(...axes.map(({ arw_rad_rt_s }) => arw_rad_rt_s));
  const offsets_rad_s = axes.map(({ offset_rad_s }) => offset_rad_s);
  // One run cannot tell how much of its bias comes back at the next start, nor how much is the Earth's.
  const turnOn_rad_s = Math.max(EARTH_RATE_RAD_S, ...offsets_rad_s.map(Math.abs));
  const keys: GyroKeys = {
    arw_deg_rt_h: limited("arw_deg_rt_h", arw_rad_rt_s * DEG_RT_H_PER_RAD_RT_S),
    bias_deg_h: limited("bias_deg_h", sigma_rad_s / RAD_S_PER_DEG_H),
    tau_h: limited("tau_h", sigma_rad_s ** 2 / fastestGrowth / S_PER_HOUR),
    turn_on_bias_deg_h: limited("turn_on_bias_deg_h", turnOn_rad_s / RAD_S_PER_DEG_H),
    offset_deg_h: perAxis("offset_deg_h", offsets_rad_s),
  };
  if (compensated && temperature) {
    keys.reference_temp_c = limited("reference_temp_c", temperature.reference, 4);
    keys.temp_slope_deg_h_c = perAxis("temp_slope_deg_h_c", temperature.slopes);
    keys.temp_curve_deg_h_c2 = perAxis("temp_curve_deg_h_c2", temperature.curves);
  }
  return { keys, clamped: [...clamped] };
}
