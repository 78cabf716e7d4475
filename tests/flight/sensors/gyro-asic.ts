import { parameters } from "../../../assembly/config/parameters";
import { GyroFramePacket, HousekeepingPacket } from "../../../assembly/generated/packets";
import { counters } from "../../../assembly/link/counters";
import { clearRecord } from "../../../assembly/math/arrays";
import * as gyroAsic from "../../../assembly/sensors/gyro-asic";
import { GyroReading } from "../../../assembly/sensors/gyro-asic";
import { blank, restoreDefaultParameters } from "../support/flight-values";
import { expectNear } from "../support/near";
import { GYRO_START_US, returnToStart, tellTime } from "./time";

/** A frame between two times from the start, with the same count on every gyro and no temperature. */
function frame(from_ms: i32, to_ms: i32, count: i32): GyroFramePacket {
  const packet = blank<GyroFramePacket>();
  packet.clock_us = GYRO_START_US + 1000 * to_ms;
  packet.interval_us = 1000 * (to_ms - from_ms);
  for (let gyro = 0; gyro < 3; gyro++) packet.counts.set(gyro, count);
  packet.valid = 0b111;
  return packet;
}

function withTemperature(packet: GyroFramePacket, temperature_c: i32): GyroFramePacket {
  packet.temperature_cc = 100 * temperature_c;
  packet.valid |= 0b1000;
  return packet;
}

/** Runs a tick, and returns the first gyro's reading. */
function tick(time_ms: i32, frames: GyroFramePacket[]): GyroReading {
  tellTime(1000 * time_ms);
  for (let i = 0; i < frames.length; i++) gyroAsic.accept(frames[i]);
  gyroAsic.close();
  return gyroAsic.readings.at(0);
}

describe("the gyro interface", () => {
  beforeEach(() => {
    restoreDefaultParameters();
    parameters.gyro_count_rad_s.set(1e-6, 2e-6, 3e-6);
    returnToStart();
    gyroAsic.forgetTime();
    clearRecord<HousekeepingPacket>(counters);
  });

  // A temperature is held for good, so this comes first.
  it("compensates for the mean temperature once it has one, and holds it while it has none", () => {
    parameters.gyro_offset_rad_s.x = 1e-4;
    parameters.gyro_slope_rad_s_c.x = 2e-5;
    parameters.gyro_curve_rad_s_c2.x = 3e-7;
    expectNear(tick(500, [frame(0, 500, 1000)]).rate_rad_s, 1e-3 - 1e-4, 1e-18);
    const cold = [
      withTemperature(frame(500, 750, 1000), -12),
      withTemperature(frame(750, 1000, 1000), -8),
    ];
    const compensated = 1e-3 - (1e-4 - 30 * 2e-5 + 900 * 3e-7);
    expectNear(tick(1000, cold).rate_rad_s, compensated, 1e-18);
    expectNear(tick(1500, [frame(1000, 1500, 1000)]).rate_rad_s, compensated, 1e-18);
    expectNear(gyroAsic.readings.at(1).rate_rad_s, 2e-3, 1e-18);
  });

  it("weighs frames by their length, and scales each gyro by its own count", () => {
    const reading = tick(500, [frame(0, 100, 1000), frame(100, 500, -500)]);
    for (let gyro = 0; gyro < 3; gyro++) {
      expectNear(gyroAsic.readings.at(gyro).rate_rad_s, -200e-6 * (gyro + 1), 1e-18);
    }
    expectNear(reading.variance / parameters.gyro_arw_rad_rt_s ** 2, 2, 1e-14);
  });

  it("tells which instants its frames cover, gaps and all", () => {
    const reading = tick(500, [frame(0, 100, 1), frame(300, 500, 1)]);
    expectNear(reading.span_s, 0.3, 1e-15);
    expectNear(reading.offset_s, (-0.45 * 0.1 - 0.1 * 0.2) / 0.3, 1e-15);
    expectNear(reading.offsetSquared_s2, (0.5 ** 3 - 0.4 ** 3 + 0.2 ** 3) / 3 / 0.3, 1e-6);
  });

  it("takes a tick's frames in any order, across the wrap of the counter", () => {
    tick(500, []);
    const reading = tick(1000, [frame(700, 1000, 300), frame(500, 600, 100), frame(600, 700, 200)]);
    expectNear(reading.rate_rad_s, 240e-6, 1e-18);
    expectNear(reading.offset_s, -0.25, 1e-15);
  });

  it("uses a frame once, whether it comes again in the same tick or the next", () => {
    const reading = tick(500, [frame(0, 250, 100), frame(250, 500, 300), frame(0, 250, 100)]);
    expectNear(reading.rate_rad_s, 200e-6, 1e-18);
    expect(tick(1000, [frame(250, 500, 300), frame(0, 250, 100)]).present).toBe(false);
    expect(counters.packets_duplicate).toBe(2);
    expect(counters.packets_late).toBe(1);
  });

  it("uses a frame that slipped into the next tick", () => {
    tick(500, [frame(0, 250, 100)]);
    expectNear(tick(1000, [frame(250, 500, 300), frame(500, 1000, 0)]).offset_s, -0.375, 1e-15);
  });

  it("drops frames that are too old or too far ahead", () => {
    expect(tick(500, [frame(-1600, -1501, 1), frame(900, 1001, 1)]).present).toBe(false);
    expect(counters.packets_late).toBe(2);
  });

  it("uses a frame that is stamped ahead only once", () => {
    tick(500, [frame(420, 520, 7)]);
    expect(tick(1000, [frame(420, 520, 7)]).present).toBe(false);
  });

  it("is not shut by a frame that is stamped ahead of time", () => {
    tick(500, [frame(900, 1000, 1)]);
    expectNear(tick(1000, [frame(500, 750, 7)]).rate_rad_s, 7e-6, 1e-18);
  });

  it("leaves out an invalid count, and the whole tick of a gyro that saturated", () => {
    const flawed = frame(0, 250, 9000);
    flawed.valid = 0b110;
    flawed.saturated = 0b010;
    const reading = tick(500, [flawed, frame(250, 500, 100)]);
    expectNear(reading.rate_rad_s, 100e-6, 1e-18);
    expectNear(reading.span_s, 0.25, 1e-15);
    expect(gyroAsic.readings.at(1).saturated).toBe(true);
    expect(gyroAsic.readings.at(1).present).toBe(false);
    expect(gyroAsic.readings.at(2).present).toBe(true);
    tick(1000, [frame(500, 1000, 100)]);
    expect(gyroAsic.readings.at(1).present).toBe(true);
  });

  it("sums 64 of the longest and largest frames without overflow, and takes no more", () => {
    const frames: GyroFramePacket[] = [];
    for (let i = 0; i < 65; i++) frames.push(frame(i - 3500, i - 1500, i32.MIN_VALUE));
    const reading = tick(500, frames);
    expectNear(reading.rate_rad_s, -2147.483648, 1e-9);
    expectNear(reading.span_s, 128, 1e-12);
    expectNear(reading.offsetSquared_s2, 2.9685 ** 2 + 1.0 / 3, 1e-3);
    expect(counters.packets_overflow).toBe(1);
  });

  it("counts how long a count has stayed the same, across ticks", () => {
    tick(500, [frame(0, 250, 41), frame(250, 500, 42)]);
    const reading = tick(1000, [frame(500, 750, 42), frame(750, 1000, 42)]);
    expect(reading.repeats).toBe(2);
    expect(reading.repeated_us).toBe(500_000);
    expect(tick(1500, [frame(1000, 1500, 43)]).repeats).toBe(0);
  });
});
