// The filter's time and gyro updates, always linearised about the same motion.
import { parameters } from "../config/parameters";
import { clearCorrection } from "../filter/covariance";
import * as cycle from "../filter/cycle";
import { omega_BI_B, q_BI } from "../filter/estimate";
import * as gyroUpdate from "../filter/gyro-update";
import { TICK_US } from "../generated/constants";
import { seconds, square } from "../math/scalar";
import { Vec3 } from "../math/vec3";
import { GyroReading } from "../sensors/gyro-asic";

export let now_us: i64 = 0;

const rate_B = Vec3.reserve();
const nadir_I = Vec3.reserve();
const noTorque_B = Vec3.reserve();
const reading = changetype<GyroReading>(memory.data(offsetof<GyroReading>()));
let gradient_s2: f64 = 0;

/** The inertial rate and the nadir in body axes, and 3μ/R³. */
export function setMotion(wx: f64, wy: f64, wz: f64, x: f64, y: f64, z: f64, gradient: f64): void {
  rate_B.set(wx, wy, wz);
  gradient_s2 = gradient;
  // Each tick starts with B on I, and the time update wants the nadir of the tick's middle.
  const drift = Vec3.reserve();
  nadir_I.set(x, y, z);
  drift.setCross(rate_B, nadir_I);
  nadir_I.addScaled(drift, 0.5 * seconds(TICK_US));
}

/** Returns false if the filter refused an update as numerically unsound. */
export function tick(): bool {
  const interval_s = seconds(TICK_US);
  now_us += TICK_US;
  q_BI.setIdentity();
  omega_BI_B.copy(rate_B);
  cycle.predict(interval_s, noTorque_B, nadir_I, gradient_s2);

  // The covariance does not depend on what a gyro reads, and the estimate is thrown away.
  const noiseVariance = square(parameters.gyro_arw_rad_rt_s) / interval_s;
  let sound = true;
  for (let gyro = 0; gyro < 3; gyro++) {
    if (parameters.gyro_enabled[gyro] == 0) continue;
    gyroUpdate.compare(gyro, reading, noiseVariance);
    if (!gyroUpdate.fuse()) sound = false;
  }
  clearCorrection();
  return sound;
}
