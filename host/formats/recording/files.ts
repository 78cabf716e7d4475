/** The names that a recording's reader and writer share. */

export const RECORDING_FILES = {
  scenario: "scenario.json",
  almanac: "almanac.alm",
  nav: "orbits.nav",
  gyro: "gyro.csv",
  phase: "phase.csv",
  truth: "truth.csv",
  torque: "torque.csv",
  commands: "commands.csv",
  cables: "cables.csv",
  wheels: "wheels.csv",
} as const;

export const TIME_COLUMN = "gps_time_s";
export const RATE_COLUMNS = ["wx_rad_s", "wy_rad_s", "wz_rad_s"] as const;
export const RANGING_COLUMNS = ["prn", "pseudorange_m", "range_rate_m_s"] as const;
export const PHASE_COLUMNS = ["dphi1_cyc", "dphi2_cyc", "dphi3_cyc"] as const;
export const SIGNAL_COLUMNS = ["cn0_db_hz", "half_cycle"] as const;
export const QUATERNION_COLUMNS = ["q1", "q2", "q3", "q4"] as const;
export const BIAS_COLUMNS = ["bias_x_rad_s", "bias_y_rad_s", "bias_z_rad_s"] as const;
export const TORQUE_COLUMNS = ["tx_n_m", "ty_n_m", "tz_n_m"] as const;
export const WHEEL_COLUMNS = ["hx_n_m_s", "hy_n_m_s", "hz_n_m_s"] as const;
export const COMMAND_COLUMNS = ["name", "fields"] as const;
export const CABLE_COLUMNS = ["master_c", "slave1_c", "slave2_c", "slave3_c"] as const;

/** A table may also be gzipped. */
export function spellingsOf(table: string): string[] {
  return [table, `${table}.gz`];
}
