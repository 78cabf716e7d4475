/** Prices the fixes that the module asked for in a run. */
import { US_PER_S } from "../common/constants.js";
import type { Scenario } from "../formats/scenario/schema.js";
import type { Observation } from "./observation.js";
import { fixEnergy, gyros_mw, MW_PER_W, total_j } from "./hardware.js";

/** The fixes are counted; their price is modelled. The processor's work is not in it. */
export interface Energy {
  /** Requests that came due within the run, answered or not. */
  fixes: number;
  /** Those among them that needed a whole code lock. */
  cold_fixes: number;
  front_ends_j: number;
  dsp_j: number;
  /** The two above together. */
  fixes_j: number;
  gyros_j: number;
  total_j: number;
  mean_mw: number;
}

export class EnergyMeter {
  private readonly spent = { fixes: 0, cold_fixes: 0, front_ends_j: 0, dsp_j: 0 };
  private due_us = Infinity;
  private woke_us = -Infinity;
  private locked_us = -Infinity;
  /** Satellites in the newest epoch. A fix that finds none has searched for as many. */
  private inView: number | undefined;

  constructor(private readonly scenario: Scenario) {}

  add({ time_us, epochs, fixRequests_us }: Observation): void {
    this.inView = epochs.at(-1)?.satellites.length || this.inView;
    if (this.due_us <= time_us) this.wake();
    for (const epoch of epochs) {
      if (epoch.satellites.length > 0) this.locked_us = Math.min(epoch.time_us, time_us);
    }
    for (const asked_us of fixRequests_us) {
      if (asked_us > this.woke_us) this.due_us = Math.min(this.due_us, asked_us);
    }
  }

  result(duration_s: number): Energy {
    const fixes_j = total_j(this.spent);
    const gyros_j = (gyros_mw(this.scenario) * duration_s) / MW_PER_W;
    const all_j = fixes_j + gyros_j;
    const mean_mw = duration_s > 0 ? (MW_PER_W * all_j) / duration_s : 0;
    return { ...this.spent, fixes_j, gyros_j, total_j: all_j, mean_mw };
  }

  private wake(): void {
    const { scenario, spent, due_us } = this;
    const sinceLock_s = Math.max(due_us - this.locked_us, 0) / US_PER_S;
    const fix = fixEnergy(scenario, sinceLock_s, (due_us - this.woke_us) / US_PER_S, this.inView);
    spent.fixes++;
    if (sinceLock_s >= scenario.power.cold_after_s) spent.cold_fixes++;
    spent.front_ends_j += fix.front_ends_j;
    spent.dsp_j += fix.dsp_j;
    this.woke_us = due_us;
    this.due_us = Infinity;
  }
}
