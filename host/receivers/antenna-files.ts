/** The antennas' files side by side, over the span of time that they share. */
import { US_PER_S } from "../common/constants.js";
import { InputError } from "../common/errors.js";
import type { System } from "../common/satellites.js";
import type { Ephemerides } from "../formats/orbits/ephemerides.js";
import type { AntennaSample } from "../formats/samples.js";
import { AntennaFile, type FileFindings } from "./antenna-file.js";

/** The receiver module pairs no epochs that lie farther apart than this. */
const REACH_S = 1.05;
/** A slave's epoch midway between two of the master's belongs to both. */
const OVER_HALF = 0.51;

export class AntennaFiles {
  /** Of the master's first epoch at which the slaves measured too. */
  start_us: number = 0;
  private readonly opened: AntennaFile[];
  private readonly master: AntennaFile;
  private readonly slaves: AntennaFile[];
  /** Three-axis attitude takes two baselines. */
  private readonly quorum: number;

  private constructor(private readonly byAntenna: readonly (AntennaFile | null)[]) {
    this.opened = byAntenna.filter((file) => file !== null);
    [this.master, ...this.slaves] = this.opened;
    this.quorum = Math.min(this.slaves.length, 2);
  }

  /** The master's file comes first. A slave that is null is not in use. */
  static async open(
    files: readonly [string, ...(string | null)[]],
    ephemerides: Ephemerides,
    systems: readonly System[],
  ): Promise<AntennaFiles> {
    const opened: (AntennaFile | null)[] = [];
    try {
      for (const file of files) {
        opened.push(file === null ? null : await AntennaFile.open(file, ephemerides, systems));
      }
      const all = new AntennaFiles(opened);
      await all.findStart();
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
    return !this.master.next || this.slaves.filter(({ next }) => next).length < this.quorum;
  }

  async takeUntil(time_us: number): Promise<AntennaSample[]> {
    const taken: AntennaSample[] = [];
    for (const [antenna, file] of this.byAntenna.entries()) {
      for (const epoch of (await file?.takeUntil(time_us)) ?? []) taken.push({ antenna, ...epoch });
    }
    return taken;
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

  private async findStart(): Promise<void> {
    const { master, slaves } = this;
    for (let { next } = master; next && !this.hasEnded; { next } = master) {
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
