/** Acquisition and commissioning telemetry, written by a test. */
import type { Body, Telemetry } from "../../host/link/packets.js";

const all = (value: number, count: number = 3): number[] => new Array<number>(count).fill(value);

/** By default all is learnt well but the gyros' scales, and all is as stated. */
export function commissioning(fields: Partial<Body<"Commissioning">> = {}): Telemetry {
  const body = {
    time_us: 0,
    line_bias_m: all(0),
    sigma_line_bias_m: all(0.001),
    length_error_m: all(0),
    sigma_length_error_m: all(0.001),
    gyro_bias_rad_s: all(0),
    sigma_gyro_bias_rad_s: all(1e-5),
    gyro_scale_error: all(0, 9),
    sigma_gyro_scale_error: all(0.015, 9),
    line_biases_as_stated: 1,
    lengths_as_stated: 1,
    gyro_biases_as_stated: 1,
    white_noise_factor: 1,
    correlated_noise_factor: 1,
    gyro_noise_factor: all(1),
  };
  return { name: "Commissioning", body: { ...body, ...fields } };
}

export function acquisition(fields: Partial<Body<"Acquisition">>): Telemetry {
  const body: Body<"Acquisition"> = {
    time_us: 0,
    waiting_for: "fit",
    satellites: 8,
    satellites_behind: 0,
    epochs: 0,
    log10_chance: 0,
    log10_chance_needed: -5,
    residual_m: 0.03,
    free_line_biases: 0,
    baseline_left_out: 0,
    prn_left_out: 0,
    length_m: all(0),
  };
  return { name: "Acquisition", body: { ...body, ...fields } };
}
