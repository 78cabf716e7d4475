/** The errors that a simulation planted. They score a finished fit, and have no part in it. */
import { L1_WAVELENGTH_M, M_PER_MM } from "../common/constants.js";
import { roundTo } from "../common/numbers.js";
import { addScaled, dot, norm, triple, type Vec3 } from "../common/vector.js";
import type { Scenario } from "../formats/scenario-schema.js";
import { baselines_m } from "../formats/scenario-values.js";
import { evaluateMap } from "../world/bias-map.js";
import {
  type Corrections,
  FIRST_MAP_TERM,
  LINE_BIAS,
  shiftOf_m,
  TERMS,
  termsOf,
} from "./corrections.js";
import type { Fit } from "./iteration.js";
import { meanOver, rmsOver, type SkyCell } from "./sky-cells.js";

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

type Truth = Scenario["truth"];

const STEPS_PER_MM = 1e3;
const WAVELENGTH_MM = L1_WAVELENGTH_M / M_PER_MM;

export function hasPlantedErrors({ truth }: Scenario): boolean {
  return truth.baseline_error_mm !== undefined || truth.multipath_map_mm !== undefined;
}

/**
 * The truth keys are relative to the array's, so they must shrink by the corrections if they are to
 * describe the same hardware. What is left of the line bias goes into the map's constant term.
 */
export function errorsLeft(stated: Scenario, corrections: Corrections): Truth {
  const { truth } = stated;
  const baseline_error_mm = baselines_m(stated).map((_, index) => {
    const planted_mm = truth.baseline_error_mm?.[index] ?? [0, 0, 0];
    const left_mm = addScaled(planted_mm, shiftOf_m(corrections, index), -1 / M_PER_MM);
    return triple((axis) => roundTo(left_mm[axis], STEPS_PER_MM));
  });
  const multipath_map_mm = baselines_m(stated).map((_, index) =>
    termsOf(corrections, index).map((fitted_m, term) => {
      const planted_mm = truth.multipath_map_mm?.[index][term] ?? 0;
      if (term !== LINE_BIAS && term < FIRST_MAP_TERM) return planted_mm;
      const left_mm = planted_mm - fitted_m / M_PER_MM;
      const cycles = term === LINE_BIAS ? Math.round(left_mm / WAVELENGTH_MM) : 0;
      return roundTo(left_mm - cycles * WAVELENGTH_MM, STEPS_PER_MM);
    }),
  );
  return { ...truth, baseline_error_mm, multipath_map_mm };
}

export function scorePlanted({ stated, corrections, rounds }: Fit): PlantedScore {
  const { sky } = rounds[rounds.length - 1].pass;
  const heard = sky.filter(({ count }) => count > 0).length;
  const [before, after] = [stated.truth, errorsLeft(stated, corrections)].map((truth) => {
    const errors_mm = sky.map((_, index): Vec3 => truth.baseline_error_mm?.[index] ?? [0, 0, 0]);
    const phases_mm = sky.map(({ seen }, index) => {
      const map_mm = truth.multipath_map_mm?.[index] ?? new Array<number>(TERMS).fill(0);
      const error_mm = ({ centre_B }: SkyCell): number =>
        evaluateMap(map_mm, centre_B) + dot(errors_mm[index], centre_B);
      const unseen_mm = stated.array.separate_clocks ? meanOver(seen, error_mm) : 0;
      return rmsOver(seen, (cell) => error_mm(cell) - unseen_mm);
    });
    return {
      baselines_mm: errors_mm.map(norm),
      phase_mm: Math.hypot(...phases_mm) / Math.sqrt(heard),
    };
  });
  return {
    baseline_error_before_mm: before.baselines_mm,
    baseline_error_after_mm: after.baselines_mm,
    phase_error_before_mm: before.phase_mm,
    phase_error_after_mm: after.phase_mm,
    removed_fraction: before.phase_mm > 0 ? 1 - after.phase_mm / before.phase_mm : null,
  };
}
