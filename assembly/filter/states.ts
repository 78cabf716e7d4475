// Where each error state lies in the covariance.
import { MAX_BASELINES, MAX_CHANNELS } from "../generated/constants";

/** Fast states: every tick touches them. */
export const ATTITUDE: i32 = 0;
export const RATE: i32 = 3;
export const GYRO_BIAS: i32 = 6;
export const FAST_STATES: i32 = 9;
/** Attitude and rate, which the rigid body couples. */
export const BODY_STATES: i32 = 6;

/** Slow states: only a receiver epoch touches them. */
export const LINE_BIAS: i32 = FAST_STATES;
export const CORRELATED: i32 = LINE_BIAS + MAX_BASELINES;
export const LENGTH: i32 = CORRELATED + MAX_CHANNELS * MAX_BASELINES;
export const STATES: i32 = LENGTH + MAX_BASELINES;
export const SLOW_STATES: i32 = STATES - FAST_STATES;

/** When satellites are folded, the folds have the correlated states of the first channels. */
export const FOLDS: i32 = 4;

/** Nine more slow states join the thesis's 33 once the rate has changed. */
export const GYRO_SCALE: i32 = STATES;
export const ALL_STATES: i32 = GYRO_SCALE + 9;

/** While one satellite's phases are fused, the white noise that they share follows the last state. */
export const EPOCH_STATES: i32 = ALL_STATES + 1;

export function correlatedState(channel: i32, baseline: i32): i32 {
  return CORRELATED + channel * MAX_BASELINES + baseline;
}
