/** What a diagnosis is made of. Scripts rely on the codes, so they are never renamed. */

export const FINDING_CODES = [
  "file_name",
  "no_gyro_data",
  "gyro_time",
  "gyro_units",
  "gyro_axes",
  "gyro_sign",
  "antennas_exchanged",
  "phase_sign",
  "satellites_behind",
  "no_fix",
  "attitude_lost",
  "attitude_unsteady",
  "mount_moved",
  "gyro_isolated",
  "baseline_isolated",
  "baseline_length",
  "line_bias",
  "gyro_bias",
  "gyro_scale",
  "phase_noise",
  "gyro_noise",
] as const;

export interface Finding {
  code: (typeof FINDING_CODES)[number];
  /** What was seen, its likely cause, and what to do. */
  message: string;
}
