/** A RINEX observation file's epochs, with the mistakes put right that only several epochs can show. */
import { type System, SYSTEMS } from "../../common/satellites.js";
import { lineError } from "../file-errors.js";
import { EpochParser, type ObservationEpoch } from "./epochs.js";
import type { Lines } from "./lines.js";
import type { ObservationHeader } from "./observation-header.js";
import { isNegated } from "./signs.js";

export type { ObservationEpoch } from "./epochs.js";

/** What had to be left out of a file or put right, as far as it has been read. */
export interface FileRepairs {
  /** Places where the file is damaged or cut short, and the line and cause of the first few. */
  damaged_epochs: number;
  damage: string[];
  /** They ran the wrong way, and their sign was changed. */
  negated_phases: boolean;
  negated_dopplers: boolean;
}

/** One later epoch could itself be the misdated one. */
const WITNESSES = 2;
const MOST_EPOCHS_FOR_SIGNS = 60;

export class ObservationFile {
  private readonly ahead: ObservationEpoch[] = [];
  private phasesNegated: boolean | undefined;
  private dopplersNegated: boolean | undefined;
  private lastTag_us: number = -Infinity;

  private constructor(private readonly parser: EpochParser) {}

  static async open(file: string, systems: readonly System[] = SYSTEMS): Promise<ObservationFile> {
    return new ObservationFile(await EpochParser.open(file, systems));
  }

  get lines(): Lines {
    return this.parser.lines;
  }

  get header(): ObservationHeader {
    return this.parser.header;
  }

  get repairs(): FileRepairs {
    return {
      damaged_epochs: this.parser.damage.count,
      damage: [...this.parser.damage.first],
      negated_phases: this.phasesNegated ?? false,
      negated_dopplers: this.dopplersNegated ?? false,
    };
  }

  /** Null at the end of the file. */
  async next(): Promise<ObservationEpoch | null> {
    if (this.phasesNegated === undefined || this.dopplersNegated === undefined) {
      await this.judgeSigns();
    }
    for (;;) {
      await this.readAhead(1 + WITNESSES);
      const epoch = this.ahead.shift();
      if (!epoch) return null;
      if (!this.isPremature(epoch)) return this.deliver(epoch);
      const cause = "this epoch is dated later than those that follow it";
      this.parser.damage.add(lineError(this.lines.file, epoch.line, cause).message);
    }
  }

  /** False if the file ends first. */
  private async readAhead(count: number): Promise<boolean> {
    while (this.ahead.length < count) {
      const epoch = await this.parser.next();
      if (this.ahead.at(-1) === this.parser.withdrawn) this.ahead.pop();
      if (!epoch) return false;
      this.ahead.push(epoch);
    }
    return true;
  }

  /** A receiver may start with too few satellites to tell, so an open question comes up again. */
  private async judgeSigns(): Promise<void> {
    const { ahead } = this;
    if (ahead.length > WITNESSES) return;
    for (const count of [1 + WITNESSES, MOST_EPOCHS_FOR_SIGNS]) {
      await this.readAhead(count);
      this.phasesNegated ??= isNegated(ahead, "phase_m");
      this.dopplersNegated ??= isNegated(ahead, "doppler_m");
      if (this.phasesNegated === undefined) continue;
      const hasDoppler = ahead.some(({ satellites }) => satellites.some((one) => one.doppler_hz));
      if (!hasDoppler) this.dopplersNegated ??= false;
      if (this.dopplersNegated !== undefined) return;
    }
  }

  /** If it were believed, every epoch up to its date would pass for a late one. */
  private isPremature({ tag_us }: ObservationEpoch): boolean {
    const witnesses = this.ahead.slice(0, WITNESSES);
    return (
      witnesses.length === WITNESSES &&
      witnesses.every((later) => later.tag_us < tag_us && later.tag_us > this.lastTag_us)
    );
  }

  private deliver(epoch: ObservationEpoch): ObservationEpoch {
    this.lastTag_us = Math.max(this.lastTag_us, epoch.tag_us);
    for (const satellite of epoch.satellites) {
      if (this.phasesNegated && satellite.phase_cyc !== null) satellite.phase_cyc *= -1;
      if (this.dopplersNegated && satellite.doppler_hz !== null) satellite.doppler_hz *= -1;
    }
    return epoch;
  }
}
