import { RAD_PER_DEG } from "../../common/constants.js";

/** What the module allows each error of the hardware to be before it has measured it, 1σ. */
export const PRIORS = {
  /** A line bias is known only to a wavelength, so this is no prior at all. */
  UNKNOWN_LINE_BIAS_M: 0.1,
  /** A tape measure's error. The resolver finds larger ones. */
  UNKNOWN_LENGTH_M: 0.01,
  UNKNOWN_GYRO_BIAS_RAD_S: 0.6 * RAD_PER_DEG,
  UNKNOWN_GYRO_SCALE: 0.015,
} as const;
