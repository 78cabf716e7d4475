// Sums the gyro frames of a tick, and turns counts into calibrated mean rates.
import { parameters } from "../config/parameters";
import { Apid, GYRO_TEMPERATURE_BIT, MAX_GYRO_FRAMES, TICK_US } from "../generated/constants";
import { GyroFramePacket } from "../generated/packets";
import * as archive from "../link/archive";
import * as events from "../link/events";
import { clearRecord, Ints, Table } from "../math/arrays";
import { hasBit, seconds, square } from "../math/scalar";
import * as clock from "./clock";

/** The filter's rate model reaches this far from the tick. */
const MAX_AGE_US: i32 = 2_000_000;
const MAX_LEAD_US: i32 = TICK_US;

/** One gyro's frames of this tick. Integer sums are exact, and cost no floating point. */
@unmanaged
class Sums {
  weight_us: i64;
  counts: i64;
  /** Weighted by the frame's midpoint, doubled, and by three times its mean squared offset. */
  doubleOffset: i64;
  tripleOffsetSquared: i64;
  saturated: bool;
}

/** What one gyro measured in this tick. */
@unmanaged
export class GyroReading {
  /** Mean rate about the gyro's own axis. */
  rate_rad_s: f64;
  variance: f64;
  /** The time that its frames cover. */
  span_s: f64;
  /** Mean of the time from the tick to the sampled instants, and of its square. */
  offset_s: f64;
  offsetSquared_s2: f64;
  /** Consecutive frames with the very same count, and how long they lasted. */
  repeats: i32;
  repeated_us: i32;
  lastCount: i32;
  present: bool;
  saturated: bool;
}

const sums = changetype<Table<Sums>>(memory.data(3 * (offsetof<Sums>() + 7)));
export const readings = changetype<Table<GyroReading>>(
  memory.data(3 * (offsetof<GyroReading>() + 7)),
);

const frameEnds_us = changetype<Ints>(memory.data(MAX_GYRO_FRAMES * sizeof<i32>()));
let frames = 0;
/** End of the newest frame that an earlier tick used: of those not ahead of it, and of the rest. */
let consumed_us: i64 = 0;
let ahead_us: i64 = 0;
let temperatureSum_cc = 0;
let temperatureFrames = 0;
/** Held while the sensor gives none; the reference temperature until it gives one. */
let temperature_c: f64 = 0;
let hasTemperature = false;

/** After a time jump, what was consumed says nothing about what comes. */
export function forgetTime(): void {
  consumed_us = ahead_us = 0;
}

/** Frames may come in any order within a tick. */
export function accept(frame: GyroFramePacket): void {
  const end_us = clock.gyroOffset_us(frame.clock_us);
  if (!clock.started) {
    events.packetLate(Apid.GYRO_FRAME, 0);
  } else if (isRepeat(end_us)) {
    events.packetDuplicate(Apid.GYRO_FRAME);
  } else if (end_us < -MAX_AGE_US || end_us > MAX_LEAD_US || clock.now_us + end_us < consumed_us) {
    events.packetLate(Apid.GYRO_FRAME, -seconds(end_us));
  } else if (frames == MAX_GYRO_FRAMES) {
    events.packetOverflow(Apid.GYRO_FRAME);
  } else {
    frameEnds_us[frames++] = end_us;
    accumulate(frame, end_us);
  }
}

function isRepeat(end_us: i32): bool {
  if (clock.now_us + end_us == consumed_us || clock.now_us + end_us == ahead_us) return true;
  for (let i = 0; i < frames; i++) if (frameEnds_us[i] == end_us) return true;
  return false;
}

function accumulate(frame: GyroFramePacket, end_us: i64): void {
  const weight_us = <i64>frame.interval_us;
  const start_us = end_us - weight_us;
  // In milliseconds squared, so that 64 of the longest frames cannot overflow the sum.
  const tripleSquare_ms2 = (start_us * start_us + start_us * end_us + end_us * end_us) / 1_000_000;
  const doubleOffset = weight_us * (start_us + end_us);
  const tripleOffsetSquared = weight_us * tripleSquare_ms2;
  const valid = frame.valid;
  for (let gyro = 0; gyro < 3; gyro++) {
    if (!hasBit(valid, gyro)) continue;
    const sum = sums.at(gyro);
    const count = frame.counts[gyro];
    if (hasBit(frame.saturated, gyro)) sum.saturated = true;
    sum.weight_us += weight_us;
    sum.counts += weight_us * count;
    sum.doubleOffset += doubleOffset;
    sum.tripleOffsetSquared += tripleOffsetSquared;
    countRepeats(readings.at(gyro), count, <i32>weight_us);
  }
  if (frame.valid & GYRO_TEMPERATURE_BIT) {
    temperatureSum_cc += frame.temperature_cc;
    temperatureFrames++;
  }
}

function countRepeats(reading: GyroReading, count: i32, interval_us: i32): void {
  const LIMIT = 1 << 30;
  if (count == reading.lastCount) {
    reading.repeats = min(reading.repeats + 1, LIMIT);
    reading.repeated_us = min(reading.repeated_us + interval_us, LIMIT);
  } else {
    reading.repeats = reading.repeated_us = 0;
    reading.lastCount = count;
  }
}

/** Ends the tick's accumulation, and fills `readings`. */
export function close(): void {
  if (temperatureFrames > 0) {
    temperature_c = <f64>temperatureSum_cc / <f64>(100 * temperatureFrames);
    hasTemperature = true;
  }
  const warming_c: f64 = hasTemperature ? temperature_c - parameters.gyro_reference_c : 0;
  for (let gyro = 0; gyro < 3; gyro++) {
    calibrate(gyro, warming_c);
    clearRecord(sums.at(gyro));
  }
  noteConsumed();
  frames = temperatureSum_cc = temperatureFrames = 0;
}

/** A frame that is stamped ahead of time must not shut out the true ones that follow it. */
function noteConsumed(): void {
  for (let i = 0; i < frames; i++) {
    const end_us = clock.now_us + frameEnds_us[i];
    if (end_us <= clock.now_us) consumed_us = max(consumed_us, end_us);
    else ahead_us = max(ahead_us, end_us);
  }
}

function calibrate(gyro: i32, warming_c: f64): void {
  const sum = sums.at(gyro);
  const reading = readings.at(gyro);
  reading.saturated = sum.saturated;
  reading.present = sum.weight_us > 0 && !sum.saturated;
  if (!reading.present) return;

  const perWeight = 1 / <f64>sum.weight_us;
  const slope = parameters.gyro_slope_rad_s_c[gyro];
  const curve = parameters.gyro_curve_rad_s_c2[gyro];
  let bias_rad_s = parameters.gyro_offset_rad_s[gyro];
  if (slope != 0 || curve != 0) bias_rad_s += (slope + curve * warming_c) * warming_c;
  reading.rate_rad_s = <f64>sum.counts * perWeight * parameters.gyro_count_rad_s[gyro] - bias_rad_s;
  reading.span_s = seconds(sum.weight_us);
  reading.variance = square(parameters.gyro_arw_rad_rt_s) / reading.span_s;
  reading.offset_s = <f64>sum.doubleOffset * perWeight * 0.5e-6;
  reading.offsetSquared_s2 = <f64>sum.tripleOffsetSquared * perWeight * (1e-6 / 3);
}

export function transfer(): void {
  for (let gyro = 0; gyro < 3; gyro++) {
    const reading = readings.at(gyro);
    reading.repeats = archive.word(reading.repeats);
    reading.repeated_us = archive.word(reading.repeated_us);
    reading.lastCount = archive.word(reading.lastCount);
  }
  consumed_us = archive.time(consumed_us);
  ahead_us = archive.time(ahead_us);
  temperature_c = archive.real(temperature_c);
  hasTemperature = archive.flag(hasTemperature);
}
