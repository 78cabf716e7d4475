/** Where an array on the roof pointed and how steadily: what can be said with no truth. */
import { DEG_PER_RAD } from "../common/constants.js";
import { toEuler, wrapAngle } from "../common/quaternion.js";
import { scale, triple, type Vec3 } from "../common/vector.js";
import type { Observation } from "./observation.js";
import { Mean, VectorRms } from "./statistics.js";

/** Over every valid tick, from the first on. Each triple is roll, pitch and heading. */
export interface Pointing {
  /** Share of all the run's ticks that were valid. */
  valid_fraction: number;
  /** The heading is from north, 0 to 360. */
  mean_deg: Vec3;
  /** Standard deviation about the mean. It includes any real motion. */
  scatter_deg: Vec3;
  /** RMS of the module's sigmas about the body axes. */
  sigma_deg: Vec3;
}

export class PointingMeter {
  private readonly valid = new Mean();
  private readonly offsets_rad = triple(() => new Mean());
  private readonly offsetRms_rad = new VectorRms();
  private readonly sigma_rad = new VectorRms();
  /** Angles are counted from the first, so that a heading near the wrap has no false scatter. */
  private first_rad: Vec3 | undefined;

  add({ attitude, q_BN, sigma_rad }: Observation): void {
    this.valid.add(attitude.valid);
    if (!attitude.valid) return;
    const euler_rad = toEuler(q_BN);
    const first_rad = (this.first_rad ??= euler_rad);
    const offset_rad = triple((axis) => wrapAngle(euler_rad[axis] - first_rad[axis]));
    this.offsets_rad.forEach((mean, axis) => mean.add(offset_rad[axis]));
    this.offsetRms_rad.add(offset_rad);
    this.sigma_rad.add(sigma_rad);
  }

  /** Null if no tick was valid. */
  result(): Pointing | null {
    const { first_rad } = this;
    const rms_rad = this.offsetRms_rad.perAxis(1);
    const sigma_deg = this.sigma_rad.perAxis(DEG_PER_RAD);
    if (!first_rad || !rms_rad || !sigma_deg) return null;
    const offset_rad = triple((axis) => this.offsets_rad[axis].value ?? 0);
    const mean_rad = triple((axis) => wrapAngle(first_rad[axis] + offset_rad[axis]));
    const [roll_deg, pitch_deg, yaw_deg] = scale(mean_rad, DEG_PER_RAD);
    const variance = triple((axis) => Math.max(rms_rad[axis] ** 2 - offset_rad[axis] ** 2, 0));
    return {
      valid_fraction: this.valid.value ?? 0,
      mean_deg: [roll_deg, pitch_deg, (yaw_deg + 360) % 360],
      scatter_deg: triple((axis) => Math.sqrt(variance[axis]) * DEG_PER_RAD),
      sigma_deg,
    };
  }
}
