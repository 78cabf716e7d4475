/** Three gyro ASICs, with the errors of section 2.3 of the thesis. */
import { RAD_PER_DEG, RAD_S_PER_DEG_H, US_PER_S } from "../common/constants.js";
import { clamp, roundTo } from "../common/numbers.js";
import { fromRotationVector, toDcm } from "../common/quaternion.js";
import { Random } from "../common/random.js";
import {
  add,
  addScaled,
  type Mat3,
  scale,
  subtract,
  transform,
  transpose,
  triple,
  type Vec3,
} from "../common/vector.js";
import type { GyroSample } from "../formats/samples.js";
import type { Scenario } from "../formats/scenario/schema.js";
import {
  gyroModel,
  type GyroModel,
  orbitPeriod_s,
  thermalDrift_rad_s,
} from "../formats/scenario/values.js";
import { LIMITS } from "../link/definitions/limits.js";
import { GyroFaults } from "./gyro-faults.js";
import { MarkovTriple } from "./markov.js";
import type { Body } from "./platform.js";

const PER_PPM = 1e-6;
const TEMPERATURE_STEPS_PER_C = 100;
/** Far finer than a count. It only clears the product's rounding, so that the rate prints short. */
const RATE_STEPS_PER_RAD_S = 1e12;

export class GyroTriad {
  /** Turn-on, Markov, injected and unstated bias in the newest frame; a drift run's is not known. */
  bias_rad_s: Vec3 | undefined;
  private readonly model: GyroModel;
  /** Row i takes the body rate to what gyro i senses. */
  private readonly sensitivity: Mat3;
  private readonly turnOnBias_rad_s: Vec3;
  private readonly unstatedOffset_rad_s: Vec3;
  private readonly drift: MarkovTriple;
  private readonly noise: Random;
  private readonly faults: GyroFaults[];
  private readonly thermalRate_rad_s: number;

  constructor(
    private readonly scenario: Scenario,
    private readonly body: Body,
    private readonly start_us: number,
    statedOffset_deg_h: Vec3 = scenario.gyro.offset_deg_h,
  ) {
    const { seed, gyro } = scenario;
    const driftNoise = new Random(seed, "gyro bias");
    const turnOn = new Random(seed, "gyro turn-on bias").normalVector();
    this.model = gyroModel(scenario);
    this.sensitivity = sensitivityOf(scenario);
    this.turnOnBias_rad_s = scale(turnOn, gyro.turn_on_bias_deg_h * RAD_S_PER_DEG_H);
    this.unstatedOffset_rad_s = scale(
      subtract(gyro.offset_deg_h, statedOffset_deg_h),
      RAD_S_PER_DEG_H,
    );
    this.drift = new MarkovTriple(this.model.tau_s, () => driftNoise.normalVector());
    this.noise = new Random(seed, "gyro white noise");
    this.faults = triple((axis) => new GyroFaults(scenario, axis + 1));
    this.thermalRate_rad_s = (2 * Math.PI) / orbitPeriod_s(scenario);
  }

  /** The frames that tile the tick which the body has just flown. A drift run's replace the modelled errors. */
  sampleTick(tickEnd_us: number, recorded?: readonly GyroSample[]): GyroSample[] {
    const count = this.scenario.gyro.frames_per_tick;
    const tickStart_us = tickEnd_us - LIMITS.TICK_US;
    const frames: GyroSample[] = [];
    let from_us = tickStart_us;
    let fromTurn_B_rad: Vec3 = [0, 0, 0];
    for (let frame = 1; frame <= count; frame++) {
      const to_us = tickStart_us + Math.round((LIMITS.TICK_US * frame) / count);
      const toTurn_B_rad = this.body.turnAt((to_us - this.start_us) / US_PER_S);
      const turn_B_rad = subtract(toTurn_B_rad, fromTurn_B_rad);
      frames.push(this.measure(to_us, to_us - from_us, turn_B_rad, recorded?.[frame - 1]));
      from_us = to_us;
      fromTurn_B_rad = toTurn_B_rad;
    }
    return frames;
  }

  private measure(
    time_us: number,
    interval_us: number,
    turn_B_rad: Vec3,
    recorded?: GyroSample,
  ): GyroSample {
    const interval_s = interval_us / US_PER_S;
    const middle_s = (time_us - this.start_us) / US_PER_S - interval_s / 2;
    const noise_rad_s = this.model.arw_rad_rt_s / Math.sqrt(interval_s);
    const injected_rad_s = triple((axis) => this.faults[axis].bias_rad_s(middle_s));
    const { rate_rad_s: error_rad_s, temp_c } =
      recorded ?? this.modelled(middle_s, noise_rad_s, injected_rad_s);
    const sensed_rad_s = addScaled(
      injected_rad_s,
      transform(this.sensitivity, turn_B_rad),
      1 / interval_s,
    );
    return {
      time_us,
      interval_us,
      rate_rad_s: triple((axis) => {
        const own_rad_s = error_rad_s[axis];
        if (own_rad_s === null) return null;
        const healthy_rad_s = sensed_rad_s[axis] + own_rad_s;
        const rate_rad_s = this.faults[axis].distort(middle_s, healthy_rad_s, noise_rad_s);
        return rate_rad_s === null ? null : this.digitize(rate_rad_s);
      }),
      temp_c: temp_c === null ? null : roundTo(temp_c, TEMPERATURE_STEPS_PER_C),
    };
  }

  /** What a healthy gyro would read at rest. */
  private modelled(
    time_s: number,
    noise_rad_s: number,
    injected_rad_s: Vec3,
  ): Pick<GyroSample, "rate_rad_s" | "temp_c"> {
    const { gyro, truth } = this.scenario;
    const temp_c =
      truth.temp_mean_c + truth.temp_swing_c * Math.sin(this.thermalRate_rad_s * time_s);
    const own_rad_s = addScaled(
      this.turnOnBias_rad_s,
      this.drift.advance(time_s),
      this.model.bias_rad_s,
    );
    this.bias_rad_s = add(add(own_rad_s, injected_rad_s), this.unstatedOffset_rad_s);
    const calibrated_rad_s = triple(
      (axis) =>
        gyro.offset_deg_h[axis] * RAD_S_PER_DEG_H + thermalDrift_rad_s(this.scenario, axis, temp_c),
    );
    const rate_rad_s = addScaled(
      add(own_rad_s, calibrated_rad_s),
      this.noise.normalVector(),
      noise_rad_s,
    );
    return { rate_rad_s, temp_c };
  }

  private digitize(rate_rad_s: number): number {
    const { range_deg_s, count_rad_s } = this.scenario.gyro;
    const range_rad_s = range_deg_s * RAD_PER_DEG;
    const counts = Math.round(clamp(rate_rad_s, -range_rad_s, range_rad_s) / count_rad_s);
    return roundTo(counts * count_rad_s, RATE_STEPS_PER_RAD_S);
  }
}

function sensitivityOf({ gyro, truth }: Scenario): Mat3 {
  const misalignment = fromRotationVector(scale(truth.gyro_misalignment_deg, RAD_PER_DEG));
  const dcm_BG = transpose(toDcm(misalignment));
  return triple((axis) => {
    const gain = gyro.scale[axis] * (1 + truth.gyro_scale_error_ppm[axis] * PER_PPM);
    return scale(transform(dcm_BG, gyro.input_axes[axis]), gain);
  });
}
