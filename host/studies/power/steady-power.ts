/** Mean power in lock, with a fix at every interval. */
import { type Counts, countsOf } from "../../counting/counts.js";
import { profileOf } from "../../counting/profiles.js";
import { power_mw, time_ms } from "../../counting/timing.js";
import { sumOf } from "../../common/numbers.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import {
  antennasOn,
  channelsOn,
  fixEnergy,
  gyros_mw,
  gyrosOn,
  MW_PER_W,
  total_j,
} from "../../scoring/hardware.js";

/** From a fix every second to the longest interval that a scenario may have. */
export const INTERVALS_S: readonly number[] = [
  1, 1.5, 2, 3, 5, 7, 10, 15, 20, 30, 45, 60, 90, 120, 200, 300, 450, 600, 900, 1200, 1800, 3600,
];

/** The flight modules' counted work, split so that it can be scaled to any GPS interval. */
export interface Work {
  /** Between fixes. */
  per_s: Counts;
  /** What a fix adds to its tick. */
  per_fix: Counts;
  /** False if the module never tracked, and the counts are of its attempts to. */
  locked: boolean;
}

export interface SteadyPower {
  total_mw: number;
  front_ends_mw: number;
  dsp_mw: number;
  /** The data dependent processor, which runs the flight module (7.3). */
  ddp_mw: number;
  gyros_mw: number;
  interval_s: number;
  antennas: number;
  gyros: number;
  /** The mean number of the receiver's channels that are at work. */
  channels: number;
  /** The receiver's energy for one fix at this interval. */
  fix_j: number;
  /** The same at power-on, with a whole code lock. It is not in the total. */
  cold_fix_j: number;
  processor: string;
  flops_per_s: number;
  /** Share of the time that the processor is busy; above 1 it cannot keep up. */
  processor_load: number;
}

export function steadyPower(
  scenario: Scenario,
  work: Work,
  interval_s: number = scenario.gps.interval_s,
): SteadyPower {
  const profile = profileOf(scenario.power.processor ?? scenario.scheduler.processor ?? "arm7100");
  const counts = countsOf((kind) => work.per_s[kind] + work.per_fix[kind] / interval_s);
  const load = time_ms(profile, counts) / 1000;
  const fix = fixEnergy(scenario, interval_s);
  const parts = {
    front_ends_mw: (MW_PER_W * fix.front_ends_j) / interval_s,
    dsp_mw: (MW_PER_W * fix.dsp_j) / interval_s,
    ddp_mw: power_mw(profile, load),
    gyros_mw: gyros_mw(scenario),
  };
  return {
    total_mw: sumOf(Object.values(parts)),
    ...parts,
    interval_s,
    antennas: antennasOn(scenario),
    gyros: gyrosOn(scenario),
    channels: channelsOn(scenario),
    fix_j: total_j(fix),
    cold_fix_j: total_j(fixEnergy(scenario, Infinity)),
    processor: profile.name,
    flops_per_s: counts.flops,
    processor_load: load,
  };
}
