/** One antenna's observation file, as epochs with their true instants. It holds a few at a time. */
import { S_PER_DAY, US_PER_S } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import { calendarTime } from "../common/gps-time.js";
import { median } from "../common/numbers.js";
import { lineError } from "../formats/file-errors.js";
import { type ObservationEpoch, ObservationFile } from "../formats/rinex/observations.js";
import type { Ephemerides } from "../formats/orbits/ephemerides.js";
import { falseStep_ms, offGrid_ms, type TimedEpoch } from "./phase-steps.js";
import { between_s, locate, type Tracked } from "./reception.js";

/** What was found in as much of a file as has been read. */
export interface ReceiverFindings {
  file: string;
  /** The receiver's type, as the header names it. */
  receiver: string;
  /** The codes of the phases that were taken. */
  signals: string[];
  interval_s: number | null;
  epochs: number;
  /** Epochs that were passed over: without enough pseudoranges and ephemerides, or not in order. */
  untimed_epochs: number;
  unordered_epochs: number;
  /** Steps of half a millisecond or more in the time tags or the pseudoranges. */
  clock_jumps: number;
  /** Those of them in which the instant of measurement did not move. */
  false_clock_jumps: number;
  /** Phases that carry each flag. */
  lost_locks: number;
  half_cycles: number;
  /** Satellites that were tracked at some time with no ephemeris that could be used. */
  unused_prns: number[];
}

/** A longer silence is taken for a wrong date, which would cost millions of empty ticks. */
const MAX_GAP_DAYS = 7;
const VOTING_STEPS = 5;
const EPOCHS_AHEAD = 4;
const US_PER_MS = 1000;
const JUMP_S = 0.5e-3;

export class TimedReceiver {
  current: TimedEpoch | null = null;
  private readonly ahead: TimedEpoch[] = [];
  private ended: boolean = false;
  private readonly steps_s: number[] = [];
  private readonly signals = new Set<string>();
  private readonly unusedPrns = new Set<number>();
  private readonly counts = {
    ...{ epochs: 0, untimed_epochs: 0, unordered_epochs: 0 },
    ...{ clock_jumps: 0, false_clock_jumps: 0, lost_locks: 0, half_cycles: 0 },
  };
  private firstTag_us: number | undefined;
  /** The sum of the false steps so far, which is taken out of the tags. */
  private falseSteps_us: number = 0;

  private constructor(
    private readonly source: ObservationFile,
    private readonly ephemerides: Ephemerides,
  ) {}

  /** Afterwards `next` is the first epoch. */
  static async open(file: string, ephemerides: Ephemerides): Promise<TimedReceiver> {
    const receiver = new TimedReceiver(await ObservationFile.open(file, ["G"]), ephemerides);
    try {
      await receiver.step();
      if (receiver.next) return receiver;
      if (receiver.firstTag_us === undefined) throw new InputError(`${file}: holds no epoch`);
      throw new InputError(
        `${file}: no epoch has four GPS satellites with pseudoranges that fit the navigation file. ` +
          `The observations begin at ${receiver.beginning}, and ${ephemerides.describeSpan()}`,
      );
    } catch (error) {
      await receiver.close();
      throw error;
    }
  }

  get file(): string {
    return this.source.lines.file;
  }

  get beginning(): string {
    return calendarTime((this.firstTag_us ?? 0) / US_PER_S);
  }

  get next(): TimedEpoch | null {
    return this.ahead.at(0) ?? null;
  }

  /** The usual time between epochs hereabouts; zero for a file of one epoch. */
  get interval_s(): number {
    return median(this.steps_s) ?? 0;
  }

  async step(): Promise<void> {
    this.current = this.ahead.shift() ?? null;
    while (!this.ended && this.ahead.length < EPOCHS_AHEAD) {
      const epoch = await this.source.next();
      const timed = epoch && this.timed(epoch, this.ahead.at(-1));
      if (timed) this.ahead.push(timed);
      this.ended = !epoch;
    }
  }

  progress(): number {
    return this.source.lines.share;
  }

  findings(): ReceiverFindings {
    return {
      file: this.file,
      receiver: this.source.header.receiver,
      signals: [...this.signals],
      interval_s: Number(this.interval_s.toFixed(2)) || null,
      ...this.counts,
      unused_prns: [...this.unusedPrns].sort((a, b) => a - b),
    };
  }

  close(): Promise<void> {
    return this.source.lines.close();
  }

  private timed(epoch: ObservationEpoch, earlier?: TimedEpoch): TimedEpoch | null {
    const { counts } = this;
    this.firstTag_us ??= epoch.tag_us;
    counts.epochs++;
    const satellites = this.tracked(epoch);
    const at = (tag_us: number): TimedEpoch | null => {
      const reception = locate(tag_us, satellites, earlier?.position_E_m);
      return reception && { ...reception, satellites };
    };
    const timed = at(epoch.tag_us - this.falseSteps_us);
    if (!timed) counts.untimed_epochs++;
    else for (const signal of epoch.signals) this.signals.add(signal);
    if (!timed || !earlier) return timed;

    const step_s = between_s(earlier, timed);
    if (step_s < JUMP_S) {
      counts.unordered_epochs++;
      return null;
    }
    if (step_s > MAX_GAP_DAYS * S_PER_DAY) {
      throw lineError(this.file, epoch.line, `over ${MAX_GAP_DAYS} days after the epoch before it`);
    }
    const hasJumped = Math.abs(timed.clock_s - earlier.clock_s) > JUMP_S;
    const isUsual = Math.abs(step_s - (this.interval_s || step_s)) < JUMP_S;
    if (hasJumped || (!isUsual && offGrid_ms(step_s) !== 0)) counts.clock_jumps++;
    if (this.steps_s.push(step_s) > VOTING_STEPS) this.steps_s.shift();

    const false_us = falseStep_ms(earlier, timed) * US_PER_MS;
    if (false_us === 0) return timed;
    counts.false_clock_jumps++;
    this.falseSteps_us += false_us;
    return at(epoch.tag_us - this.falseSteps_us);
  }

  private tracked({ tag_us, satellites }: ObservationEpoch): Tracked[] {
    return satellites.flatMap((observation) => {
      const orbit = this.ephemerides.at(observation.prn, tag_us / US_PER_S);
      if (!orbit?.elements.healthy) {
        this.unusedPrns.add(observation.prn);
        return [];
      }
      if (observation.phase_cyc !== null) {
        this.counts.lost_locks += Number(observation.lostLock);
        this.counts.half_cycles += Number(observation.halfCycle);
      }
      return { ...observation, orbit };
    });
  }
}
