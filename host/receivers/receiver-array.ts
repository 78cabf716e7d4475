/** Walks the antennas' files together, and finds the master's epochs at which the slaves measured too. */
import { US_PER_S } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import type { Ephemerides } from "../formats/orbits/ephemerides.js";
import type { TimedEpoch } from "./phase-steps.js";
import { between_s } from "./reception.js";
import { type ReceiverFindings, TimedReceiver } from "./timed-receiver.js";

/** A slave's epochs on either side of the master's. */
export interface Bracket {
  near: TimedEpoch;
  far: TimedEpoch | null;
}

export interface Meeting {
  /** The master's true instant of reception. */
  time_us: number;
  master: TimedEpoch;
  /** By baseline; null where the slave has nothing for this instant. */
  slaves: (Bracket | null)[];
}

/** Over longer spans the satellites' clocks and the air wander by more than the phase noise. */
const MAX_REACH_S = 1.05;
/** A slave that is silent for this, and for more than two of its own intervals, has an outage. */
const OUTAGE_S = 10;
const OUTAGE_INTERVALS = 2.5;
/** So that a slave's epoch midway between two of the master's belongs to both, not to neither. */
const OVER_HALF = 0.51;

export class ReceiverArray {
  /** The next meeting; null once the files have ended. */
  upcoming: Meeting | null = null;
  /** The time of the first. */
  start_us: number = 0;
  private readonly receivers: TimedReceiver[];
  /** Three-axis attitude takes two baselines. */
  private readonly quorum: number;

  private constructor(
    private readonly master: TimedReceiver,
    private readonly slaves: readonly (TimedReceiver | null)[],
  ) {
    this.receivers = [master, ...slaves].filter((receiver) => receiver !== null);
    this.quorum = Math.min(this.receivers.length - 1, 2);
  }

  /** The master's file comes first. A slave that is null is not in use. */
  static async open(
    files: readonly [string, ...(string | null)[]],
    ephemerides: Ephemerides,
  ): Promise<ReceiverArray> {
    const opened: (TimedReceiver | null)[] = [];
    try {
      for (const file of files) {
        opened.push(file === null ? null : await TimedReceiver.open(file, ephemerides));
      }
      const array = new ReceiverArray(opened[0] as TimedReceiver, opened.slice(1));
      await array.findFirst();
      return array;
    } catch (error) {
      for (const receiver of opened) await receiver?.close();
      throw error;
    }
  }

  /** The slowest receiver's. */
  get interval_s(): number {
    return Math.max(...this.receivers.map(({ interval_s }) => interval_s));
  }

  async takeUntil(time_us: number): Promise<Meeting[]> {
    const taken: Meeting[] = [];
    while (this.upcoming && this.upcoming.time_us <= time_us) {
      taken.push(this.upcoming);
      this.upcoming = await this.nextMeeting(this.upcoming.master);
    }
    return taken;
  }

  progress(): number {
    return this.upcoming ? this.master.progress() : 1;
  }

  findings(): ReceiverFindings[] {
    return this.receivers.map((receiver) => receiver.findings());
  }

  async close(): Promise<void> {
    for (const receiver of this.receivers) await receiver.close();
  }

  private async findFirst(): Promise<void> {
    do this.upcoming = await this.nextMeeting(this.upcoming?.master);
    while (this.upcoming && this.upcoming.slaves.filter(Boolean).length < this.quorum);
    this.start_us = this.upcoming?.time_us ?? 0;
    if (this.upcoming) return;
    const files = this.receivers.map(({ file, beginning }) => `${file} begins at ${beginning}`);
    throw new InputError(
      `The receivers never measured within 1 s of each other: ${files.join(", ")}`,
    );
  }

  /** Waits for a slave that is slower than the master, but not for one that has an outage. */
  private async nextMeeting(previous?: TimedEpoch): Promise<Meeting | null> {
    for (;;) {
      await this.master.step();
      const master = this.master.current;
      if (!master) return null;
      previous ??= master;
      const slaves: (Bracket | null)[] = [];
      let [awaited, left] = [false, 0];
      for (const slave of this.slaves) {
        const bracket = slave && (await this.bracket(slave, master));
        slaves.push(bracket);
        if (bracket ?? slave?.next) left++;
        if (slave && !bracket) awaited ||= isDue(slave, previous);
      }
      if (left < this.quorum) return null;
      const time_us = master.tag_us - Math.round(master.clock_s * US_PER_S);
      if (!awaited) return { time_us, master, slaves };
    }
  }

  /** Null unless this is the master's epoch that is nearest to one of the slave's. */
  private async bracket(slave: TimedReceiver, master: TimedEpoch): Promise<Bracket | null> {
    while (slave.next && between_s(slave.next, master) >= 0) await slave.step();
    const apart_s = (epoch: TimedEpoch | null): number =>
      epoch ? Math.abs(between_s(master, epoch)) : Infinity;
    const [near, far] = [slave.current, slave.next].sort((a, b) => apart_s(a) - apart_s(b));
    const reach_s = Math.min(OVER_HALF * this.master.interval_s || Infinity, MAX_REACH_S);
    return near && apart_s(near) <= reach_s ? { near, far } : null;
  }
}

function isDue({ next, interval_s }: TimedReceiver, previous: TimedEpoch): boolean {
  const patience_s = Math.max(OUTAGE_S, OUTAGE_INTERVALS * interval_s);
  return next !== null && between_s(previous, next) <= patience_s;
}
