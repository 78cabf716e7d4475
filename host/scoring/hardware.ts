/** What the receiver and the gyros draw: equations 7.1 and 7.2, and section 7.3, of the thesis. */
import type { Scenario } from "../formats/scenario/schema.js";
import { baselinesInUse } from "../formats/scenario/values.js";

export const MW_PER_W = 1000;
const J_PER_NJ = 1e-9;

export interface FixEnergy {
  front_ends_j: number;
  /** The signal processor's search for the codes, and its measurement of the phases. */
  dsp_j: number;
}

/** The master, and the slave of each baseline in use. The other front ends are off. */
export function antennasOn(scenario: Scenario): number {
  return 1 + baselinesInUse(scenario).filter(Boolean).length;
}

export function gyrosOn({ gyro }: Scenario): number {
  return gyro.axes.filter(Boolean).length;
}

export function gyros_mw(scenario: Scenario): number {
  return gyrosOn(scenario) * scenario.power.gyro_mw;
}

/**
 * `sinceLock_s` is the time since the receiver last found the satellites, and `sinceWake_s` since
 * it last tried. Both are infinite at power-on.
 */
export function fixEnergy(
  scenario: Scenario,
  sinceLock_s: number,
  sinceWake_s: number = sinceLock_s,
): FixEnergy {
  const { power, gps } = scenario;
  const antennas = antennasOn(scenario);
  // Front ends that never get to sleep cannot be on for longer than always.
  const on_s = Math.min(power.intercept_s, sinceWake_s);
  // The doubt in code delay and that in Doppler each grow with the sleep; the search covers both.
  const searched = Math.min(sinceLock_s / power.cold_after_s, 1) ** 2;
  const macs = searched * power.code_lock_macs + antennas * gps.channels * power.phase_macs;
  return {
    front_ends_j: (antennas * power.front_end_mw * on_s) / MW_PER_W,
    dsp_j: macs * power.dsp_nj_per_mac * J_PER_NJ,
  };
}

export function total_j({ front_ends_j, dsp_j }: FixEnergy): number {
  return front_ends_j + dsp_j;
}
