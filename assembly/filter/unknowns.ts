// What the filter allows each error of the hardware to be before it has measured it, 1σ.
export {
  UNKNOWN_GYRO_BIAS_RAD_S,
  UNKNOWN_LENGTH_M,
  UNKNOWN_LINE_BIAS_M,
} from "../generated/constants";
