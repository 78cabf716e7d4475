// build/covariance.wasm: the flight filter, held on a frozen geometry (thesis 4.2). It never flies.
//
// Write the parameters at `parameterTable()`, describe the motion and the sky, and call `start`. Then
// call `tick` for each half second, and `fix` after each tick that has a receiver epoch.
import { derive, parameters, setCommissioning } from "../config/parameters";
import * as alignment from "../filter/alignment";
import * as covariance from "../filter/covariance";
import { P } from "../filter/covariance";
import { ATTITUDE, GYRO_BIAS, RATE, STATES } from "../filter/states";
import { Quaternion } from "../math/quaternion";
import { square } from "../math/scalar";
import * as frozenSky from "./frozen-sky";

export { setMotion, tick } from "./frozen-motion";
export { addSatellite, adop_rad_m, fix, isFused, worstPhaseVariance_m2 } from "./frozen-sky";

export function parameterTable(): usize {
  return changetype<usize>(parameters.values);
}

/** The filter as just after its first fix, with every error state at its steady variance. */
export function start(attitudeSigma_rad: f64): void {
  const noTurn = Quaternion.reserve();
  noTurn.setIdentity();
  derive();
  setCommissioning(false);
  alignment.start(0);
  // The attitude is known from the start, so the Earth's rate never passes for bias.
  const biasVariance = square(parameters.gyro_bias_rad_s) + square(parameters.gyro_turn_on_rad_s);
  for (let i = 0; i < 3; i++) covariance.restart(GYRO_BIAS + i, biasVariance);
  alignment.align(noTurn, attitudeSigma_rad);
  frozenSky.start();
}

export function attitudeVariance(axis: i32): f64 {
  return P.at(ATTITUDE + axis, ATTITUDE + axis);
}

export function rateVariance(axis: i32): f64 {
  return P.at(RATE + axis, RATE + axis);
}

export function gyroBiasVariance(gyro: i32): f64 {
  return P.at(GYRO_BIAS + gyro, GYRO_BIAS + gyro);
}

export function isSound(): bool {
  return covariance.isSound(STATES);
}
