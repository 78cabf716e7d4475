import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Random } from "../../../host/common/random.js";
import type { GyroSample, SensorSlice } from "../../../host/formats/samples.js";
import { parseScenario } from "../../../host/formats/scenario/scenario.js";
import type { ScenarioInput } from "../../../host/formats/scenario/schema.js";
import { Channel } from "../../../host/harness/channel.js";
import { Scheduler } from "../../../host/harness/scheduler.js";
import { decodePackets } from "../../../host/link/codec.js";
import { LIMITS } from "../../../host/link/definitions/limits.js";
import type { Command, Packet } from "../../../host/link/packets.js";

const TICK_US = 500_000;
const BYTES = { clock: 20, frame: 32, epoch: 544, write: 139 };

function channel(latency_ms: number, jitter_ms: number, seed = 1): Channel {
  return new Channel({ latency_ms, jitter_ms }, new Random(seed, "line"));
}

describe("a channel", () => {
  it("delivers once, at the very end of its latency", () => {
    const line = channel(200, 0);
    line.send(1000, Uint8Array.of(7));
    expect(line.drain(200_999)).toEqual([]);
    expect(line.drain(201_000)).toEqual([Uint8Array.of(7)]);
    expect(line.drain(900_000)).toEqual([]);
    expect(line.slips).toBe(0);
  });

  it("keeps the order sent, and each packet within its latency and jitter", () => {
    const delay = fc.integer({ min: 0, max: 300 });
    fc.assert(
      fc.property(delay, delay, fc.nat(), (latency_ms, jitter_ms, seed) => {
        const line = channel(latency_ms, jitter_ms, seed);
        const received: number[] = [];
        for (let now_ms = 0; now_ms <= 700; now_ms++) {
          if (now_ms < 100 && now_ms % 10 === 0) line.send(1000 * now_ms, Uint8Array.of(now_ms));
          for (const [sent_ms] of line.drain(1000 * now_ms)) {
            received.push(sent_ms);
            expect(now_ms - sent_ms).toBeGreaterThanOrEqual(latency_ms);
            expect(now_ms - sent_ms).toBeLessThanOrEqual(latency_ms + jitter_ms);
          }
        }
        expect(received).toEqual([0, 10, 20, 30, 40, 50, 60, 70, 80, 90]);
      }),
      { numRuns: 40 },
    );
  });

  it("counts as slips the packets that jitter carries past their tick", () => {
    const line = channel(20, 100);
    let missed = 0;
    for (let time_us = 0; time_us < 2000e6; time_us += 1e6) {
      line.send(time_us, Uint8Array.of(0));
      line.drain(time_us + 50_000);
      missed += line.drain(time_us + 550_000).length;
    }
    expect(line.slips).toBe(missed);
    expect(missed / 2000).toBeCloseTo(0.7, 1);
  });
});

function scheduler(timing: ScenarioInput["scheduler"] = {}, seed = 1): Scheduler {
  return new Scheduler(parseScenario({ seed, scheduler: timing }));
}

function slice(parts: Partial<SensorSlice> = {}): SensorSlice {
  return { gyro: [], epochs: [], torque_B_n_m: null, commands: [], ...parts };
}

function gyroSamples(end_us: number, count: number): GyroSample[] {
  const interval_us = TICK_US / count;
  return Array.from({ length: count }, (_, i) => ({
    time_us: end_us - (count - 1 - i) * interval_us,
    interval_us,
    rate_rad_s: [0, 0, 0],
    temp_c: null,
  }));
}

/** The inboxes of ticks 1, 2, 3 and so on. */
function run(
  subject: Scheduler,
  ticks: number,
  sensors: (time_us: number) => Partial<SensorSlice>,
): Uint8Array[] {
  return Array.from({ length: ticks }, (_, i) => {
    const time_us = (i + 1) * TICK_US;
    return subject.inbox(time_us, slice(sensors(time_us)));
  });
}

/** In each inbox, the time tags of one kind of packet. */
function tags_ms(inboxes: Uint8Array[], name: "GyroFrame" | "ReceiverEpoch"): number[][] {
  return inboxes.map((inbox) =>
    (decodePackets(inbox).filter((packet) => packet.name === name) as Packet<typeof name>[]).map(
      ({ body }) => ("clock_us" in body ? body.clock_us : body.time_us) / 1000,
    ),
  );
}

function names(inbox: Uint8Array): string[] {
  return decodePackets(inbox).map(({ name }) => name);
}

describe("the scheduler", () => {
  it("begins each tick with both clocks, then any known torque", () => {
    const time_us = 3 * 2 ** 32 + 17;
    expect(decodePackets(scheduler().inbox(time_us, slice({ torque_B_n_m: [1, 2, 3] })))).toEqual([
      { name: "Clock", body: { time_us, gyro_clock_us: 17 } },
      { name: "ControlTorque", body: { torque_B_n_m: [1, 2, 3] } },
    ]);
    expect(names(scheduler().inbox(time_us, slice()))).toEqual(["Clock"]);
  });

  it("starts ticks late after an overrun, until it has caught up", () => {
    const subject = scheduler();
    subject.charge(9000); // before the clock starts
    const slips = [500, 1200, 100, 100, 100].map((took_ms, tick) => {
      subject.inbox((tick + 1) * TICK_US, slice());
      subject.charge(took_ms);
      return subject.counters.tick_slips;
    });
    // The third starts 700 ms late and the fourth 300 ms.
    expect(slips).toEqual([0, 0, 1, 2, 2]);
  });

  it("hands a late tick the epoch that arrived while it waited", () => {
    const subject = scheduler();
    subject.inbox(TICK_US, slice());
    subject.charge(800);
    const epochs = [{ time_us: 2 * TICK_US, satellites: [] }];
    expect(names(subject.inbox(2 * TICK_US, slice({ epochs })))).toContain("ReceiverEpoch");
  });

  it("by default delivers gyro frames in their own tick, and an epoch in the next", () => {
    const subject = scheduler();
    const inboxes = run(subject, 2, (time_us) => ({
      gyro: gyroSamples(time_us, 2),
      epochs: [{ time_us, satellites: [] }],
    }));
    expect(tags_ms(inboxes, "GyroFrame")).toEqual([
      [250, 500],
      [750, 1000],
    ]);
    expect(tags_ms(inboxes, "ReceiverEpoch")).toEqual([[], [500]]);
    expect(subject.counters).toEqual({
      ticks: 2,
      gyro_slips: 0,
      gps_slips: 0,
      tick_slips: 0,
      inbox_deferrals: 0,
    });
  });

  it("holds a frame for the next tick when its latency outlasts the dispatch", () => {
    const subject = scheduler({ dispatch_ms: 50, gyro_latency_ms: 51, gyro_jitter_ms: 0 });
    const inboxes = run(subject, 2, (time_us) => ({ gyro: gyroSamples(time_us, 2) }));
    expect(tags_ms(inboxes, "GyroFrame")).toEqual([[250], [500, 750]]);
    expect(subject.counters.gyro_slips).toBe(0);
  });

  it("counts each line's slips, and loses nothing by them", () => {
    const subject = scheduler({ gyro_jitter_ms: 80, gps_latency_ms: 0, gps_jitter_ms: 250 });
    const inboxes = run(subject, 201, (time_us) =>
      time_us > 100e6
        ? {}
        : { gyro: gyroSamples(time_us, 1), epochs: [{ time_us, satellites: [] }] },
    );
    const slipped = (name: "GyroFrame" | "ReceiverEpoch"): number => {
      const tags = tags_ms(inboxes, name);
      expect(tags.flat()).toEqual(Array.from({ length: 200 }, (_, i) => 500 * (i + 1)));
      return tags.filter((tick, i) => tick.includes(500 * i)).length;
    };
    expect(subject.counters).toMatchObject({
      gyro_slips: slipped("GyroFrame"),
      gps_slips: slipped("ReceiverEpoch"),
    });
    expect(subject.counters.gyro_slips).toBeGreaterThan(70);
    expect(subject.counters.gps_slips).toBeGreaterThan(130);
  });

  it("gives the same bytes for the same seed, and others for another", () => {
    const flown = (seed: number): string[] =>
      run(scheduler({ gyro_jitter_ms: 300 }, seed), 20, (time_us) => ({
        gyro: gyroSamples(time_us, 5),
      })).map((inbox) => Buffer.from(inbox).toString("hex"));
    expect(flown(7)).toEqual(flown(7));
    expect(flown(7)).not.toEqual(flown(8));
  });

  it("does not let a sample with a wild time block its line", () => {
    const inboxes = run(scheduler(), 2, (time_us) => ({
      gyro: [...gyroSamples(time_us + 3600e6, 1), ...gyroSamples(time_us, 1)],
    }));
    expect(tags_ms(inboxes, "GyroFrame")).toEqual([
      [3_600_500, 500],
      [3_601_000, 1000],
    ]);
  });

  it("defers what a full inbox cannot hold, in order, and counts those ticks", () => {
    const subject = scheduler({ gps_latency_ms: 0, gps_jitter_ms: 0 });
    const fitting = Math.floor((LIMITS.INBOX_BYTES - BYTES.clock) / BYTES.epoch);
    const times_ms = Array.from({ length: 2 * fitting + 1 }, (_, i) => i + 1);
    const epochs = times_ms.map((time_ms) => ({ time_us: 1000 * time_ms, satellites: [] }));
    const inboxes = run(subject, 4, (time_us) => (time_us === TICK_US ? { epochs } : {}));
    const tags = tags_ms(inboxes, "ReceiverEpoch");
    expect(tags.map((tick) => tick.length)).toEqual([fitting, fitting, 1, 0]);
    expect(tags.flat()).toEqual(times_ms);
    expect(subject.counters.inbox_deferrals).toBe(2);
  });

  it("gives uploads only the room that the sensors leave", () => {
    const subject = scheduler();
    const write: Command = { name: "WriteParameters", body: { first: 0, count: 1, values: [1] } };
    const sensorBytes = BYTES.clock + 50 * BYTES.frame;
    const fitting = Math.floor((LIMITS.INBOX_BYTES - sensorBytes) / BYTES.write);
    for (let i = 0; i < fitting + 3; i++) subject.upload(write);
    const inbox = subject.inbox(TICK_US, slice({ gyro: gyroSamples(TICK_US, 50) }));
    expect(inbox).toHaveLength(sensorBytes + fitting * BYTES.write);
    expect(names(subject.uplinkInbox())).toEqual(Array(3).fill("WriteParameters"));
    expect(subject.uplinkWaiting).toBe(false);
  });

  it("sends at most 32 commands in a tick, in the order given", () => {
    const commands = Array.from({ length: 40 }, (_, count): Command => ({
      name: "ApplyParameters",
      body: { count },
    }));
    const inboxes = run(scheduler(), 2, (time_us) => (time_us === TICK_US ? { commands } : {}));
    expect(inboxes.map((inbox) => decodePackets(inbox).slice(1))).toEqual([
      commands.slice(0, 32),
      commands.slice(32),
    ]);
  });
});
