/** A packet log as a flight. Its inboxes go to the modules as they are, past feeds and scheduler. */
import { attitudeIn } from "../scoring/observation.js";
import { InputError } from "../common/errors.js";
import type { PacketLogReader } from "../formats/packets/log-reader.js";
import type { LoggedTick } from "../formats/packets/log.js";
import type { SensorSlice, Slice, Source } from "../formats/samples.js";
import type { fly, SchedulerCounters } from "../harness/flight.js";
import { decodePackets } from "../link/codec.js";
import { Comparer } from "../link/comparison.js";
import type { Body, Telemetry } from "../link/packets.js";
import { type Exchange, type ModuleName, ticksOf } from "../link/processor.js";
import { CombinedEpochs } from "../receivers/combined-epochs.js";
import { receiverOutput } from "../receivers/receiver-stage.js";
import { samplesIn } from "./logged-samples.js";

interface ReadTick {
  tick: LoggedTick;
  sensors: SensorSlice;
}

export class LoggedFlight implements Source {
  readonly start_us: number;
  readonly almanac: readonly Body<"Almanac">[] = [];
  /** The modules' output against the logged one. */
  readonly comparer: Comparer = new Comparer();
  /** Those that the log has called so far. */
  readonly modules: Set<ModuleName> = new Set();
  private current: LoggedTick | null = null;
  /** Undefined until the first is read. */
  private ahead: ReadTick | null | undefined;
  /** From the first epoch of separate receivers on. */
  private combined: CombinedEpochs | null = null;

  constructor(private readonly log: PacketLogReader) {
    this.start_us = log.header.start_us;
  }

  /** Stands in for the harness's loop. `source` is this flight, or a wrapper around it. */
  readonly fly: typeof fly = async (_scenario, source, processor, onTick, onConfigure) => {
    const ticks = ticksOf(processor);
    const repeat = async (module: ModuleName, logged: Exchange): Promise<Exchange> => {
      const outbox = await ticks[module](logged.inbox);
      this.comparer.add(logged.outbox, outbox, module);
      this.modules.add(module);
      return { inbox: logged.inbox, outbox };
    };
    for (;;) {
      const slice = await source.advance(this.current?.time_us ?? this.start_us);
      if (!slice || !this.current) return this.log.end?.scheduler as unknown as SchedulerCounters;
      const { time_us } = this.current;
      const calls: Exchange[] = [];
      for (const call of this.current.receiver ?? []) calls.push(await repeat("receiver", call));
      const { inbox, outbox } = await repeat("ads", this.current);
      if (time_us === null) {
        onConfigure?.(inbox, outbox);
        continue;
      }
      const staged = receiverOutput(calls);
      const telemetry = [...staged.telemetry, ...(decodePackets(outbox) as Telemetry[])];
      if (!attitudeIn(telemetry, time_us)) {
        throw new InputError(`${this.log.path}: a timed tick comes before the first Clock packet`);
      }
      const { sensors } = slice;
      if (sensors.antennas) this.combined ??= new CombinedEpochs();
      if (this.combined) sensors.epochs = this.combined.of(sensors.antennas ?? [], staged.bodies);
      const receiver = this.current.receiver && calls;
      onTick({ time_us, slice, inbox, outbox, receiver, telemetry });
    }
  };

  /** The log decides when the next tick is. */
  async advance(): Promise<Slice | null> {
    const read = this.ahead === undefined ? await this.read() : this.ahead;
    this.current = read?.tick ?? null;
    if (!read) return null;
    const { tick, sensors } = read;
    this.ahead = await this.read();
    // An epoch usually reaches a module in the tick after the one in which it was measured.
    const next = this.ahead?.sensors.epochs ?? [];
    while (tick.time_us !== null && next.length > 0 && next[0].time_us <= tick.time_us) {
      sensors.epochs.push(...next.splice(0, 1));
    }
    return { sensors, truth: tick.truth };
  }

  /** The answers are in the log already. */
  requestFix(): void {}

  progress(): number {
    return this.log.progress();
  }

  close(): Promise<void> {
    return this.log.close();
  }

  private async read(): Promise<ReadTick | null> {
    const tick = await this.log.next();
    return tick && { tick, sensors: samplesIn(tick, this.log.header.scenario.gyro.count_rad_s) };
  }
}
