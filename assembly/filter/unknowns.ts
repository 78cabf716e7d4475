// What the filter allows each error of the hardware to be before it has measured it, 1σ.
import { RAD_PER_DEG } from "../math/scalar";

/** A line bias is known only to a wavelength, so this is no prior at all. */
export const UNKNOWN_LINE_BIAS_M: f64 = 0.1;
/** A tape measure's error. The resolver finds larger ones. */
export const UNKNOWN_LENGTH_M: f64 = 0.01;
export const UNKNOWN_GYRO_BIAS_RAD_S: f64 = 0.6 * RAD_PER_DEG;
