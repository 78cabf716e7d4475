/** A packet log as a flight. Its inboxes go to the module as they are, past feeds and scheduler. */
import { attitudeIn } from "../scoring/observation.js";
import { InputError } from "../common/errors.js";
import { triple } from "../common/vector.js";
import type { PacketLogReader } from "../formats/packets/log-reader.js";
import type { LoggedTick } from "../formats/packets/log.js";
import type { GyroSample, ReceiverSample, Slice, Source } from "../formats/samples.js";
import type { fly, SchedulerCounters } from "../harness/flight.js";
import { gyroClock_us } from "../harness/gyro-feed.js";
import { decodePackets } from "../link/codec.js";
import { Comparer } from "../link/comparison.js";
import { BITS } from "../link/definitions/limits.js";
import type { Body, Telemetry } from "../link/packets.js";
import { scanPackets } from "../link/scan.js";

export class LoggedFlight implements Source {
  readonly start_us: number;
  readonly almanac: readonly Body<"Almanac">[] = [];
  /** The module's output against the logged one. */
  readonly comparer: Comparer = new Comparer();
  private current: LoggedTick | null = null;

  constructor(private readonly log: PacketLogReader) {
    this.start_us = log.header.start_us;
  }

  /** Stands in for the harness's loop. `source` is this flight, or a wrapper around it. */
  readonly fly: typeof fly = async (_scenario, source, processor, onTick, onConfigure) => {
    for (;;) {
      const slice = await source.advance(this.current?.time_us ?? this.start_us);
      if (!slice || !this.current) return this.log.end?.scheduler as unknown as SchedulerCounters;
      const { time_us, inbox } = this.current;
      const outbox = await processor.tick(inbox);
      this.comparer.add(this.current.outbox, outbox);
      if (time_us === null) {
        onConfigure?.(inbox, outbox);
        continue;
      }
      const telemetry = decodePackets(outbox) as Telemetry[];
      if (!attitudeIn(telemetry, time_us)) {
        throw new InputError(`${this.log.path}: a timed tick comes before the first Clock packet`);
      }
      onTick({ time_us, slice, inbox, outbox, telemetry });
    }
  };

  /** The log decides when the next tick is. The samples are read back from its inbox. */
  async advance(): Promise<Slice | null> {
    this.current = await this.log.next();
    if (!this.current) return null;
    const epochs: ReceiverSample[] = [];
    const gyro: GyroSample[] = [];
    const { time_us } = this.current;
    for (const { packet } of scanPackets(this.current.inbox)) {
      if (packet.name === "ReceiverEpoch") epochs.push(receiverSample(packet.body));
      if (packet.name === "GyroFrame" && time_us !== null) {
        gyro.push(gyroSample(packet.body, time_us, this.log.header.scenario.gyro.count_rad_s));
      }
    }
    return {
      sensors: { gyro, epochs, torque_B_n_m: null, commands: [] },
      truth: this.current.truth,
    };
  }

  /** The answers are in the log already. */
  requestFix(): void {}

  progress(): number {
    return this.log.progress();
  }

  close(): Promise<void> {
    return this.log.close();
  }
}

function gyroSample(frame: Body<"GyroFrame">, tick_us: number, count_rad_s: number): GyroSample {
  const { clock_us, interval_us, counts, valid, temperature_cc } = frame;
  return {
    // The gyros' counter wraps at 32 bits, as does this difference.
    time_us: tick_us + ((clock_us - gyroClock_us(tick_us)) | 0),
    interval_us,
    rate_rad_s: triple((axis) =>
      valid & (BITS.GYRO_AXIS_BIT << axis) ? counts[axis] * count_rad_s : null,
    ),
    temp_c: valid & BITS.GYRO_TEMPERATURE_BIT ? temperature_cc / 100 : null,
  };
}

function receiverSample({ time_us, satellites }: Body<"ReceiverEpoch">): ReceiverSample {
  return {
    time_us,
    satellites: satellites
      .filter(({ prn }) => prn !== 0)
      .map(({ prn, valid, half_cycle, cn0_db_hz, pseudorange_m, range_rate_m_s, phase_cyc }) => ({
        prn,
        half_cycle,
        cn0_db_hz: cn0_db_hz === 0 ? null : cn0_db_hz,
        pseudorange_m: valid & BITS.PSEUDORANGE_BIT ? pseudorange_m : null,
        range_rate_m_s: valid & BITS.RANGE_RATE_BIT ? range_rate_m_s : null,
        phase_cyc: triple((baseline) =>
          valid & (BITS.PHASE_BIT << baseline) ? phase_cyc[baseline] : null,
        ),
      })),
  };
}
