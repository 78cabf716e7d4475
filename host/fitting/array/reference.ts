/** Attitudes that the user vouches for. They reach the fit, and never the flight module. */
import { RAD_PER_DEG } from "../../common/constants.js";
import { fromEuler, slerp } from "../../common/quaternion.js";
import { type Quaternion, scale, type Vec3 } from "../../common/vector.js";
import { RecordedTruth } from "../../formats/recording/recorded-truth.js";
import type { RowQueue } from "../../formats/recording/row-queue.js";
import type { TruthSample } from "../../formats/samples.js";
import { MAX_AGE_US } from "./flown-epochs.js";

export interface AttitudeReference {
  /** Reads on to a tick's time. */
  advance(time_us: number): Promise<void>;
  /** For a time in the last few seconds; null where the attitude is unknown. */
  at(time_us: number): Quaternion | null;
  close(): Promise<void>;
}

const MATCH_US = 10_000;
const MAX_INTERPOLATED_US = 10_000_000;

/** A file in the format of truth.csv, or the roll, pitch and yaw of an array that stands still. */
export async function openReference(
  reference: string | Vec3,
  start_us: number,
): Promise<AttitudeReference> {
  if (typeof reference === "string") {
    return new ReferenceFile((await RecordedTruth.open(reference, start_us)).rows);
  }
  const q_BN = fromEuler(scale(reference, RAD_PER_DEG));
  return { at: () => q_BN, advance: () => Promise.resolve(), close: () => Promise.resolve() };
}

class ReferenceFile implements AttitudeReference {
  private recent: TruthSample[] = [];

  constructor(private readonly rows: RowQueue<TruthSample>) {}

  async advance(time_us: number): Promise<void> {
    const rows = this.recent.concat(await this.rows.takeUntil(time_us));
    const lastOld = rows.findLastIndex((row) => row.time_us < time_us - MAX_AGE_US);
    this.recent = rows.slice(Math.max(lastOld, 0));
  }

  at(time_us: number): Quaternion | null {
    const before = this.recent.findLast((row) => row.time_us <= time_us);
    const after = this.recent.find((row) => row.time_us > time_us) ?? this.rows.peek();
    if (before && after && after.time_us - before.time_us <= MAX_INTERPOLATED_US) {
      const fraction = (time_us - before.time_us) / (after.time_us - before.time_us);
      return slerp(before.q_BN, after.q_BN, fraction);
    }
    const near = [before, after].find((row) => row && Math.abs(row.time_us - time_us) <= MATCH_US);
    return near?.q_BN ?? null;
  }

  close(): Promise<void> {
    return this.rows.close();
  }
}
