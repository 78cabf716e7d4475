/** Plays recorded epochs as a receiver that measures only when it is asked to. */

/** A recorded receiver keeps its own time, so an epoch this early still answers a request. */
const EARLY_US = 250_000;

export class FixRequests<Epoch extends { time_us: number }> {
  private requested_us: number = Infinity;
  private answered_us: number = -Infinity;
  /** Passed over, but young enough to answer a request that is made just after the tick. */
  private spare: Epoch[] = [];

  request(time_us: number): void {
    this.requested_us = Math.min(this.requested_us, time_us);
  }

  /** Of the epochs recorded in the tick that ends at `time_us`, those that the module gets. */
  answers(recorded: readonly Epoch[], time_us: number): Epoch[] {
    const candidates = [...this.spare, ...recorded];
    const epochs: Epoch[] = [];
    this.spare = [];
    for (const epoch of candidates) {
      if (epoch.time_us <= this.answered_us || epoch.time_us > time_us) {
        // Out of order. It answers nothing, but the flight module should get to count it.
        epochs.push(epoch);
      } else if (epoch.time_us >= this.requested_us - EARLY_US) {
        epochs.push(epoch);
        this.answered_us = epoch.time_us;
        this.requested_us = Infinity;
        this.spare = [];
      } else if (epoch.time_us >= time_us - EARLY_US) {
        this.spare.push(epoch);
      }
    }
    return epochs;
  }
}
