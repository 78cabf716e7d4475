/** What the receiver and the gyros draw: equations 7.1 and 7.2, and section 7.3, of the thesis. */
import { EARTH_MU_M3_S2, EARTH_RADIUS_M, RAD_PER_DEG } from "../common/constants.js";
import { clamp, sumOf } from "../common/numbers.js";
import { systemOf, SYSTEMS } from "../common/satellites.js";
import { nominalConstellation } from "../formats/almanac/nominal-systems.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { baselinesInUse, orbitPeriod_s, systemsOf } from "../formats/scenario/values.js";

export const MW_PER_W = 1000;
const J_PER_NJ = 1e-9;
/** The thesis's receiver has this many, and `code_lock_macs` is for them all. */
const THESIS_CHANNELS = 6;
const NOMINAL_SATELLITES = SYSTEMS.flatMap((system) => nominalConstellation(system, 0));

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

/** The mean number that the receiver reports. */
export function expectedInView(scenario: Scenario): number {
  return Math.min(expectedAbove(scenario, scenario.array.mask_deg), scenario.gps.max_satellites);
}

/** The mean number above an elevation, if the nominal satellites were spread evenly over their spheres. */
export function expectedAbove(scenario: Scenario, elevation_deg: number): number {
  const isRoof = scenario.frame === "rooftop";
  const orbit_m = Math.cbrt(EARTH_MU_M3_S2 * (orbitPeriod_s(scenario) / (2 * Math.PI)) ** 2);
  const radius_m = isRoof ? EARTH_RADIUS_M : orbit_m;
  const limb_rad = -Math.acos(Math.min(EARTH_RADIUS_M / radius_m, 1));
  const mask_rad = Math.max(elevation_deg * RAD_PER_DEG, limb_rad);
  const systems = systemsOf(scenario);
  const shares = NOMINAL_SATELLITES.filter(({ prn }) => systems.includes(systemOf(prn))).map(
    ({ sqrt_a }) => {
      const cap_rad =
        Math.acos(Math.min((radius_m * Math.cos(mask_rad)) / sqrt_a ** 2, 1)) - mask_rad;
      return (1 - Math.cos(cap_rad)) / 2;
    },
  );
  return sumOf(shares);
}

/** The first six always work. Each further one works only while it has a satellite. */
export function channelsOn(scenario: Scenario, inView?: number): number {
  const { channels } = scenario.gps;
  if (channels <= THESIS_CHANNELS) return channels;
  return clamp(inView ?? expectedInView(scenario), THESIS_CHANNELS, channels);
}

/**
 * `sinceLock_s` is the time since the receiver last found the satellites, and `sinceWake_s` since
 * it last tried. Both are infinite at power-on. `inView` is the expected number unless it is given.
 */
export function fixEnergy(
  scenario: Scenario,
  sinceLock_s: number,
  sinceWake_s: number = sinceLock_s,
  inView?: number,
): FixEnergy {
  const { power } = scenario;
  const channels = channelsOn(scenario, inView);
  const antennas = antennasOn(scenario);
  // Front ends that never get to sleep cannot be on for longer than always.
  const on_s = Math.min(power.intercept_s, sinceWake_s);
  // The doubt in code delay and that in Doppler each grow with the sleep; the search covers both.
  const searched = Math.min(sinceLock_s / power.cold_after_s, 1) ** 2;
  const codeLock_macs = power.code_lock_macs * Math.max(channels / THESIS_CHANNELS, 1);
  const macs = searched * codeLock_macs + antennas * channels * power.phase_macs;
  return {
    front_ends_j: (antennas * power.front_end_mw * on_s) / MW_PER_W,
    dsp_j: macs * power.dsp_nj_per_mac * J_PER_NJ,
  };
}

export function total_j({ front_ends_j, dsp_j }: FixEnergy): number {
  return front_ends_j + dsp_j;
}
