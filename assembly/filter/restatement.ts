// The filter learns how far the hardware is from what was stated. When the ground states something
// else, as it does to keep what was learnt, the hardware is the same and that difference has changed.
import { baselineLength_m, parameters } from "../config/parameters";
import { Vec3 } from "../math/vec3";
import { gyroBias_rad_s, gyroBiasMean_rad_s, slow_m } from "./estimate";
import * as gyroScale from "./gyro-scale";
import { FAST_STATES, LENGTH, LINE_BIAS } from "./states";

const lineBias_m = Vec3.reserve();
const length_m = Vec3.reserve();
const gyroOffset_rad_s = Vec3.reserve();
let gyroSignature: f64 = 0;

export function noteStatement(): void {
  lineBias_m.copy(parameters.line_bias_m);
  length_m.copy(baselineLength_m);
  gyroOffset_rad_s.copy(parameters.gyro_offset_rad_s);
  gyroSignature = signatureOfGyros();
}

export function followStatement(): void {
  for (let i = 0; i < 3; i++) {
    slow_m[LINE_BIAS + i - FAST_STATES] += lineBias_m[i] - parameters.line_bias_m[i];
    if (length_m[i] > 0 && baselineLength_m[i] > 0)
      slow_m[LENGTH + i - FAST_STATES] += length_m[i] - baselineLength_m[i];
    const change_rad_s = gyroOffset_rad_s[i] - parameters.gyro_offset_rad_s[i];
    gyroBias_rad_s[i] += change_rad_s;
    gyroBiasMean_rad_s[i] += change_rad_s;
  }
  if (signatureOfGyros() == gyroSignature) return;
  gyroScale.forget();
  gyroScale.restart();
}

/** Changes with any gyro's scale or axis. */
function signatureOfGyros(): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < 9; i++)
    sum += (i + 1) * parameters.gyro_axes_B[i] * parameters.gyro_count_rad_s[i / 3];
  return sum;
}
