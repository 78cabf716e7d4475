import { expect, it } from "vitest";
import { learntScenario } from "../../../host/flights/learnt-scenario.js";
import { actualScenario } from "../../../host/formats/scenario/actual.js";
import { baselines_m, gyroModel } from "../../../host/formats/scenario/values.js";
import { parseScenario, type Scenario } from "../../../host/index.js";
import { LearntLog } from "../../../host/scoring/learnt.js";
import { commissioning } from "../../support/commissioning.js";
import { expectNear } from "../../support/near.js";
import { DEG, observed } from "../scoring/scripted-ticks.js";

const FLOWN = parseScenario({
  array: { line_bias_mm: [80, 0, 7] },
  gyro: {
    scale: [1.5, 1, 1],
    offset_deg_h: [100, 0, 0],
    input_axes: [
      [0, 1, 0],
      [1, 0, 0],
      [0, 0, -1],
    ],
  },
  truth: { actual: { array: { side_m: 1.02 } } },
});
const ERRORS = {
  line_bias_m: [0.03, 0.001, 0.05],
  sigma_line_bias_m: [0.001, 0.001, 0.099],
  length_error_m: [0.02, 0, 0],
  gyro_bias_rad_s: [0.1 * DEG, 0, 0],
  gyro_scale_error: [0.02, 0.03, 0.01, 0, 0, 0, 0, 0, 0],
  sigma_gyro_scale_error: [0.001, 0.001, ...new Array<number>(7).fill(0.0149)],
  white_noise_factor: 2,
  gyro_noise_factor: [1, 3, 1],
};

function learnt(fields: Parameters<typeof commissioning>[0]): Scenario {
  const log = new LearntLog(FLOWN);
  log.add(observed(10, { packets: [commissioning(fields)] }));
  return parseScenario(learntScenario(FLOWN, log.result(), true));
}

it("takes what was learnt, in the scenario's units and axes", () => {
  const { array, gyro, gps } = learnt(ERRORS);
  const gain = Math.hypot(1.02, 0.03);
  expectNear(array.line_bias_mm, [110 - 190.294, 1, 7], 1e-3);
  expectNear(array.baselines_m![0], [1.02 / Math.SQRT2, 1.02 / Math.SQRT2, 0], 1e-6);
  expectNear(gyro.offset_deg_h, [100 + 1.5 * 360, 0, 0], 1e-3);
  expectNear([gyro.turn_on_bias_deg_h], [(1e-5 / DEG) * 3600], 1e-3);
  expectNear(gyro.scale, [1.5 * gain, 1, 1], 1e-6);
  expectNear(gyro.input_axes[0], [0.03 / gain, 1.02 / gain, 0], 1e-6);
  expect([gps.white_noise_mm, gps.correlated_noise_mm, gyro.arw_deg_rt_h]).toEqual([10, 5.5, 0.75]);
});

it("takes the scale errors along with a bias, which was estimated with them", () => {
  const { gyro } = learnt({ ...ERRORS, gyro_scale_error: [0.002, 0, 0, 0, 0, 0, 0, 0, 0] });
  expect(gyro.scale).toEqual([1.503, 1, 1]);
});

it("leaves a simulation's world as it was", () => {
  const hardware = (scenario: Scenario): unknown[] => {
    const world = actualScenario(scenario);
    const { scale, input_axes, offset_deg_h } = world.gyro;
    return [
      baselines_m(world),
      world.array.line_bias_mm,
      scale,
      input_axes,
      offset_deg_h,
      gyroModel(world),
      world.gps,
    ];
  };
  expect(hardware(learnt(ERRORS))).toEqual(hardware(FLOWN));
});

it("changes nothing for errors that are not significant", () => {
  expect(learnt({ line_bias_m: [0.004, 0, 0], white_noise_factor: 1.1 })).toEqual(FLOWN);
});
