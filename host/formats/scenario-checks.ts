/** What a scenario must satisfy beyond each key's own range. */
import { RAD_PER_DEG } from "../common/constants.js";
import {
  cross,
  determinant,
  diagonal,
  type Mat3,
  norm,
  scale,
  subtract,
  triple,
  unit,
} from "../common/vector.js";
import type { Scenario } from "./scenario-schema.js";
import { baselines_m, baselinesInUse, inertia_kg_m2 } from "./scenario-values.js";

export interface Problem {
  key: string;
  cause: string;
}

const MIN_BASELINE_M = 0.2;
const MAX_BASELINE_M = 10;
/** Nearer to parallel than this, two baselines hardly see a turn about their common line. */
const MIN_SPREAD_DEG = 5;
/** Volume spanned by the gyros' input axes. Inverting less would multiply their noise tenfold. */
const MIN_TRIAD_VOLUME = 0.1;
const UNIT_LENGTH_TOLERANCE = 1e-3;
/** Relative. It lets a value on a limit pass although it was typed with six digits. */
const ROUNDING = 1e-5;

export function findProblems(scenario: Scenario): Problem[] {
  return [...inertiaProblems(scenario), ...arrayProblems(scenario), ...gyroProblems(scenario)];
}

function* inertiaProblems(scenario: Scenario): Generator<Problem> {
  const key = "spacecraft.inertia_kg_m2";
  const inertia = inertia_kg_m2(scenario);
  const trace = inertia[0][0] + inertia[1][1] + inertia[2][2];
  const asymmetry = triple((i) => inertia[i][(i + 1) % 3] - inertia[(i + 1) % 3][i]);
  // The second moments of mass, ½ tr(J) I − J, cannot be negative: the triangle inequality.
  const halfTrace = scale([1, 1, 1], trace * (0.5 + ROUNDING));
  const secondMoments = triple((row) => subtract(diagonal(halfTrace)[row], inertia[row]));

  if (norm(asymmetry) > ROUNDING * Math.abs(trace)) {
    yield { key, cause: "the tensor is not symmetric" };
  } else if (!isPositiveDefinite(inertia)) {
    yield { key, cause: "the tensor is not positive definite" };
  } else if (!isPositiveDefinite(secondMoments)) {
    yield { key, cause: "no body has a principal moment above the sum of the other two" };
  }
}

/** Sylvester's criterion. */
function isPositiveDefinite(m: Mat3): boolean {
  return m[0][0] > 0 && m[0][0] * m[1][1] > m[0][1] * m[1][0] && determinant(m) > 0;
}

function* arrayProblems(scenario: Scenario): Generator<Problem> {
  const problems = [...lengthProblems(scenario), ...countProblems(scenario)];
  yield* problems.length > 0 ? problems : geometryProblems(scenario);
}

function* lengthProblems(scenario: Scenario): Generator<Problem> {
  for (const [index, length_m] of baselines_m(scenario).map(norm).entries()) {
    if (length_m < MIN_BASELINE_M * (1 - ROUNDING) || length_m > MAX_BASELINE_M * (1 + ROUNDING)) {
      yield {
        key: `array.baselines_m[${index}]`,
        cause: `is ${+length_m.toFixed(4)} m long; a baseline must be ${MIN_BASELINE_M} to ${MAX_BASELINE_M} m`,
      };
    }
  }
}

function* countProblems(scenario: Scenario): Generator<Problem> {
  const count = baselines_m(scenario).length;
  const perBaseline = {
    // Its default has three entries, whatever the array.
    "array.use": scenario.array.use.slice(0, count),
    "array.bias_map_mm": scenario.array.bias_map_mm,
    "truth.baseline_error_mm": scenario.truth.baseline_error_mm,
    "truth.multipath_map_mm": scenario.truth.multipath_map_mm,
  };
  for (const [key, list] of Object.entries(perBaseline)) {
    if (list && list.length !== count) {
      yield { key, cause: `needs an entry for each of ${count} baselines, not ${list.length}` };
    }
  }
}

function* geometryProblems(scenario: Scenario): Generator<Problem> {
  const all = baselines_m(scenario);
  const inUse = baselinesInUse(scenario);
  const directions = all.filter((_, index) => inUse[index]).map(unit);
  const sines = directions.flatMap((a) => directions.map((b) => norm(cross(a, b))));

  if (directions.length < 2) {
    yield {
      key: all.length < 2 ? "array.baselines_m" : "array.use",
      cause: "three-axis attitude needs at least two baselines",
    };
  } else if (Math.max(...sines) < Math.sin(MIN_SPREAD_DEG * RAD_PER_DEG)) {
    yield {
      key: "array.baselines_m",
      cause: `the baselines in use are collinear (within ${MIN_SPREAD_DEG}°), so a turn about their line cannot be seen`,
    };
  }
}

function* gyroProblems({ gyro }: Scenario): Generator<Problem> {
  const notUnit = gyro.input_axes.findIndex(
    (axis) => Math.abs(norm(axis) - 1) > UNIT_LENGTH_TOLERANCE,
  );
  if (notUnit >= 0) {
    yield { key: `gyro.input_axes[${notUnit}]`, cause: "must be a unit vector" };
  } else if (Math.abs(determinant(gyro.input_axes)) < MIN_TRIAD_VOLUME) {
    yield { key: "gyro.input_axes", cause: "the three axes are coplanar, or nearly so" };
  }
}
