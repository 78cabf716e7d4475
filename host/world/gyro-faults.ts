/** What the scenario's faults do to one gyro's output. */
import { RAD_PER_DEG, RAD_S_PER_DEG_H } from "../common/constants.js";
import { Random } from "../common/random.js";
import type { Reading } from "../formats/samples.js";
import { type GyroFault, isActive, rampShare, streamName } from "../formats/scenario/faults.js";
import type { Scenario } from "../formats/scenario/schema.js";

interface Injection {
  fault: GyroFault;
  random: Random;
}

export class GyroFaults {
  private readonly injections: Injection[];
  private last_rad_s: number | null = null;

  /** `gyro` counts from 1. */
  constructor({ faults, seed }: Scenario, gyro: number) {
    this.injections = faults
      .filter((fault) => "gyro" in fault)
      .filter((fault) => fault.gyro === gyro)
      .map((fault) => ({ fault, random: new Random(seed, streamName(fault)) }));
  }

  /** Kept apart from the other faults, because it is part of the true bias. */
  bias_rad_s(time_s: number): number {
    let bias_deg_h = 0;
    for (const { fault } of this.injections) {
      if (fault.kind !== "gyro_bias" || !isActive(fault, time_s)) continue;
      bias_deg_h += fault.bias_deg_h * rampShare(fault, time_s);
    }
    return bias_deg_h * RAD_S_PER_DEG_H;
  }

  /** One frame, before it is clipped. `noise_rad_s` is the 1σ of a healthy frame. */
  distort(time_s: number, healthy_rad_s: number, noise_rad_s: number): Reading {
    let rate_rad_s = healthy_rad_s;
    for (const { fault, random } of this.injections) {
      if (!isActive(fault, time_s)) continue;
      switch (fault.kind) {
        case "gyro_silent":
          return null;
        case "gyro_saturated":
          return Infinity;
        case "gyro_frozen":
          if (fault.rate_deg_s !== undefined) return fault.rate_deg_s * RAD_PER_DEG;
          return (this.last_rad_s ??= rate_rad_s);
        case "gyro_noisy":
          rate_rad_s += noise_rad_s * Math.sqrt(fault.factor ** 2 - 1) * random.normal();
          break;
        case "gyro_scale":
          rate_rad_s *= fault.factor;
          break;
        case "gyro_spikes":
          if (!random.chance(fault.probability)) break;
          rate_rad_s += (random.chance(0.5) ? 1 : -1) * fault.size_deg_s * RAD_PER_DEG;
          break;
      }
    }
    this.last_rad_s = rate_rad_s;
    return rate_rad_s;
  }
}
