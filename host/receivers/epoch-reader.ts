/** A file of one antenna's epochs, whatever its format. */
import type { System } from "../common/satellites.js";
import { type FileRepairs, ObservationFile } from "../formats/rinex/observations.js";
import type { TrackedSample } from "../formats/samples.js";

export interface ReadEpoch {
  /** What the receiver's clock read, on the GPS scale. */
  tag_us: number;
  /** Where it is in the file, for a message. */
  place: string;
  /** The names of its phases' signals. */
  signals: string[];
  satellites: TrackedSample[];
  /** Of a raw log: those since the epoch before, up to the one that completes this epoch. */
  bytes?: Uint8Array;
}

export interface EpochReader {
  readonly file: string;
  /** The receiver's type, if the file names it. */
  readonly receiver: string;
  /** Of the file, that has been read. */
  readonly share: number;
  readonly repairs?: FileRepairs;
  /** Null at the end. */
  next(): Promise<ReadEpoch | null>;
  close(): Promise<void>;
}

export async function rinexReader(file: string, systems: readonly System[]): Promise<EpochReader> {
  const source = await ObservationFile.open(file, systems);
  return {
    file,
    get receiver() {
      return source.header.receiver;
    },
    get share() {
      return source.lines.share;
    },
    get repairs() {
      return source.repairs;
    },
    next: async () => {
      const epoch = await source.next();
      return epoch && { ...epoch, place: `line ${epoch.line}` };
    },
    close: () => source.lines.close(),
  };
}
