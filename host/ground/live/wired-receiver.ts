/** One antenna's receiver at the end of a wire: the epochs that have come, and how far its time has got. */
import { US_PER_S } from "../../common/constants.js";
import type { Wire } from "../../link/wire.js";
import type { FileFindings } from "../../receivers/antenna-file.js";
import type { EpochCutter, RawEpoch } from "../../receivers/raw/epoch-cutter.js";

/** A sender that is faster than real time is held back at this many. */
const MAX_WAITING_EPOCHS = 200;

export class WiredReceiver {
  isClosed: boolean = false;
  private newest_us: number = 0;
  private arrival_ms: number = 0;
  private interval_s: number | null = null;
  private readonly signals = new Set<string>();
  private readonly counts = { lost_locks: 0, half_cycles: 0 };

  constructor(
    readonly antenna: number,
    readonly wire: Wire,
    readonly cutter: EpochCutter,
    onNews: () => void,
  ) {
    wire.input.on("data", (chunk: Buffer) => {
      this.hear(chunk);
      onNews();
    });
    // A receiver that is unplugged has ended, like one that hangs up.
    for (const ending of ["error", "close"]) {
      wire.input.on(ending, () => {
        this.isClosed = true;
        onNews();
      });
    }
  }

  get next(): RawEpoch | undefined {
    return this.cutter.epochs.at(0);
  }

  /** Whether an epoch up to that time is no longer to be expected, if it is given `grace_us` to come. */
  hasPassed(time_us: number, grace_us: number): boolean {
    const silence_us = 1000 * (performance.now() - this.arrival_ms);
    return this.isClosed || this.newest_us + Math.max(0, silence_us - grace_us) >= time_us;
  }

  takeUntil(time_us: number): RawEpoch[] {
    const { epochs } = this.cutter;
    // An epoch that is later than the one after it has a wild time, and must not hold up the rest.
    const taken = epochs.splice(0, epochs.findLastIndex(({ tag_us }) => tag_us <= time_us) + 1);
    if (epochs.length < MAX_WAITING_EPOCHS) this.wire.input.resume();
    for (const { signals, satellites } of taken) {
      for (const signal of signals) this.signals.add(signal);
      this.counts.lost_locks += satellites.filter(({ lostLock }) => lostLock).length;
      this.counts.half_cycles += satellites.filter(({ halfCycle }) => halfCycle).length;
    }
    return taken;
  }

  findings(): FileFindings {
    return {
      ...{ file: this.wire.name, receiver: "", signals: [...this.signals] },
      ...{ interval_s: this.interval_s, epochs: this.cutter.decoder.traffic.epochs },
      ...{ untimed_epochs: 0, unordered_epochs: 0, ...this.counts, unused_prns: [] },
    };
  }

  private hear(chunk: Buffer): void {
    const { epochs } = this.cutter;
    const known = epochs.length;
    this.cutter.push(chunk);
    for (const { tag_us } of epochs.slice(known)) {
      const step_s = (tag_us - this.newest_us) / US_PER_S;
      // A receiver whose time steps back must not stop the others' clock.
      if (step_s <= 0) continue;
      if (this.newest_us > 0) this.interval_s = Number(step_s.toFixed(2));
      this.newest_us = tag_us;
      this.arrival_ms = performance.now();
    }
    if (epochs.length >= MAX_WAITING_EPOCHS) this.wire.input.pause();
  }
}
