/** One antenna's UBX or RTCM 3 log, gzipped or not, read an epoch at a time. */
import { InputError } from "../../common/errors.js";
import { fileError } from "../../formats/file-errors.js";
import { streamBytes, type OnProgress } from "../../formats/text.js";
import type { EpochReader } from "../epoch-reader.js";
import { type EpochCutter, lackOfEpochs, type RawEpoch } from "./epoch-cutter.js";

export async function* chunksOf(
  file: string,
  onProgress?: OnProgress,
): AsyncGenerator<Buffer, void> {
  try {
    yield* streamBytes(file, onProgress);
  } catch (error) {
    throw fileError(file, "read", error);
  }
}

export class RawLog implements EpochReader {
  readonly receiver: string = "";
  share: number = 0;
  private readonly chunks: AsyncGenerator<Buffer, void>;
  private hasEpochs: boolean = false;

  constructor(
    readonly file: string,
    private readonly cutter: EpochCutter,
  ) {
    this.chunks = chunksOf(file, (share) => (this.share = share));
  }

  async next(): Promise<RawEpoch | null> {
    const { epochs } = this.cutter;
    // The last may still grow.
    while (epochs.length < 2) {
      const chunk = await this.chunks.next();
      if (chunk.done) break;
      this.cutter.push(chunk.value);
    }
    this.hasEpochs ||= epochs.length > 0;
    if (!this.hasEpochs) throw new InputError(`${this.file}: ${lackOfEpochs(this.cutter)}`);
    return epochs.shift() ?? null;
  }

  async close(): Promise<void> {
    await this.chunks.return();
  }
}
