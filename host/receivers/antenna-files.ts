/** The antennas' files side by side, over the span of time that they share. */
import { US_PER_S } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import type { AntennaSample, StreamSample } from "../formats/samples.js";
import type { AntennaFile, FileFindings } from "./antenna-file.js";

/** The receiver module pairs no epochs that lie farther apart than this. */
const REACH_S = 1.05;
/** A slave's epoch midway between two of the master's belongs to both. */
const OVER_HALF = 0.51;
/** The module waits this long for a slave that has not measured with the master. */
const LATENCY_US = 750_000;
const SIMULTANEOUS_US = 25_000;

/** What a source needs of its receivers, be they files or wires. */
export type Antennas = Pick<
  AntennaFiles,
  | "start_us"
  | "interval_s"
  | "hasEnded"
  | "takeUntil"
  | "takeStreams"
  | "progress"
  | "findings"
  | "close"
>;

export class AntennaFiles {
  /** Of the master's first epoch at which the slaves measured too. */
  start_us: number = 0;
  private readonly opened: AntennaFile[];
  private readonly master: AntennaFile;
  private readonly slaves: AntennaFile[];
  /** Three-axis attitude takes two baselines. */
  private readonly quorum: number;
  /** Of each antenna's last epoch that was taken, and of the call. */
  private readonly sent_us: number[] = [];
  private now_us: number = 0;
  private readonly early: StreamSample[] = [];

  private constructor(private readonly byAntenna: readonly (AntennaFile | null)[]) {
    this.opened = byAntenna.filter((file) => file !== null);
    [this.master, ...this.slaves] = this.opened;
    this.quorum = Math.min(this.slaves.length, 2);
  }

  /** The master's file comes first. A slave that is null is not in use. */
  static async open(
    files: readonly [string, ...(string | null)[]],
    openFile: (file: string) => Promise<AntennaFile>,
  ): Promise<AntennaFiles> {
    const opened: (AntennaFile | null)[] = [];
    try {
      for (const file of files) {
        opened.push(file === null ? null : await openFile(file));
      }
      const all = new AntennaFiles(opened);
      await all.findStart();
      all.early.push(...all.passedBytes(true));
      return all;
    } catch (error) {
      for (const file of opened) await file?.close();
      throw error;
    }
  }

  /** The slowest receiver's. */
  get interval_s(): number {
    return Math.max(...this.opened.map(({ interval_s }) => interval_s));
  }

  get hasEnded(): boolean {
    return this.isSpent && !this.isLastEpochHeld;
  }

  async takeUntil(time_us: number): Promise<AntennaSample[]> {
    const taken: AntennaSample[] = [];
    this.now_us = time_us;
    if (this.isSpent) return taken;
    for (const [antenna, file] of this.byAntenna.entries()) {
      for (const epoch of (await file?.takeUntil(time_us)) ?? []) taken.push({ antenna, ...epoch });
    }
    for (const { antenna, tag_us } of taken) this.sent_us[antenna] = tag_us;
    return taken;
  }

  /** Of raw logs: the bytes of the epochs that were taken, and of all that came before them. */
  takeStreams(): StreamSample[] {
    return [...this.early.splice(0), ...this.passedBytes(false)];
  }

  progress(): number {
    return this.hasEnded ? 1 : this.master.progress();
  }

  /** Of the antennas in use, the master first. */
  findings(): { antenna: number; found: FileFindings }[] {
    return this.byAntenna.flatMap((file, antenna) =>
      file ? { antenna, found: file.findings() } : [],
    );
  }

  async close(): Promise<void> {
    for (const file of this.opened) await file.close();
  }

  private passedBytes(isEarly: boolean): StreamSample[] {
    return this.byAntenna.flatMap((file, antenna) =>
      file ? { antenna, bytes: file.takeBytes(), isEarly } : [],
    );
  }

  private get isSpent(): boolean {
    return !this.master.next || this.slaves.filter(({ next }) => next).length < this.quorum;
  }

  /** Enough slaves measured with the master's last epoch, but the module still waits for another. */
  private get isLastEpochHeld(): boolean {
    const [master_us, ...slaves_us] = this.sent_us;
    const behind = slaves_us.filter((tag_us) => tag_us < master_us - SIMULTANEOUS_US).length;
    const level = slaves_us.filter((tag_us) => tag_us >= master_us - SIMULTANEOUS_US).length;
    return behind > 0 && level >= this.quorum && this.now_us < master_us + LATENCY_US;
  }

  private async findStart(): Promise<void> {
    const { master, slaves } = this;
    for (let { next } = master; next && !this.isSpent; { next } = master) {
      const { tag_us } = next;
      for (const slave of slaves) {
        while ((slave.next?.tag_us ?? Infinity) < tag_us - REACH_S * US_PER_S) await slave.step();
      }
      const reach_s = Math.min(OVER_HALF * master.interval_s || Infinity, REACH_S);
      if (slaves.filter((slave) => slave.apart_s(tag_us) <= reach_s).length >= this.quorum) {
        this.start_us = tag_us;
        return;
      }
      await master.step();
    }
    const files = this.opened.map(({ file, beginning }) => `${file} begins at ${beginning}`);
    throw new InputError(
      `The receivers never measured within 1 s of each other: ${files.join(", ")}`,
    );
  }
}
