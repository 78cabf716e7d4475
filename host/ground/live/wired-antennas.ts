/** The antennas' receivers on their wires. The time is theirs, and the wall clock only bridges their silences. */
import { setImmediate } from "node:timers/promises";
import { US_PER_S } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import type { AntennaSample, StreamSample } from "../../formats/samples.js";
import { parseAddress } from "../../link/address.js";
import { openSerial, openTcp, type Wire } from "../../link/wire.js";
import type { FileFindings } from "../../receivers/antenna-file.js";
import type { Antennas } from "../../receivers/antenna-files.js";
import { type EpochCutter, lackOfEpochs } from "../../receivers/raw/epoch-cutter.js";
import { WiredReceiver } from "./wired-receiver.js";

const CONNECT_S = 10;
/** Long enough for a cold start, and for an RTCM stream's ephemerides to come round. */
const FIRST_EPOCH_S = 180;
/** How much later than usual an epoch may come, and still be in its tick. */
const GRACE_US = 0.3 * US_PER_S;
const POLL_MS = 20;

export class WiredAntennas implements Antennas {
  start_us: number = 0;
  /** It is not known beforehand, so the scenario's stands. */
  readonly interval_s: number = 0;
  private readonly receivers: WiredReceiver[] = [];
  private readonly streams: StreamSample[] = [];
  private onNews: (() => void) | undefined;

  get cutters(): EpochCutter[] {
    return this.receivers.map(({ cutter }) => cutter);
  }

  get hasEnded(): boolean {
    const [master, ...slaves] = this.receivers.map(({ isClosed, next }) => isClosed && !next);
    return master || slaves.every(Boolean);
  }

  /** The master's comes first. A path is a serial device, and HOST:PORT a TCP server. */
  async connect(
    antenna: number,
    source: string,
    cutter: EpochCutter,
    baud?: number,
  ): Promise<void> {
    const isAddress = !source.includes("/") && parseAddress(source) !== null;
    const wire: Wire = isAddress ? await openTcp(source, CONNECT_S) : openSerial(source, baud);
    this.receivers.push(new WiredReceiver(antenna, wire, cutter, () => this.onNews?.()));
  }

  /** Waits for an epoch from each. The run starts with the latest of those. */
  async findStart(signal: AbortSignal): Promise<void> {
    const deadline_ms = performance.now() + 1000 * FIRST_EPOCH_S;
    for (;;) {
      const mute = this.receivers.filter(({ next }) => !next);
      if (mute.length === 0) break;
      const failed = mute.find(({ isClosed }) => isClosed || performance.now() > deadline_ms);
      if (failed) throw new InputError(`${failed.wire.name}: ${lackOfEpochs(failed.cutter)}`);
      // One receiver's ephemerides give the week to all.
      const date_us = this.receivers.find(({ next }) => next)?.next?.tag_us;
      if (date_us !== undefined) for (const { cutter } of mute) cutter.decoder.setDate(date_us);
      signal.throwIfAborted();
      await this.news();
    }
    this.start_us = Math.max(...this.receivers.map(({ next }) => next?.tag_us ?? 0));
    this.take(this.start_us - GRACE_US, true);
  }

  /** Resolves once all that belongs in that tick has come, or is overdue. */
  async wait(time_us: number, wake: AbortSignal): Promise<void> {
    // Even a tick that is due yields, or no byte and no Ctrl-C would be heard.
    await setImmediate();
    while (!wake.aborted && !this.receivers.every((one) => one.hasPassed(time_us, GRACE_US))) {
      await this.news();
    }
  }

  takeUntil(time_us: number): Promise<AntennaSample[]> {
    return Promise.resolve(this.take(time_us, false));
  }

  takeStreams(): StreamSample[] {
    return this.streams.splice(0);
  }

  progress(): number {
    return Number(this.hasEnded);
  }

  findings(): { antenna: number; found: FileFindings }[] {
    return this.receivers.map((one) => ({ antenna: one.antenna, found: one.findings() }));
  }

  async close(): Promise<void> {
    for (const { wire } of this.receivers) await wire.close();
  }

  private take(time_us: number, isEarly: boolean): AntennaSample[] {
    return this.receivers.flatMap((receiver) =>
      receiver.takeUntil(time_us).map(({ tag_us, satellites, bytes }) => {
        const { antenna } = receiver;
        this.streams.push({ antenna, bytes, isEarly });
        return { antenna, tag_us, satellites };
      }),
    );
  }

  private news(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, POLL_MS);
      this.onNews = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
