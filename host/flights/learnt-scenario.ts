/** The flown scenario, with the hardware as the module found it. */
import { M_PER_MM } from "../common/constants.js";
import { clamp, roundTo } from "../common/numbers.js";
import { add, norm, scale, transform, transpose, triple, type Vec3 } from "../common/vector.js";
import { actualScenario } from "../formats/scenario/actual.js";
import type { Scenario } from "../formats/scenario/schema.js";
import { MAX_BASELINE_M, MIN_BASELINE_M } from "../formats/scenario/sensors.js";
import { baselines_m, GYRO_SUITES } from "../formats/scenario/values.js";
import { type Estimate, type Learnt, withinHalfCycle_m } from "../scoring/learnt.js";

const GROUPS = ["array", "gyro", "gps"] as const;
type Changes = { [Group in (typeof GROUPS)[number]]: Partial<Scenario[Group]> };

const FINE_STEPS = 1e6;
const COARSE_STEPS = 1e3;

/** A simulation's world follows the stated keys, so it gets their old values as its own. */
export function learntScenario(flown: Scenario, learnt: Learnt, simulated: boolean): Scenario {
  const changes: Changes = {
    array: { ...lineBiases(flown, learnt), ...lengths(flown, learnt) },
    gyro: { ...offsets(flown, learnt), ...scales(flown, learnt), ...gyroNoise(flown, learnt) },
    gps: phaseNoises(flown, learnt),
  };
  return {
    ...flown,
    array: { ...flown.array, ...changes.array },
    gyro: { ...flown.gyro, ...changes.gyro },
    gps: { ...flown.gps, ...changes.gps },
    truth: simulated ? { ...flown.truth, actual: unchangedWorld(flown, changes) } : flown.truth,
  };
}

/** Errors of one kind, or of `related` kinds, are correlated: if one differs, all are taken. */
function corrections(
  estimates: readonly (Estimate | null)[],
  related: readonly (Estimate | null)[] = [],
): number[] | null {
  if (estimates.every((estimate) => estimate === null)) return null;
  if (![...estimates, ...related].some((estimate) => estimate?.differs)) return null;
  return estimates.map((estimate) => estimate?.value ?? 0);
}

function lineBiases({ array }: Scenario, learnt: Learnt): Changes["array"] {
  const errors_mm = corrections(learnt.line_bias_mm);
  if (!errors_mm) return {};
  const total_m = (at: number): number => (array.line_bias_mm[at] + errors_mm[at]) * M_PER_MM;
  const line_bias_mm = triple((at) =>
    errors_mm[at] === 0
      ? array.line_bias_mm[at]
      : roundTo(withinHalfCycle_m(total_m(at)) / M_PER_MM, COARSE_STEPS),
  );
  return { line_bias_mm };
}

function lengths(flown: Scenario, learnt: Learnt): Changes["array"] {
  const errors_mm = corrections(learnt.length_error_mm);
  if (!errors_mm) return {};
  const stretched_m = baselines_m(flown).map((stated_m, at) => {
    const length_m = clamp(
      norm(stated_m) + errors_mm[at] * M_PER_MM,
      MIN_BASELINE_M,
      MAX_BASELINE_M,
    );
    return rounded(scale(stated_m, length_m / norm(stated_m)));
  });
  return { baselines_m: stretched_m };
}

/** The module learns after it has divided by the stated scale, and an offset comes before that. */
function offsets({ gyro }: Scenario, learnt: Learnt): Changes["gyro"] {
  const errors_deg_h = corrections(learnt.gyro_bias_deg_h, learnt.gyro_scale_error);
  if (!errors_deg_h) return {};
  const offset_deg_h = triple((at) =>
    roundTo(
      clamp(gyro.offset_deg_h[at] + errors_deg_h[at] * gyro.scale[at], -1e5, 1e5),
      COARSE_STEPS,
    ),
  );
  // Without this the next flight would take the offsets for exact.
  const sigmas_deg_h = learnt.gyro_bias_deg_h.map((estimate) => estimate?.sigma ?? 0);
  const doubt_deg_h = roundTo(Math.max(gyro.turn_on_bias_deg_h, ...sigmas_deg_h), COARSE_STEPS);
  return { offset_deg_h, turn_on_bias_deg_h: doubt_deg_h };
}

function scales({ gyro }: Scenario, learnt: Learnt): Changes["gyro"] {
  const errors = corrections(learnt.gyro_scale_error, learnt.gyro_bias_deg_h);
  if (!errors) return {};
  const sensed_B = triple((at) => {
    const row = triple((about) => errors[3 * at + about]);
    return add(gyro.input_axes[at], transform(transpose(gyro.input_axes), row));
  });
  return {
    scale: rounded(triple((at) => clamp(gyro.scale[at] * norm(sensed_B[at]), 0.5, 2))),
    input_axes: triple((at) => rounded(scale(sensed_B[at], 1 / norm(sensed_B[at])))),
  };
}

/** One key serves all three gyros, so it takes the noisiest. */
function gyroNoise(flown: Scenario, learnt: Learnt): Changes["gyro"] {
  const factors = corrections(learnt.gyro_noise_factor);
  if (!factors) return {};
  const arw_deg_rt_h = Math.min(arwOf_deg_rt_h(flown) * Math.max(...factors), 100);
  return { arw_deg_rt_h: roundTo(arw_deg_rt_h, FINE_STEPS) };
}

function phaseNoises({ gps }: Scenario, learnt: Learnt): Changes["gps"] {
  const factors = corrections([learnt.white_noise_factor, learnt.correlated_noise_factor]);
  if (!factors) return {};
  const times = (noise_mm: number | number[], factor: number): number | number[] => {
    const one = (value_mm: number): number =>
      roundTo(Math.min(value_mm * factor, 50), COARSE_STEPS);
    return typeof noise_mm === "number" ? one(noise_mm) : noise_mm.map(one);
  };
  return {
    white_noise_mm: times(gps.white_noise_mm, factors[0]),
    correlated_noise_mm: times(gps.correlated_noise_mm, factors[1]),
  };
}

function unchangedWorld(flown: Scenario, changes: Changes): Scenario["truth"]["actual"] {
  const world = actualScenario(flown);
  const spelledOut: Record<string, Record<string, unknown>> = {
    array: { ...world.array, baselines_m: baselines_m(world) },
    gyro: { ...world.gyro, arw_deg_rt_h: arwOf_deg_rt_h(world) },
    gps: world.gps,
  };
  let actual = structuredClone(flown.truth.actual);
  for (const group of GROUPS) {
    for (const key of Object.keys(changes[group])) {
      ((actual ??= {})[group] ??= {})[key] = spelledOut[group][key];
    }
  }
  // A scenario with a list of baselines refuses a side.
  if (changes.array.baselines_m) delete actual?.array.side_m;
  return actual;
}

function arwOf_deg_rt_h({ gyro }: Scenario): number {
  return gyro.arw_deg_rt_h ?? GYRO_SUITES[gyro.suite - 1].arw_deg_rt_h;
}

function rounded(vector: Vec3): Vec3 {
  return triple((axis) => roundTo(vector[axis], FINE_STEPS));
}
