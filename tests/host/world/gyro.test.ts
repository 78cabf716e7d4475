import { describe, expect, it } from "vitest";
import { RAD_PER_DEG, RAD_S_PER_DEG_H } from "../../../host/common/constants.js";
import type { ScenarioInput } from "../../../host/formats/scenario/schema.js";
import { expectNear } from "../../support/near.js";
import { epochsOf, everyNthTick, fly } from "../../support/slices.js";
import { correlation, rms } from "../../support/statistics.js";

const QUIET = { bias_deg_h: 0.001, arw_deg_rt_h: 0.001 };
/** A sphere feels no gravity gradient, so its rate stays as it starts. */
const SPHERE: ScenarioInput["spacecraft"] = {
  inertia_kg_m2: [2, 2, 2],
  control: { enabled: false },
};

describe("the gyros", () => {
  it.each([1, 3, 7, 50])(
    "tile each tick with %s frames of whole counts",
    async (frames_per_tick) => {
      const slices = await fly({ duration_s: 1, gyro: { frames_per_tick, count_rad_s: 1e-5 } });
      let end_us = slices[0].time_us;
      for (const { time_us, interval_us, rate_rad_s } of slices[1].sensors.gyro) {
        expect(Number.isInteger(interval_us) && time_us - interval_us === end_us).toBe(true);
        expect(rate_rad_s[1]! / 1e-5).toBeCloseTo(Math.round(rate_rad_s[1]! / 1e-5), 6);
        end_us = time_us;
      }
      expect(end_us).toBe(slices[1].time_us);
    },
  );

  it("apply scale, axes, misalignment, temperature and range", async () => {
    const [{ sensors, truth }] = await fly({
      duration_s: 1,
      spacecraft: { ...SPHERE, rate_deg_s: [10, 0, 30] },
      gyro: {
        ...QUIET,
        frames_per_tick: 1,
        range_deg_s: 20,
        scale: [1.1, 1, 1],
        input_axes: [
          [0.6, 0.8, 0],
          [0, 1, 0],
          [0, 0, 1],
        ],
        offset_deg_h: [0, 100, 0],
        temp_slope_deg_h_c: [0, 20, 0],
        temp_curve_deg_h_c2: [0, 3, 0],
      },
      truth: {
        torque_noise: 0,
        temp_mean_c: 30,
        temp_swing_c: 0,
        gyro_scale_error_ppm: [5000, 0, 0],
        gyro_misalignment_deg: [0, 0, 2],
      },
    });
    const [x, y] = truth!.omega_BI_B!;
    const along = (azimuth_rad: number): number =>
      x * Math.cos(azimuth_rad) + y * Math.sin(azimuth_rad);
    const expected = [
      1.1 * 1.005 * along(Math.atan2(0.8, 0.6) + 2 * RAD_PER_DEG),
      along(92 * RAD_PER_DEG) + 600 * RAD_S_PER_DEG_H,
      20 * RAD_PER_DEG,
    ];
    expectNear(sensors.gyro[0].rate_rad_s, expected, 2e-6);
    expect(sensors.gyro[0].temp_c).toBe(30);
  });

  it("have the stated random walk about the stated bias", async () => {
    const slices = await fly({
      duration_s: 500,
      spacecraft: SPHERE,
      gyro: { turn_on_bias_deg_h: 1000 },
      truth: { torque_noise: 0 },
    });
    const noise_rad_s = slices.flatMap(({ sensors, truth }) =>
      sensors.gyro.flatMap(({ rate_rad_s }) =>
        rate_rad_s.map(
          (rate, axis) => rate! - truth!.omega_BI_B![axis] - truth!.gyro_bias_rad_s![axis],
        ),
      ),
    );
    const arw_deg_rt_h = (rms(noise_rad_s) * Math.sqrt(0.1) * 60) / RAD_PER_DEG;
    expect(arw_deg_rt_h).toBeCloseTo(0.25, 2);
  });

  it("drift with the stated size and time constant", async () => {
    const slices = await fly({
      duration_s: 4000,
      gyro: { bias_deg_h: 40, tau_h: 0.001, frames_per_tick: 2 },
    });
    const bias = slices.flatMap(({ truth }) => truth!.gyro_bias_rad_s!);
    expect(rms(bias) / (40 * RAD_S_PER_DEG_H)).toBeCloseTo(1, 1);
    expect(correlation(bias.slice(3 * 7), bias)).toBeCloseTo(Math.exp(-3.5 / 3.6), 1);
  });

  it("start in steady state, with the turn-on bias on top", async () => {
    const biases: number[] = [];
    for (let seed = 0; seed < 300; seed++) {
      const [{ truth }] = await fly({
        seed,
        duration_s: 1,
        gyro: { bias_deg_h: 40, turn_on_bias_deg_h: 30 },
      });
      biases.push(...truth!.gyro_bias_rad_s!);
    }
    expect(Math.abs(rms(biases) / RAD_S_PER_DEG_H - 50)).toBeLessThan(4);
  });

  it("draw their errors apart from the receiver's", async () => {
    const plain = await fly({ duration_s: 10 }, everyNthTick(2));
    const otherGyro = await fly(
      { duration_s: 10, gyro: { suite: 7, frames_per_tick: 9 } },
      everyNthTick(2),
    );
    const noFixes = await fly({ duration_s: 10 });
    expect(epochsOf(otherGyro)).toEqual(epochsOf(plain));
    expect(noFixes.map(({ sensors }) => sensors.gyro)).toEqual(
      plain.map(({ sensors }) => sensors.gyro),
    );
  });
});
