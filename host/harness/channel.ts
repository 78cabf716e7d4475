import type { Random } from "../common/random.js";

export interface Delay {
  latency_ms: number;
  /** Up to this much more, uniformly at random. */
  jitter_ms: number;
}

/** A serial line from a sensor: packets arrive late, but in the order sent. */
export class Channel {
  /** Packets that missed the tick which the latency alone would have given them. */
  slips = 0;
  private readonly inFlight: { bytes: Uint8Array; due_us: number; arrival_us: number }[] = [];
  private lastDrain_us = -Infinity;

  constructor(
    private readonly delay: Delay,
    private readonly random: Random,
  ) {}

  send(time_us: number, bytes: Uint8Array): void {
    const due_us = time_us + this.delay.latency_ms * 1000;
    const arrival_us = due_us + this.random.uniform() * this.delay.jitter_ms * 1000;
    this.inFlight.push({ bytes, due_us, arrival_us });
  }

  /** Takes what has arrived by now. */
  drain(now_us: number): Uint8Array[] {
    const waiting = this.inFlight.findIndex(({ arrival_us }) => arrival_us > now_us);
    const arrived = this.inFlight.splice(0, waiting < 0 ? this.inFlight.length : waiting);
    for (const { due_us } of arrived) if (due_us <= this.lastDrain_us) this.slips++;
    this.lastDrain_us = now_us;
    return arrived.map(({ bytes }) => bytes);
  }
}
