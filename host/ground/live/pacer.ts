import { setImmediate, setTimeout } from "node:timers/promises";

export interface WallClock {
  now_ms(): number;
  /** Ends early, and without an error, if the signal is aborted. */
  sleep(duration_ms: number, signal?: AbortSignal): Promise<void>;
}

const SYSTEM_CLOCK: WallClock = {
  now_ms: () => performance.now(),
  // Even a tick that is overdue yields, or no datagram and no Ctrl-C would be heard.
  sleep: (duration_ms, signal) =>
    duration_ms > 0
      ? setTimeout(duration_ms, undefined, { signal }).catch(() => {})
      : setImmediate(),
};

/** After a longer stall, such as a suspended laptop, catching up would flood the ground. */
const MAX_CATCH_UP_MS = 1000;

/** Spaces ticks on the wall clock. Each is due a period after the last was due, so no drift builds up. */
export class Pacer {
  private start_ms: number | null = null;
  private due_ms: number = 0;
  private elapsed_ms: number = 0;
  private waits: number = 0;

  constructor(
    private readonly period_ms: number,
    private readonly clock: WallClock = SYSTEM_CLOCK,
  ) {}

  /** The period that was kept. Null until a wait has run its course. */
  get meanPeriod_ms(): number | null {
    return this.waits > 0 ? this.elapsed_ms / this.waits : null;
  }

  async wait(signal?: AbortSignal): Promise<void> {
    const now_ms = this.clock.now_ms();
    if (this.start_ms === null) this.start_ms = this.due_ms = now_ms;
    this.due_ms += this.period_ms;
    if (now_ms - this.due_ms > MAX_CATCH_UP_MS) this.due_ms = now_ms;
    await this.clock.sleep(this.due_ms - now_ms, signal);
    if (signal?.aborted) return;
    this.waits++;
    this.elapsed_ms = this.clock.now_ms() - this.start_ms;
  }
}
