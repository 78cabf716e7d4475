/** The turn that the gyros measured from one epoch to the next. */
import type { Observation } from "../../scoring/observation.js";
import { RAD_S_PER_DEG_H, US_PER_S } from "../../common/constants.js";
import { fromRotationVector, multiply, toDcm } from "../../common/quaternion.js";
import {
  addScaled,
  diagonal,
  inverse,
  type Mat3,
  type Quaternion,
  scale,
  transform,
  transpose,
  triple,
  type Vec3,
} from "../../common/vector.js";
import type { GyroSample } from "../../formats/samples.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { MAX_AGE_US } from "./flown-epochs.js";

/** Its vectors are in the body axes at its start, and each matrix has a row for each gyro. */
export interface Turn {
  /** From the body's axes at the start to those at the end, with the module's biases removed. */
  q: Quaternion;
  /** What those biases took away. */
  removed_rad: Vec3;
  /** What a bias of 1 rad/s would have added. */
  perBias_s: Mat3;
  /** What a scale error of 1 would have added. */
  perScale_rad: Mat3;
}

interface Frame {
  from_us: number;
  until_us: number;
  rate_rad_s: Vec3;
  bias_rad_s: Vec3;
}

/** Time tags are rounded, so the frames need not tile a span exactly. */
const MAX_GAP_US = 1000;

export class GyroTurn {
  /** A row for each gyro: the body rate that a unit of its reading stands for. */
  private readonly perReading_B: Mat3;
  private readonly frames: Frame[] = [];
  private turn: Turn | null = null;
  private reached_us = -Infinity;

  constructor(private readonly gyro: Scenario["gyro"]) {
    this.perReading_B = transpose(inverse(gyro.input_axes));
  }

  /** Only gyros that the module trusts count. The others leave a gap. */
  add(samples: readonly GyroSample[], { time_us, gyro: report }: Observation): void {
    if (
      report?.gyros.every(({ health, outcome }) => health === "healthy" && outcome !== "rejected")
    ) {
      const bias_rad_s = triple((axis) => report.bias_rad_s[axis]);
      for (const sample of samples) {
        if (sample.rate_rad_s.includes(null)) continue;
        const { time_us: until_us, interval_us } = sample;
        const rate_rad_s = this.calibrated(sample);
        this.frames.push({ from_us: until_us - interval_us, until_us, rate_rad_s, bias_rad_s });
      }
    }
    this.integrateTo(time_us - MAX_AGE_US);
  }

  /** The turn since the last call; null if the gyros missed any of it. */
  takeUntil(time_us: number): Turn | null {
    this.integrateTo(time_us);
    const { turn } = this;
    const none = (): Mat3 => diagonal([0, 0, 0]);
    this.turn = {
      q: [0, 0, 0, 1],
      removed_rad: [0, 0, 0],
      perBias_s: none(),
      perScale_rad: none(),
    };
    return turn;
  }

  private integrateTo(time_us: number): void {
    while (this.frames.length > 0 && this.frames[0].from_us < time_us) {
      const [frame] = this.frames;
      if (frame.from_us > this.reached_us + MAX_GAP_US) this.turn = null;
      const until_us = Math.min(frame.until_us, time_us);
      if (until_us > this.reached_us) {
        this.integrate(frame, (until_us - this.reached_us) / US_PER_S);
        this.reached_us = until_us;
      }
      if (frame.until_us > time_us) break;
      this.frames.shift();
    }
    if (time_us > this.reached_us + MAX_GAP_US) {
      this.turn = null;
      this.reached_us = time_us;
    }
  }

  private integrate({ rate_rad_s, bias_rad_s }: Frame, span_s: number): void {
    const { turn } = this;
    if (!turn) return;
    const toStart = transpose(toDcm(turn.q));
    let step_B_rad: Vec3 = [0, 0, 0];
    this.perReading_B.forEach((axis_B, gyro) => {
      const net_rad_s = rate_rad_s[gyro] - bias_rad_s[gyro];
      const swept_s = scale(transform(toStart, axis_B), span_s);
      step_B_rad = addScaled(step_B_rad, axis_B, net_rad_s * span_s);
      turn.removed_rad = addScaled(turn.removed_rad, swept_s, bias_rad_s[gyro]);
      turn.perBias_s[gyro] = addScaled(turn.perBias_s[gyro], swept_s, 1);
      turn.perScale_rad[gyro] = addScaled(turn.perScale_rad[gyro], swept_s, net_rad_s);
    });
    turn.q = multiply(fromRotationVector(step_B_rad), turn.q);
  }

  private calibrated({ rate_rad_s, temp_c }: GyroSample): Vec3 {
    const { offset_deg_h, temp_slope_deg_h_c, temp_curve_deg_h_c2, reference_temp_c } = this.gyro;
    const warming_c = (temp_c ?? reference_temp_c) - reference_temp_c;
    return triple((axis) => {
      const drift_deg_h =
        (temp_slope_deg_h_c[axis] + temp_curve_deg_h_c2[axis] * warming_c) * warming_c;
      const bias_rad_s = (offset_deg_h[axis] + drift_deg_h) * RAD_S_PER_DEG_H;
      return ((rate_rad_s[axis] ?? 0) - bias_rad_s) / this.gyro.scale[axis];
    });
  }
}
