/** `truth.actual`: hardware that is not as the flight module is told. */
import type { Problem } from "./checks.js";
import type { Scenario } from "./schema.js";

export const ACTUAL_KEY = "truth.actual";

const GROUPS: readonly string[] = ["spacecraft", "array", "gyro", "gps"];
/** The world ignores these, or must agree with the module on them. */
const TOLD_ONLY: readonly string[] = [
  "array.use",
  "gyro.axes",
  "gyro.drift_run",
  "gps.almanac",
  "gps.nav",
  "gps.systems",
  "gps.interval_s",
  "gps.channels",
  "gps.almanac_error_m",
  "gps.min_cn0_db_hz",
];

/** The scenario that the simulated world follows. */
export function actualScenario(scenario: Scenario): Scenario {
  const { actual, ...truth } = scenario.truth;
  if (actual === undefined) return scenario;
  const groups = Object.entries(actual).map(([group, keys]): [string, object] => [
    group,
    { ...(scenario[group as keyof Scenario] as object), ...keys },
  ]);
  return { ...scenario, ...Object.fromEntries(groups), truth };
}

/** Keys that cannot differ, or whose difference would have no effect. */
export function* actualProblems({ truth, array }: Scenario): Generator<Problem> {
  for (const [group, keys] of Object.entries(truth.actual ?? {})) {
    if (!GROUPS.includes(group)) {
      yield { key: `${ACTUAL_KEY}.${group}`, cause: `must be one of ${GROUPS.join(", ")}` };
    }
    for (const key of Object.keys(keys).map((name) => `${group}.${name}`)) {
      if (TOLD_ONLY.includes(key)) {
        yield { key: `${ACTUAL_KEY}.${key}`, cause: "cannot differ from what the module is told" };
      } else if (key === "array.side_m" && array.baselines_m) {
        yield { key: `${ACTUAL_KEY}.${key}`, cause: "has no effect beside array.baselines_m" };
      }
    }
  }
}
