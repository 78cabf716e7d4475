import { US_PER_S } from "../common/constants.js";
import { Random } from "../common/random.js";
import type { SensorSlice } from "../formats/samples.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { PacketEncoder } from "../link/codec.js";
import { LIMITS } from "../link/definitions/limits.js";
import { PACKETS, type Command, type SensorPacket } from "../link/packets.js";
import { epochPackets } from "../receivers/receiver-feed.js";
import { Channel } from "./channel.js";
import { decimate, gyroClock_us, gyroFrame } from "./gyro-feed.js";
import { LinkFaults } from "./link-faults.js";

export interface SchedulerCounters {
  ticks: number;
  /** Samples that missed the tick they were due for. */
  gyro_slips: number;
  gps_slips: number;
  /** Ticks that started late, because the one before was still running. */
  tick_slips: number;
  /** Ticks that left packets waiting because the inbox was full. */
  inbox_deferrals: number;
}

/** The spacecraft processor's scheduler, in simulated time: it decides what each tick finds. */
export class Scheduler {
  private readonly encoder = new PacketEncoder();
  private readonly gyroLine: Channel;
  private readonly gpsLine: Channel;
  private readonly gyroFaults: LinkFaults;
  private readonly gpsFaults: LinkFaults;
  private readonly sensorBacklog: Uint8Array[] = [];
  private readonly uplink: { bytes: Uint8Array; isCommand: boolean }[] = [];
  private gyroArrivals: Uint8Array[] = [];
  private ticks = 0;
  private deferrals = 0;
  private tickSlips = 0;
  /** When the processor is done with its last tick. */
  private busyUntil_us = -Infinity;

  constructor(private readonly scenario: Scenario) {
    const { seed, scheduler: timing } = scenario;
    this.gyroLine = new Channel(
      { latency_ms: timing.gyro_latency_ms, jitter_ms: timing.gyro_jitter_ms },
      new Random(seed, "gyro jitter"),
    );
    this.gpsLine = new Channel(
      { latency_ms: timing.gps_latency_ms, jitter_ms: timing.gps_jitter_ms },
      new Random(seed, "gps jitter"),
    );
    this.gyroFaults = new LinkFaults(scenario, "gyro");
    this.gpsFaults = new LinkFaults(scenario, "gps");
  }

  get counters(): SchedulerCounters {
    return {
      ticks: this.ticks,
      gyro_slips: this.gyroLine.slips,
      gps_slips: this.gpsLine.slips,
      tick_slips: this.tickSlips,
      inbox_deferrals: this.deferrals,
    };
  }

  get uplinkWaiting(): boolean {
    return this.uplink.length > 0;
  }

  /** Queues a packet that is in no hurry. It takes whatever room the sensors leave. */
  upload(packet: Command | SensorPacket): void {
    const isCommand = PACKETS[packet.name].role === "command";
    this.uplink.push({ bytes: this.encoder.encode(packet), isCommand });
  }

  /** An inbox of queued packets alone, for use before the clock starts. */
  uplinkInbox(): Uint8Array {
    return Buffer.concat(this.takeUplink(LIMITS.INBOX_BYTES));
  }

  /** The inbox of the tick for `time_us`, given what the sensors measured since the last one. */
  inbox(time_us: number, sensors: SensorSlice): Uint8Array {
    return this.assemble(time_us, sensors, this.dispatch(time_us, sensors));
  }

  /** The first half of that. It returns the receivers' packets that have arrived. */
  dispatch(time_us: number, sensors: SensorSlice): Uint8Array[] {
    this.ticks++;
    this.transmit(time_us, sensors);
    const due_us = time_us + this.scenario.scheduler.dispatch_ms * 1000;
    if (this.busyUntil_us > due_us) this.tickSlips++;
    const dispatch_us = (this.busyUntil_us = Math.max(due_us, this.busyUntil_us));
    const elapsed_s = (this.ticks * LIMITS.TICK_US) / US_PER_S;
    this.gyroArrivals = this.gyroFaults.pass(elapsed_s, this.gyroLine.drain(dispatch_us));
    return this.gpsFaults.pass(elapsed_s, this.gpsLine.drain(dispatch_us));
  }

  /** The second half, given those packets or what the receiver module has made of them. */
  assemble(time_us: number, sensors: SensorSlice, epochs: Uint8Array[]): Uint8Array {
    this.sensorBacklog.push(...epochs, ...this.gyroArrivals);
    const clock = { time_us, gyro_clock_us: gyroClock_us(time_us) };
    const packets = [this.encoder.encode({ name: "Clock", body: clock })];
    if (sensors.torque_B_n_m) {
      const body = { torque_B_n_m: sensors.torque_B_n_m };
      packets.push(this.encoder.encode({ name: "ControlTorque", body }));
    }
    if (sensors.cable_temp_c) {
      const body = { temperature_c: sensors.cable_temp_c };
      packets.push(this.encoder.encode({ name: "CableTemperatures", body }));
    }
    if (sensors.wheels) {
      packets.push(this.encoder.encode({ name: "WheelMomentum", body: sensors.wheels }));
    }
    let room = packets.reduce<number>((left, bytes) => left - bytes.length, LIMITS.INBOX_BYTES);
    let fitting = 0;
    for (const bytes of this.sensorBacklog) {
      if (bytes.length > room) break;
      room -= bytes.length;
      fitting++;
    }
    packets.push(...this.sensorBacklog.splice(0, fitting), ...this.takeUplink(room));
    if (this.sensorBacklog.length > 0 || this.uplinkWaiting) this.deferrals++;
    return Buffer.concat(packets);
  }

  /** The tick just dispatched took this long. Before the clock starts, time is free. */
  charge(duration_ms: number): void {
    this.busyUntil_us += duration_ms * 1000;
  }

  /** A recorded row that is out of order cannot be sent before it is read, or after this tick. */
  private transmit(time_us: number, sensors: SensorSlice): void {
    const sent_us = (tag_us: number): number =>
      Math.min(Math.max(tag_us, time_us - LIMITS.TICK_US), time_us);
    for (const sample of decimate(sensors.gyro)) {
      const frame = gyroFrame(sample, this.scenario.gyro);
      this.gyroLine.send(sent_us(sample.time_us), this.encoder.encode(frame));
    }
    for (const packet of epochPackets(sensors)) {
      this.gpsLine.send(sent_us(packet.body.time_us), this.encoder.encode(packet));
    }
    for (const command of sensors.commands) {
      if (command.datagram) this.uplink.push({ bytes: command.datagram, isCommand: true });
      else this.upload(command);
    }
    for (const body of sensors.ephemerides ?? []) this.upload({ name: "Ephemeris", body });
  }

  private takeUplink(room: number): Uint8Array[] {
    let commands = 0;
    let fitting = 0;
    for (const { bytes, isCommand } of this.uplink) {
      room -= bytes.length;
      if (room < 0 || (isCommand && ++commands > LIMITS.MAX_COMMANDS)) break;
      fitting++;
    }
    return this.uplink.splice(0, fitting).map(({ bytes }) => bytes);
  }
}
