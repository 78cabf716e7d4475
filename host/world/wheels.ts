/** Reaction wheels along the three body axes, with their tachometers and the torquers that unload them. */
import { clamp } from "../common/numbers.js";
import { Random } from "../common/random.js";
import { addScaled, scale, subtract, triple, type Vec3 } from "../common/vector.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { TICK_S } from "../link/definitions/limits.js";

export type WheelSettings = NonNullable<Scenario["spacecraft"]["wheels"]>;

/** The wheels through one span. */
export interface Spin {
  /** At its start. */
  momentum_B_n_m_s: Vec3;
  /** On the wheels; the body feels the opposite. */
  torque_B_n_m: Vec3;
}

export class Wheels {
  momentum_B_n_m_s: Vec3;
  private readonly noise: Random;
  private readonly ticksPerSample: number;
  private ticks: number = 0;

  constructor(
    readonly settings: WheelSettings,
    seed: number,
  ) {
    this.momentum_B_n_m_s = settings.bias_n_m_s;
    this.noise = new Random(seed, "wheel noise");
    this.ticksPerSample = Math.round(settings.interval_s / TICK_S);
  }

  /** The outside torque that draws the momentum back to its bias; null if there is none. */
  unloading_B_n_m(): Vec3 | null {
    const { bias_n_m_s, unload_s } = this.settings;
    return unload_s === 0 ? null : scale(subtract(bias_n_m_s, this.momentum_B_n_m_s), 1 / unload_s);
  }

  /** Gives the body as much of a torque as the wheels' limits allow. */
  drive(onBody_B_n_m: Vec3, span_s: number): Spin {
    const { max_torque_n_m, max_momentum_n_m_s: most } = this.settings;
    const { momentum_B_n_m_s } = this;
    const share = Math.min(max_torque_n_m / Math.max(...onBody_B_n_m.map(Math.abs)), 1);
    const torque_B_n_m = triple((axis) => {
      const held = momentum_B_n_m_s[axis];
      return clamp(-share * onBody_B_n_m[axis], (-most - held) / span_s, (most - held) / span_s);
    });
    this.momentum_B_n_m_s = addScaled(momentum_B_n_m_s, torque_B_n_m, span_s);
    return { momentum_B_n_m_s, torque_B_n_m };
  }

  /** What the tachometers read at the end of this tick, if they are read then. */
  sampleTick(): Vec3 | undefined {
    if (this.ticks++ % this.ticksPerSample !== 0) return undefined;
    return addScaled(this.momentum_B_n_m_s, this.noise.normalVector(), this.settings.noise_n_m_s);
  }
}
