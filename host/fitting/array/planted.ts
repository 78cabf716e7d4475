/** The errors that a simulation planted. They score a finished fit, and have no part in it. */
import { L1_WAVELENGTH_M, M_PER_MM } from "../../common/constants.js";
import { roundTo } from "../../common/numbers.js";
import { addScaled, dot, norm, subtract, triple, type Vec3 } from "../../common/vector.js";
import { actualScenario } from "../../formats/scenario/actual.js";
import type { Scenario } from "../../formats/scenario/schema.js";
import { baselines_m } from "../../formats/scenario/values.js";
import { evaluateMap } from "../../world/bias-map.js";
import { LINE_BIAS, TERMS } from "./corrections.js";
import type { Fit } from "./iteration.js";
import { centreOf_B, meanOver, rmsOver, type SkyCell, type SkyResiduals } from "./sky-cells.js";

export interface PlantedScore {
  /** For each baseline, the distance from the true one: as stated, and as fitted. */
  baseline_error_before_mm: number[];
  baseline_error_after_mm: number[];
  /** RMS over the sky that was seen of all that the array's model gets wrong. */
  phase_error_before_mm: number;
  phase_error_after_mm: number;
  /** 1 − after / before; null if nothing was wrong. */
  removed_fraction: number | null;
}

interface Errors {
  baseline_error_mm: Vec3[];
  multipath_map_mm: number[][];
}

/** The keys of `array` that a calibration changes or replaces. */
export const FITTED_KEYS = ["side_m", "baselines_m", "line_bias_mm", "bias_map_mm"];

const STEPS_PER_MM = 1e3;
const WAVELENGTH_MM = L1_WAVELENGTH_M / M_PER_MM;

export function hasPlantedErrors(stated: Scenario): boolean {
  const { baseline_error_mm, multipath_map_mm, actual } = stated.truth;
  const differs = FITTED_KEYS.some((key) => actual?.array?.[key] !== undefined);
  const comparable = baselines_m(actualScenario(stated)).length === baselines_m(stated).length;
  return comparable && (differs || (baseline_error_mm ?? multipath_map_mm) !== undefined);
}

/** Truth keys are relative to the array's. These describe the same hardware beside the fitted array. */
export function truthLeft({ stated, calibrated }: Fit): Scenario["truth"] {
  const { truth } = stated;
  if (!hasPlantedErrors(stated)) return truth;
  const others = Object.entries(truth.actual?.array ?? {}).filter(
    ([key]) => !FITTED_KEYS.includes(key),
  );
  const actual = truth.actual && { ...truth.actual, array: Object.fromEntries(others) };
  return { ...truth, ...errorsOf(calibrated, actualScenario(stated)), actual };
}

export function scorePlanted({ stated, calibrated, rounds }: Fit): PlantedScore {
  const { sky } = rounds[rounds.length - 1].pass;
  const [before, after] = [stated, calibrated].map((model) =>
    errorsOf(model, actualScenario(stated)),
  );
  const [before_mm, after_mm] = [before, after].map((errors) => phaseError_mm(errors, sky, stated));
  return {
    baseline_error_before_mm: before.baseline_error_mm.map(norm),
    baseline_error_after_mm: after.baseline_error_mm.map(norm),
    phase_error_before_mm: before_mm,
    phase_error_after_mm: after_mm,
    removed_fraction: before_mm > 0 ? 1 - after_mm / before_mm : null,
  };
}

/** The world's array less a model's. The error of a line bias goes into the map's constant term. */
function errorsOf(model: Scenario, world: Scenario): Errors {
  const baseline_error_mm = baselines_m(model).map((baseline_m, index) => {
    const planted_mm = world.truth.baseline_error_mm?.[index] ?? [0, 0, 0];
    const apart_m = subtract(baselines_m(world)[index], baseline_m);
    const error_mm = addScaled(planted_mm, apart_m, 1 / M_PER_MM);
    return triple((axis) => roundTo(error_mm[axis], STEPS_PER_MM));
  });
  const multipath_map_mm = baselines_m(model).map((_, index) =>
    Array.from({ length: TERMS }, (_, term) => {
      const of_mm = ({ array }: Scenario): number =>
        (array.bias_map_mm?.[index][term] ?? 0) +
        (term === LINE_BIAS ? array.line_bias_mm[index] : 0);
      const error_mm =
        (world.truth.multipath_map_mm?.[index][term] ?? 0) + of_mm(world) - of_mm(model);
      const cycles = term === LINE_BIAS ? Math.round(error_mm / WAVELENGTH_MM) : 0;
      return roundTo(error_mm - cycles * WAVELENGTH_MM, STEPS_PER_MM);
    }),
  );
  return { baseline_error_mm, multipath_map_mm };
}

/** With separate clocks, an error that all directions share does no harm. */
function phaseError_mm(errors: Errors, sky: readonly SkyResiduals[], stated: Scenario): number {
  const each_mm = sky.map(({ seen }, index) => {
    const error_mm = (cell: SkyCell): number => {
      const centre_B = centreOf_B(cell, stated);
      const mapped_mm = evaluateMap(errors.multipath_map_mm[index], centre_B);
      return mapped_mm + dot(errors.baseline_error_mm[index], centre_B);
    };
    const shared_mm = stated.array.separate_clocks ? meanOver(seen, error_mm) : 0;
    return rmsOver(seen, (cell) => error_mm(cell) - shared_mm);
  });
  return Math.hypot(...each_mm) / Math.sqrt(sky.filter(({ count }) => count > 0).length);
}
