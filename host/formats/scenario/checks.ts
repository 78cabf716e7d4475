/** What a scenario must satisfy beyond each key's own range. */
import { RAD_PER_DEG } from "../../common/constants.js";
import { InputError } from "../../common/errors.js";
import { isSatellite } from "../../common/satellites.js";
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
} from "../../common/vector.js";
import { parseDispersion } from "./dispersion.js";
import { endOf_s } from "./manoeuvres.js";
import type { Scenario } from "./schema.js";
import { MAX_BASELINE_M, MIN_BASELINE_M } from "./sensors.js";
import { gpsTimeOfDate_s, LAST_START_S } from "./start-date.js";
import { baselines_m, baselinesInUse, inertia_kg_m2, orbitRadius_m } from "./values.js";
import { HIGHEST_KM, LOWEST_KM } from "./vehicle.js";

export interface Problem {
  key: string;
  cause: string;
}

/** Nearer to parallel than this, two baselines hardly see a turn about their common line. */
const MIN_SPREAD_DEG = 5;
/** Volume spanned by the gyros' input axes. Inverting less would multiply their noise tenfold. */
const MIN_TRIAD_VOLUME = 0.1;
const UNIT_LENGTH_TOLERANCE = 1e-3;
/** Relative. It lets a value on a limit pass although it was typed with six digits. */
const ROUNDING = 1e-5;
/** The torque changes only from tick to tick, and a turn must both speed up and slow down. */
const MIN_TURN_S = 2;

export function findProblems(scenario: Scenario, anyArray: boolean = false): Problem[] {
  return [
    ...startProblems(scenario),
    ...orbitProblems(scenario),
    ...controlProblems(scenario),
    ...inertiaProblems(scenario),
    ...arrayProblems(scenario, anyArray),
    ...gyroProblems(scenario),
    ...gpsProblems(scenario),
    ...faultProblems(scenario),
    ...manoeuvreProblems(scenario),
    ...dispersionProblems(scenario),
  ];
}

function* startProblems({ start_utc, start_gps_time_s }: Scenario): Generator<Problem> {
  if (start_utc === undefined) return;
  const start_s = gpsTimeOfDate_s(start_utc);
  if (start_gps_time_s !== undefined) {
    yield { key: "start_utc", cause: "takes the place of start_gps_time_s; give only one of them" };
  } else if (!(start_s >= 1 && start_s <= LAST_START_S)) {
    const cause = "must be a date from 1980-01-07 to 2099, written as 2027-03-20T12:00:00";
    yield { key: "start_utc", cause };
  }
}

function* controlProblems({ frame, spacecraft }: Scenario): Generator<Problem> {
  const { pointing, wheels } = spacecraft;
  if (frame === "rooftop" && pointing !== "nadir") {
    yield { key: "spacecraft.pointing", cause: "is for an orbit, not for a roof" };
  }
  if (!wheels) return;
  if (frame === "rooftop") {
    yield { key: "spacecraft.wheels", cause: "are for an orbit, not for a roof" };
  }
  if (wheels.bias_n_m_s.some((part) => Math.abs(part) > wheels.max_momentum_n_m_s)) {
    const cause = `is beyond max_momentum_n_m_s, which is ${wheels.max_momentum_n_m_s}`;
    yield { key: "spacecraft.wheels.bias_n_m_s", cause };
  }
  if (wheels.unload_s > 0 && wheels.unload_s < wheels.response_s) {
    const cause = `must be 0, or at least response_s, which is ${wheels.response_s}`;
    yield { key: "spacecraft.wheels.unload_s", cause };
  }
}

function* orbitProblems(scenario: Scenario): Generator<Problem> {
  const { orbit } = scenario;
  const swing_km = (orbit.eccentricity * orbitRadius_m(scenario)) / 1000;
  const [low_km, high_km] = [orbit.altitude_km - swing_km, orbit.altitude_km + swing_km];
  if (orbit.tle === undefined && (low_km < LOWEST_KM || high_km > HIGHEST_KM)) {
    yield {
      key: "orbit.eccentricity",
      cause: `takes the orbit from ${low_km.toFixed(0)} to ${high_km.toFixed(0)} km; it must stay within ${LOWEST_KM} to ${HIGHEST_KM} km`,
    };
  }
  if (orbit.satellite !== undefined && orbit.tle === undefined) {
    yield { key: "orbit.satellite", cause: "needs orbit.tle, the file to find it in" };
  }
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

function* arrayProblems(scenario: Scenario, anyArray: boolean): Generator<Problem> {
  const problems = [...lengthProblems(scenario), ...countProblems(scenario)];
  yield* problems.length > 0 || anyArray ? problems : geometryProblems(scenario);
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

  if (directions.length < Math.min(all.length, 2)) {
    const cause =
      all.length > 1
        ? "three-axis attitude needs at least two baselines"
        : "the only baseline is switched off";
    yield { key: "array.use", cause };
  } else if (all.length > 1 && Math.max(...sines) < Math.sin(MIN_SPREAD_DEG * RAD_PER_DEG)) {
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

function* gpsProblems({ gps }: Scenario): Generator<Problem> {
  if (gps.nav !== undefined && gps.almanac !== undefined) {
    yield { key: "gps.nav", cause: "takes the place of gps.almanac; give only one of them" };
  }
}

function* faultProblems(scenario: Scenario): Generator<Problem> {
  const count = baselines_m(scenario).length;
  const absent = `the array has only ${count} baselines`;
  for (const [index, fault] of scenario.faults.entries()) {
    const key = `faults[${index}]`;
    if (fault.until_s !== undefined && fault.until_s <= fault.at_s) {
      yield { key: `${key}.until_s`, cause: `must be after at_s, which is ${fault.at_s}` };
    }
    if ("prn" in fault && fault.prn !== undefined && !isSatellite(fault.prn)) {
      yield {
        key: `${key}.prn`,
        cause: `no satellite has the number ${fault.prn}; write a name such as "E11"`,
      };
    }
    if ("antenna" in fault && fault.antenna > count) yield { key: `${key}.antenna`, cause: absent };
    if ("baseline" in fault && (fault.baseline ?? 0) > count) {
      yield { key: `${key}.baseline`, cause: absent };
    }
  }
}

function* manoeuvreProblems({ manoeuvres }: Scenario): Generator<Problem> {
  for (const [index, manoeuvre] of manoeuvres.entries()) {
    const key = `manoeuvres[${index}]`;
    if ((manoeuvre.turn_deg === undefined) === (manoeuvre.kick_deg_s === undefined)) {
      yield { key, cause: "needs either turn_deg or kick_deg_s" };
    } else if (manoeuvre.turn_deg && manoeuvre.duration_s < MIN_TURN_S) {
      yield { key: `${key}.duration_s`, cause: `a turn needs at least ${MIN_TURN_S} s` };
    }
    const rival = manoeuvres.findIndex(
      (other) => other.at_s < endOf_s(manoeuvre) && manoeuvre.at_s < endOf_s(other),
    );
    if (rival < index) yield { key, cause: `overlaps manoeuvres[${rival}]` };
  }
}

function* dispersionProblems({ vary = [] }: Scenario): Generator<Problem> {
  for (const [index, text] of vary.entries()) {
    const key = `vary[${index}]`;
    try {
      parseDispersion(text, key);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      yield { key, cause: error.message.slice(`${key}: `.length) };
    }
  }
}
