/** The antenna cables, whose delay follows their temperature. The master's comes first. */
import { clamp, roundTo } from "../common/numbers.js";
import { triple, type Vec3 } from "../common/vector.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { orbitPeriod_s } from "../formats/scenario/values.js";

const REPORT_INTERVAL_S = 4;
const STEPS_PER_C = 100;
const SENSOR_MIN_C = -150;
const SENSOR_MAX_C = 200;

export class Cables {
  private readonly orbitRate_rad_s: number;
  private nextReport_s: number;

  constructor(private readonly scenario: Scenario) {
    const calibrated = scenario.array.cable_slope_mm_c.some((slope) => slope !== 0);
    this.orbitRate_rad_s = (2 * Math.PI) / orbitPeriod_s(scenario);
    this.nextReport_s = calibrated ? 0 : Infinity;
  }

  /** What each baseline's path gains: its slave's delay less the master's. */
  lineBias_mm(time_s: number): Vec3 {
    const delay_mm = (cable: number): number =>
      this.scenario.array.cable_slope_mm_c[cable] * this.warming_c(cable, time_s);
    return triple((baseline) => delay_mm(baseline + 1) - delay_mm(0));
  }

  /** The thermometers' readings, if they are due. */
  sampleTick(time_s: number): number[] | undefined {
    if (time_s < this.nextReport_s) return undefined;
    this.nextReport_s = time_s + REPORT_INTERVAL_S;
    const { cable_slope_mm_c, cable_reference_c } = this.scenario.array;
    return cable_slope_mm_c.map((_, cable) => {
      const temp_c = cable_reference_c + this.warming_c(cable, time_s);
      return roundTo(clamp(temp_c, SENSOR_MIN_C, SENSOR_MAX_C), STEPS_PER_C);
    });
  }

  /** The Sun reaches each corner of the array a quarter of an orbit after the one before. */
  private warming_c(cable: number, time_s: number): number {
    const angle_rad = this.orbitRate_rad_s * time_s - (cable * Math.PI) / 2;
    return this.scenario.truth.cable_swing_c * Math.sin(angle_rad);
  }
}
