/** Cuts a receiver's bytes at the ends of its epochs, so that each piece can be sent at its time. */
import { SECOND_CARRIER, type System, systemOf } from "../../common/satellites.js";
import type { TrackedSample } from "../../formats/samples.js";
import type { ReadEpoch } from "../epoch-reader.js";
import { RawDecoder } from "./decoder.js";

export type RawEpoch = Required<ReadEpoch>;

/** Of the bytes between two epochs, only the last so many are kept. */
const MAX_HELD_BYTES = 16 << 20;

export class EpochCutter {
  readonly decoder: RawDecoder;
  /** Those that have not been taken, in the order of their bytes. */
  readonly epochs: RawEpoch[] = [];
  /** The satellites that were tracked, and those of which a healthy orbit came. */
  readonly tracked = new Set<number>();
  readonly orbiting = new Set<number>();
  private readonly held: Uint8Array[] = [];
  private heldBytes: number = 0;
  private position: number = 0;

  constructor(systems: readonly System[], date_us: number | undefined) {
    this.decoder = new RawDecoder(systems);
    if (date_us !== undefined) this.decoder.setDate(date_us);
  }

  push(chunk: Uint8Array): void {
    const { epochs, ephemerides } = this.decoder.push(chunk);
    for (const { prn, healthy } of ephemerides) if (healthy) this.orbiting.add(prn);
    let cut = 0;
    for (const { tag_us, satellites, end } of epochs) {
      // An epoch that comes again has grown.
      const before = this.epochs.at(-1)?.tag_us === tag_us ? this.epochs.splice(-1) : [];
      const own = chunk.subarray(cut, (cut = end - this.position));
      const bytes = Buffer.concat([...before.map((one) => one.bytes), ...this.held.splice(0), own]);
      this.heldBytes = 0;
      const signals = [...new Set(satellites.map(signalName))];
      this.epochs.push({ tag_us, satellites, signals, bytes, place: `byte ${end}` });
      for (const { prn, carrier } of satellites)
        if (carrier !== SECOND_CARRIER) this.tracked.add(prn);
    }
    this.position += chunk.length;
    this.held.push(chunk.subarray(cut));
    this.heldBytes += chunk.length - cut;
    while (this.heldBytes > MAX_HELD_BYTES) this.heldBytes -= this.held.splice(0, 1)[0].length;
  }
}

function signalName({ prn, carrier }: TrackedSample): string {
  return `${systemOf(prn)} ${carrier.toUpperCase()}`;
}

/** Why so many bytes gave no epoch. */
export function lackOfEpochs({ decoder }: EpochCutter): string {
  const { bytes, messages, damaged_messages } = decoder.traffic;
  if (bytes === 0) return "has no data";
  if (messages === 0) {
    const damaged = damaged_messages > 0 ? `, but for ${damaged_messages} that are damaged` : "";
    return `has no UBX RXM-RAWX message and no RTCM 3 MSM in its ${bytes} bytes${damaged}`;
  }
  return (
    "has no epoch with a date. It needs UBX RXM-RAWX, or RTCM 3 MSM4 to MSM7 " +
    "with ephemerides, --nav or --date to tell the week"
  );
}
