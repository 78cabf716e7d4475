/** The worst and the mean of what a target's ticks cost. */

export interface TickCosts {
  /** Counted by QEMU; null on a board. */
  worst_tick_instructions: number | null;
  mean_tick_instructions: number | null;
  /** By the board's timer; null in QEMU, whose time is not a processor's. */
  worst_tick_s: number | null;
  mean_tick_s: number | null;
  /** Which tick cost most, counted as in a mismatch. */
  worst_tick: number | null;
}

/** Costs are in instructions for QEMU, and in seconds for a board. */
export class CostTally {
  private total: number = 0;
  private worst: { tick: number; cost: number } | null = null;

  add(tick: number, cost: number): void {
    this.total += cost;
    if (cost > (this.worst?.cost ?? -1)) this.worst = { tick, cost };
  }

  result(ticks: number, emulated: boolean): TickCosts {
    const worst = this.worst?.cost ?? null;
    const mean = this.worst && this.total / ticks;
    return {
      worst_tick_instructions: emulated ? worst : null,
      mean_tick_instructions: emulated ? mean : null,
      worst_tick_s: emulated ? null : worst,
      mean_tick_s: emulated ? null : mean,
      worst_tick: this.worst?.tick ?? null,
    };
  }
}
