/** One antenna's file, played as its receiver would send it. It holds a few epochs at a time. */
import { S_PER_DAY, US_PER_S } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import { calendarTime } from "../common/gps-time.js";
import { median } from "../common/numbers.js";
import { SECOND_CARRIER } from "../common/satellites.js";
import type { Ephemerides } from "../formats/orbits/ephemerides.js";
import type { FileRepairs } from "../formats/rinex/observations.js";
import type { TrackedSample } from "../formats/samples.js";
import { LIMITS } from "../link/definitions/limits.js";
import type { EpochReader, ReadEpoch } from "./epoch-reader.js";

/** What was found in as much of a file as has been read. */
export interface FileFindings extends Partial<FileRepairs> {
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
  /** Phases that carry each flag. */
  lost_locks: number;
  half_cycles: number;
  /** Satellites that were tracked at some time with no ephemeris that could be used. */
  unused_prns: number[];
}

export type FileEpoch = Pick<ReadEpoch, "tag_us" | "satellites">;

/** A longer silence is taken for a wrong date, which would cost millions of empty ticks. */
const MAX_GAP_DAYS = 7;
const VOTING_STEPS = 5;
const EPOCHS_AHEAD = 4;
const RANGES_FOR_A_FIX = 4;
/** A receiver is set to send twice a second at most. Its tags may be this far ahead of that grid. */
const EARLY_US = 30_000;

export class AntennaFile {
  private readonly ahead: FileEpoch[] = [];
  /** Of a raw log: the bytes that complete each of those, the ones since, and the ones passed. */
  private readonly bytesAhead: Uint8Array[][] = [];
  private readonly bytesSince: Uint8Array[] = [];
  private readonly bytesPassed: Uint8Array[][] = [];
  private ended: boolean = false;
  private readonly steps_s: number[] = [];
  private readonly signals = new Set<string>();
  private readonly unusedPrns = new Set<number>();
  private readonly counts = {
    ...{ epochs: 0, untimed_epochs: 0, unordered_epochs: 0, lost_locks: 0, half_cycles: 0 },
  };
  private firstTag_us: number | undefined;
  private lastTag_us: number | undefined;

  private constructor(
    private readonly source: EpochReader,
    private readonly ephemerides: Ephemerides | null,
  ) {}

  /** Afterwards `next` is the first epoch. Without ephemerides, every satellite is taken to have one. */
  static async open(source: EpochReader, ephemerides: Ephemerides | null): Promise<AntennaFile> {
    const { file } = source;
    const antenna = new AntennaFile(source, ephemerides);
    try {
      await antenna.step();
      if (antenna.next) return antenna;
      if (antenna.firstTag_us === undefined) throw new InputError(`${file}: holds no epoch`);
      if (!ephemerides) throw new InputError(`${file}: no epoch has four pseudoranges`);
      throw new InputError(
        `${file}: no epoch has four satellites with both a pseudorange and an ephemeris. ` +
          `The observations begin at ${antenna.beginning}, and ${ephemerides.describeSpan()}`,
      );
    } catch (error) {
      await antenna.close();
      throw error;
    }
  }

  get file(): string {
    return this.source.file;
  }

  get beginning(): string {
    return calendarTime((this.firstTag_us ?? 0) / US_PER_S);
  }

  get next(): FileEpoch | null {
    return this.ahead.at(0) ?? null;
  }

  /** The usual time between epochs hereabouts; zero for a file of one epoch. */
  get interval_s(): number {
    return median(this.steps_s) ?? 0;
  }

  /** From a time to the nearest of the epochs that it holds. */
  apart_s(tag_us: number): number {
    return Math.min(...this.ahead.map((epoch) => Math.abs(epoch.tag_us - tag_us))) / US_PER_S;
  }

  async takeUntil(tag_us: number): Promise<FileEpoch[]> {
    const taken: FileEpoch[] = [];
    for (let { next } = this; next && next.tag_us <= tag_us; { next } = this) {
      taken.push(next);
      await this.step();
    }
    return taken;
  }

  /** Passes over `next`. */
  async step(): Promise<void> {
    this.ahead.shift();
    if (this.bytesAhead.length > 0) this.bytesPassed.push(...this.bytesAhead.splice(0, 1));
    while (!this.ended && this.ahead.length < EPOCHS_AHEAD) {
      const epoch = await this.source.next();
      if (epoch) this.add(epoch);
      this.ended = !epoch;
    }
  }

  /** A raw log's bytes, up to the last epoch that was taken or passed over. */
  takeBytes(): Uint8Array {
    return Buffer.concat(this.bytesPassed.splice(0).flat());
  }

  progress(): number {
    return this.source.share;
  }

  findings(): FileFindings {
    return {
      file: this.file,
      receiver: this.source.receiver,
      signals: [...this.signals],
      interval_s: Number(this.interval_s.toFixed(2)) || null,
      ...this.counts,
      unused_prns: [...this.unusedPrns].sort((a, b) => a - b),
      ...this.source.repairs,
    };
  }

  close(): Promise<void> {
    return this.source.close();
  }

  private add(epoch: ReadEpoch): void {
    const { counts, lastTag_us } = this;
    const { tag_us } = epoch;
    this.firstTag_us ??= tag_us;
    counts.epochs++;
    if (epoch.bytes) this.bytesSince.push(epoch.bytes);
    const satellites = epoch.satellites.filter((tracked) => this.isUsable(tracked, tag_us));
    const ranges = satellites.filter(
      ({ carrier, pseudorange_m }) => carrier !== SECOND_CARRIER && pseudorange_m !== null,
    ).length;
    // Once there has been a fix, the module can time an epoch by any one satellite.
    if (ranges < (lastTag_us === undefined ? RANGES_FOR_A_FIX : 1)) {
      counts.untimed_epochs++;
      return;
    }
    const step_s = (tag_us - (lastTag_us ?? -Infinity)) / US_PER_S;
    if (step_s <= 0) {
      counts.unordered_epochs++;
      return;
    }
    if (lastTag_us !== undefined) {
      if (step_s > MAX_GAP_DAYS * S_PER_DAY) {
        const cause = `over ${MAX_GAP_DAYS} days after the epoch before it`;
        throw new InputError(`${this.file}, ${epoch.place}: ${cause}`);
      }
      if (this.steps_s.push(step_s) > VOTING_STEPS) this.steps_s.shift();
    }
    for (const signal of epoch.signals) this.signals.add(signal);
    if (halfSecondOf(tag_us) !== halfSecondOf(lastTag_us ?? NaN)) {
      this.ahead.push({ tag_us, satellites });
      if (epoch.bytes) this.bytesAhead.push(this.bytesSince.splice(0));
    }
    this.lastTag_us = tag_us;
  }

  private isUsable(tracked: TrackedSample, tag_us: number): boolean {
    if (
      this.ephemerides &&
      !this.ephemerides.at(tracked.prn, tag_us / US_PER_S)?.elements.healthy
    ) {
      this.unusedPrns.add(tracked.prn);
      return false;
    }
    if (tracked.phase_cyc !== null) {
      this.counts.lost_locks += Number(tracked.lostLock);
      this.counts.half_cycles += Number(tracked.halfCycle);
    }
    return true;
  }
}

function halfSecondOf(tag_us: number): number {
  return Math.floor((tag_us + EARLY_US) / LIMITS.TICK_US);
}
