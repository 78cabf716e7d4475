/** Stands in for the gyro ASICs: rates become frames of integer counts on a 32-bit clock. */
import { RAD_PER_DEG } from "../common/constants.js";
import type { GyroSample } from "../formats/samples.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { BITS, LIMITS } from "../link/definitions/limits.js";
import { SENSOR_PACKETS } from "../link/definitions/sensors.js";
import type { Packet } from "../link/packets.js";
import { inRange } from "../link/schema.js";

/** Leaves room for a tick that also takes frames which slipped. */
const FRAMES_PER_TICK = 50;

/** The ASICs' counter wraps every 71.6 minutes. */
export function gyroClock_us(time_us: number): number {
  return time_us % 2 ** 32;
}

export function gyroFrame(sample: GyroSample, gyro: Scenario["gyro"]): Packet<"GyroFrame"> {
  const fullScale = Math.round((gyro.range_deg_s * RAD_PER_DEG) / gyro.count_rad_s);
  let valid = 0;
  let saturated = 0;
  const counts = sample.rate_rad_s.map((rate, axis) => {
    if (rate === null) return 0;
    const count = Math.round(rate / gyro.count_rad_s);
    valid |= BITS.GYRO_AXIS_BIT << axis;
    // One count short too: the range is rarely a whole number of counts.
    if (Math.abs(count) < fullScale - 1) return count;
    saturated |= BITS.GYRO_AXIS_BIT << axis;
    return Math.sign(count) * fullScale;
  });
  const temperature_cc = Math.round((sample.temp_c ?? NaN) * 100);
  const hasTemperature = inRange(SENSOR_PACKETS.GyroFrame.fields.temperature_cc, temperature_cc);
  return {
    name: "GyroFrame",
    body: {
      clock_us: gyroClock_us(sample.time_us),
      interval_us: Math.min(sample.interval_us, LIMITS.MAX_GYRO_INTERVAL_US),
      counts,
      temperature_cc: hasTemperature ? temperature_cc : 0,
      valid: hasTemperature ? valid | BITS.GYRO_TEMPERATURE_BIT : valid,
      saturated,
    },
  };
}

/** Averages a recording that is faster than the module takes, as an ASIC's decimator would. */
export function decimate(samples: GyroSample[]): GyroSample[] {
  if (samples.length <= FRAMES_PER_TICK) return samples;
  const factor = Math.ceil(samples.length / FRAMES_PER_TICK);
  return Array.from({ length: Math.ceil(samples.length / factor) }, (_, index) =>
    average(samples.slice(index * factor, (index + 1) * factor)),
  );
}

function average(samples: GyroSample[]): GyroSample {
  const mean = (pick: (sample: GyroSample) => number | null): number | null => {
    let sum = 0;
    let weight = 0;
    for (const sample of samples) {
      const value = pick(sample);
      if (value === null) continue;
      sum += value * sample.interval_us;
      weight += sample.interval_us;
    }
    return weight > 0 ? sum / weight : null;
  };
  const rate = (axis: number): number | null => mean((sample) => sample.rate_rad_s[axis]);
  return {
    time_us: Math.max(...samples.map((sample) => sample.time_us)),
    interval_us: samples.reduce((sum, sample) => sum + sample.interval_us, 0),
    rate_rad_s: [rate(0), rate(1), rate(2)],
    temp_c: mean((sample) => sample.temp_c),
  };
}
